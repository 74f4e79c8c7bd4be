"""The speed of the rating on arrays, and of the exact search beside NSGA-III.

Each figure is a ratio of two processor times from the same run.
"""

from collections.abc import Callable
from time import process_time
from typing import TypeVar

import numpy as np

from gearcad.rating.iso6336.mesh import rate_mesh
from gearcad.workflows.optimize import load_study
from gearcad.workflows.optimize.exact import exact_search
from gearcad.workflows.optimize.genetic import genetic_search
from gearcad.workflows.optimize.judging import BATCH
from gearcad.workflows.optimize.space import PINION, WHEEL, StageSpace, mesh_of, stage_spaces

Result = TypeVar("Result")


def _timed(work: Callable[[], Result]) -> tuple[float, Result]:
    start = process_time()
    result = work()
    return process_time() - start, result


def _rates(space: StageSpace) -> tuple[float, float]:
    """Meshes rated each second, on arrays and one to a call. Both start from teeth and sizes."""
    rng, count, singles = np.random.default_rng(0), 25 * BATCH, 400
    pinion, wheel = rng.choice(space.pairs, count).T
    size = [rng.integers(len(space.forms), size=count)]
    size += [rng.choice(values, count) for values in (space.modules, space.widths)]

    def safety(part: slice | int) -> np.ndarray:
        chosen = [values[part] for values in size]
        gears = space.gear(PINION, pinion[part], *chosen), space.gear(WHEEL, wheel[part], *chosen)
        return rate_mesh(mesh_of(*gears), space.duties[0], 760.0, 7500.0)["bending_safety"][0]

    many, together = _timed(lambda: [safety(slice(n, n + BATCH)) for n in range(0, count, BATCH)])
    one, singly = _timed(lambda: [safety(n) for n in range(singles)])
    np.testing.assert_allclose(singly, together[0][:singles])
    return count / many, singles / one


def run() -> list[tuple[str, str]]:
    spaces = stage_spaces(load_study("rotorcraft"))
    arrays, singly = _rates(spaces[-1])
    exact_time, exact = _timed(lambda: exact_search(spaces))
    genetic_time, genetic = _timed(lambda: genetic_search(spaces))
    assert exact.complete
    masses = exact.best.total("mass")[0], genetic.trains.total("mass").min()
    return [
        (
            "ISO 6336 on arrays over one mesh a call (target: 100 times or more)",
            f"**{arrays / singly:.0f} times**: {arrays:,.0f} and {singly:,.0f} meshes/s",
        ),
        (
            "Rotorcraft study, time of the exact search over NSGA-III's (target: 1 or less)",
            f"**{exact_time / genetic_time:.2f}**: {exact_time:.1f} s to {masses[0]:.3f} kg, "
            f"{genetic_time:.1f} s to {masses[1]:.3f} kg",
        ),
    ]
