"""The sweep beside B-rep booleans."""

from collections.abc import Iterator
from statistics import median
from time import perf_counter

import cadquery

import gearcad
from gearcad.solids.native import location

POSITIONS = 360


def _pair(module: float) -> gearcad.Design:
    return gearcad.Pair(
        module=module, face_width=20, helix_angle=20, pinion={"teeth": 20}, wheel={"teeth": 40}
    )


def _sweep(module: float) -> float:
    start = perf_counter()
    assert _pair(module).sweep(POSITIONS).ok
    return perf_counter() - start


def _boolean(time: float) -> float:
    design = _pair(2)
    first, second = (
        design.parts[each.part].solid().moved(cadquery.Location(location(each.pose(time))))
        for each in design.mechanism.placements
    )
    start = perf_counter()
    first.intersect(second).Volume()
    return perf_counter() - start


def run() -> Iterator[tuple[str, str]]:
    # Taken in turns, so that a busy spell slows both alike; the first turn pays for imports.
    turns = [(_sweep(2 + 0.01 * repeat), _boolean(0.04 * repeat)) for repeat in range(8)][1:]
    sweep, boolean = map(median, zip(*turns))
    label = f"{POSITIONS} positions of a helical pair, 20/40 teeth (target: 200 times)"
    figure = f"sweep {sweep:.2f} s; one boolean {boolean:.2f} s"
    yield label, f"**{POSITIONS * boolean / sweep:.0f} times**: {figure}"
