"""Where tasks run: on this machine's cores, or on a Dask cluster."""

import os
import queue
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from gearcad.batch.task import Outcome, Task
from gearcad.batch.worker import Worker
from gearcad.errors import bad_key

_on_this_thread = threading.local()


@dataclass(frozen=True)
class Pool:
    """`size()` is how many tasks can run at once just now."""

    submit: Callable[[Task], "Future[Outcome]"]
    size: Callable[[], int]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_pool(size: int, timeout: float) -> Iterator[Pool]:
    workers = [Worker() for _ in range(size)]
    idle: queue.LifoQueue[Worker] = queue.LifoQueue()
    for worker in workers:
        idle.put(worker)

    def perform(task: Task) -> Outcome:
        worker = idle.get()
        try:
            return worker.perform(task, timeout)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(size)
    try:
        yield Pool(lambda task: threads.submit(perform, task), lambda: size)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.close()


def _perform_on_cluster(task: Task, timeout: float) -> Outcome:
    """Each of Dask's threads keeps a worker process, so a crash never takes Dask's own down."""
    if not hasattr(_on_this_thread, "worker"):
        _on_this_thread.worker = Worker()
    return _on_this_thread.worker.perform(task, timeout)


@contextmanager
def cluster_pool(address: str, timeout: float) -> Iterator[Pool]:
    try:
        from distributed import Client
    except ImportError as error:
        raise bad_key(
            "scheduler", 'Dask is missing; install gearcad with the extra "cluster"'
        ) from error
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise bad_key(
            "scheduler", f"no Dask scheduler answers at {address}; check the address"
        ) from error

    def submit(task: Task) -> "Future[Outcome]":
        local: Future[Outcome] = Future()
        remote = client.submit(_perform_on_cluster, task, timeout, pure=False)

        def finished(_: Any) -> None:
            try:
                local.set_result(remote.result())
            except BaseException as error:  # a lost worker, or one without gearcad
                local.set_result(Outcome("crashed", (f"the cluster lost this design: {error!r}",)))
            remote.release()

        remote.add_done_callback(finished)
        return local

    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError as error:
            raise bad_key("scheduler", f"{address} has no workers; start some") from error
        yield Pool(submit, lambda: max(sum(client.nthreads().values()), 1))
