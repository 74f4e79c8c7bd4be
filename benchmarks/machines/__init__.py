"""Random machines with one planted mistake each, judged by booleans along their true motion.

`python -m benchmarks.machines FIRST COUNT` runs a part of the seeds, and prints each outcome.
"""

import os
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import gearcad
from benchmarks.machines.layouts import LAYOUTS
from benchmarks.machines.mistakes import MISTAKES
from benchmarks.machines.parts import Machine

CASES = 500
# Every so many machines, one is left sound.
SOUND_EVERY = 5


def machine_of(seed: int) -> tuple[str, str, bool, Machine]:
    """Its layout, its mistake, and whether that was planted or just avoided."""
    random, faulty = np.random.default_rng(seed), seed % SOUND_EVERY > 0
    weights = np.array([weight for _, weight in LAYOUTS.values()])
    layout = str(random.choice(list(LAYOUTS), p=weights / weights.sum()))
    machine = LAYOUTS[layout][0](random)
    mistake = str(random.choice([name for name, (_, suits) in MISTAKES.items() if suits(machine)]))
    # In modules: from ten times the allowed overlap to a plain blunder.
    amount = float(np.exp(random.uniform(np.log(0.025), np.log(0.6))))
    MISTAKES[mistake][0](machine, -amount if faulty else amount, random)
    return layout, mistake, faulty, machine


def outcome(seed: int) -> tuple[str, str, bool, str]:
    layout, mistake, faulty, machine = machine_of(seed)
    if machine.collides() != faulty:
        return layout, mistake, faulty, "not as planned"
    with tempfile.TemporaryDirectory() as folder:
        files = machine.write(Path(folder), np.random.default_rng(seed))
        try:
            report = gearcad.from_files(*files).sweep(2).report
        except Exception as error:
            return layout, mistake, faulty, repr(error)
    verdict, ratio = report.figures["verdict"], abs(report.figures.get("ratio") or 0)
    wrong = verdict == "clear" and abs(ratio / machine.ratio - 1) > 1e-9
    return layout, mistake, faulty, f"ratio {ratio:g}, not {machine.ratio:g}" if wrong else verdict


def run(
    first: int = 0, count: int = CASES * SOUND_EVERY // (SOUND_EVERY - 1)
) -> Iterator[tuple[str, str]]:
    seeds, tally = range(first, first + count), Counter[tuple[bool, str]]()
    with ProcessPoolExecutor(int(os.environ.get("WORKERS", 0)) or None) as pool:
        for seed, (layout, mistake, faulty, found) in zip(seeds, pool.map(outcome, seeds)):
            tally[faulty, found] += 1
            print(seed, layout, mistake, "faulty" if faulty else "sound", found, file=sys.stderr)
            if found not in (("interference", "unproven") if faulty else ("clear",)):
                yield f"seed {seed}, {layout}, {mistake}", found
    for faulty, label in ((True, "with a mistake"), (False, "sound")):
        yield label, ", ".join(f"{n} {found}" for (own, found), n in tally.items() if own == faulty)
