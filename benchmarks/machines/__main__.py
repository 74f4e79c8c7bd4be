"""`python -m benchmarks.machines FIRST COUNT`"""

import sys

from benchmarks.machines import run

for label, figure in run(*map(int, sys.argv[1:])):
    print(f"{label}: {figure}", flush=True)
