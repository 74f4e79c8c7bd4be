"""Running tasks on a Dask cluster."""

import threading
from asyncio import CancelledError
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from time import monotonic
from typing import Any

from gearcad.errors import bad_key
from gearcad.workflows.batch.pools import Pool, PoolLost
from gearcad.workflows.batch.task import Outcome, Task
from gearcad.workflows.batch.worker import Worker

try:
    from distributed import Client
except ImportError as error:
    message = 'Dask is missing; install gearcad with the extra "cluster"'
    raise bad_key("scheduler", message) from error

# How long the scheduler may take to answer, and how long it may have no workers.
_ANSWER_SECONDS, _IDLE_SECONDS = 60, 60
_on_this_thread = threading.local()


def _perform_on_cluster(task: Task, timeout: float) -> Outcome:
    """Each of Dask's threads keeps a worker process, so a crash never takes Dask's own down."""
    if not hasattr(_on_this_thread, "worker"):
        _on_this_thread.worker = Worker()
    return _on_this_thread.worker.perform(task, timeout)


@contextmanager
def cluster_pool(address: str, timeout: float) -> Iterator[Pool]:
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise bad_key(
            "scheduler", f"no Dask scheduler answers at {address}; check the address"
        ) from error

    def submit(task: Task) -> "Future[Outcome]":
        local: Future[Outcome] = Future()
        with _answering(address):
            remote = client.submit(_perform_on_cluster, task, timeout, pure=False)

        def finished(_: Any) -> None:
            try:
                local.set_result(remote.result())
            except BaseException as error:  # a lost worker, or one without gearcad
                local.set_result(Outcome("crashed", (f"the cluster lost this design: {error!r}",)))
            remote.release()

        remote.add_done_callback(finished)
        return local

    seen = monotonic()

    def size() -> int:
        nonlocal seen
        with _answering(address):
            if client.status != "running":
                raise OSError(client.status)
            threads = sum(client.nthreads(callback_timeout=_ANSWER_SECONDS).values())
        seen = monotonic() if threads else seen
        if monotonic() - seen > (patience := min(timeout, _IDLE_SECONDS)):
            raise PoolLost(f"{address} has had no workers for {patience:g} s; start some")
        return threads

    try:
        yield Pool(submit, size)
    finally:
        with suppress(Exception):
            client.close(timeout=5)


@contextmanager
def _answering(address: str) -> Iterator[None]:
    try:
        yield
    except (Exception, CancelledError) as error:  # Dask raises many kinds for a lost connection
        raise PoolLost(f"the Dask scheduler at {address} was lost; start it again") from error
