"""Time and memory of a whole process."""

import os
import subprocess
import sys
from time import perf_counter


def measured(*arguments: object) -> tuple[float, float]:
    """Seconds, and the peak MB of its largest process, for Python with these arguments."""
    start = perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{arguments} failed")
    return perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
