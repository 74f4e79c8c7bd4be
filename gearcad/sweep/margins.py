"""How much mounting error a set can take before it jams."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from math import degrees, radians

import numpy as np
from scipy.optimize import brentq

from gearcad.geometry.motion import Mechanism, Misalignment
from gearcad.results.progress import Progress
from gearcad.results.report import Figures
from gearcad.sweep.engine import Rig
from gearcad.sweep.measure import least_clearance

# The search ends at this many modules of center distance, and this many degrees of tilt.
_MOST_DISTANCE, _MOST_TILT = 1.0, 5.0


def mounting_margins(
    rig: Rig, mechanism: Mechanism, refit: Callable[[Mechanism], Mechanism], progress: Progress
) -> Figures:
    """For each error of the first mesh's second gear, the least and the most that still run.

    None means that no parts overlap within the range searched. `refit` turns the displaced gears
    to the middle of their play at every trial, as the sweep does under `[mounting]`.
    """
    moved = mechanism.engagements[0].second
    surface = rig.surfaces[mechanism[moved].part]
    module, (start, end) = surface.module, surface.face_ends()
    ranges = {
        "center_distance": _MOST_DISTANCE * module,
        "axial": max(end - start, 2 * module) / 2,
        "shaft_angle": radians(_MOST_TILT),
    }
    if not mechanism.crossing(mechanism.engagements[0]):
        ranges["skew"] = radians(_MOST_TILT)
    shaft, tolerance = {placement.name for placement in mechanism.fixed_to(moved)}, 1e-4 * module

    def room(name: str, error: float) -> float:
        trial = refit(mechanism.misaligned(Misalignment(**{name: error})))
        meshes = (each for each in trial.engagements if shaft & {each.first, each.second})
        approaches = [least_clearance(*rig.mesh(trial, each)) for each in meshes]
        others = (rig.bystanders(trial, pair) for pair in trial.idle_pairs() if shaft & set(pair))
        approaches += [encounter.approach for encounter in others if encounter.approach]
        return min(approach.clearance + approach.uncertainty for approach in approaches)

    nominal, margins = room("axial", 0.0), {}
    for number, (name, most) in enumerate(ranges.items()):
        progress(f"Searching the {name.replace('_', ' ')} margin", number / len(ranges))
        limits = [_first_jam(partial(room, name), nominal, x, tolerance) for x in (-most, most)]
        tilt = name in ("shaft_angle", "skew")
        margins[f"{name}_error"] = [degrees(x) if tilt and x else x for x in limits]
    return margins


def _first_jam(
    room: Callable[[float], float], nominal: float, limit: float, tolerance: float
) -> float | None:
    """Walk out from no error until the room is gone, then close in on that point."""
    if nominal <= 2 * tolerance and room(limit / 256) < 0:
        return 0.0
    known = {0.0: max(nominal, 2 * tolerance)}

    def left(error: float) -> float:
        if error not in known:
            known[error] = room(error)
        return 0.0 if abs(known[error]) < tolerance else known[error]

    for good, bad in pairwise(limit * np.array([0, 1 / 27, 1 / 9, 1 / 3, 1])):
        if left(bad) <= 0:
            return float(brentq(left, good, bad, xtol=1e-4 * abs(bad), disp=False))
    return None
