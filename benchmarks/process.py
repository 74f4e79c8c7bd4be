"""Time and memory of a whole process."""

import json
import os
import subprocess
import sys
from time import perf_counter


def measured(*arguments: object) -> tuple[float, float]:
    """Seconds, and the peak MB of its largest process, for Python with these arguments."""
    # A child's peak counts what its parent held when it forked, so a small process starts it.
    command = [sys.executable, "-P", __file__, *map(str, arguments)]
    seconds, memory = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return seconds, memory


if __name__ == "__main__":
    start = perf_counter()
    process = subprocess.Popen([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    megabyte = 2**20 if sys.platform == "darwin" else 2**10
    print(json.dumps([perf_counter() - start, usage.ru_maxrss / megabyte]))
    sys.exit(bool(status))
