"""How much mounting error a set can take before it jams."""

from collections.abc import Callable
from math import degrees, radians

import numpy as np

from gearcad.geometry.motion import Mechanism, Misalignment
from gearcad.results.progress import Progress
from gearcad.results.report import Figures
from gearcad.sweep.engine import Rig
from gearcad.sweep.measure import least_clearance

# The search ends at this many modules of center distance, and this many degrees of tilt.
_MOST_DISTANCE, _MOST_TILT = 1.0, 5.0


def mounting_margins(rig: Rig, mechanism: Mechanism, progress: Progress) -> Figures:
    """For each error of the first mesh's second gear, the least and the most that still run.

    None means that the set does not jam within the range searched. The gear is turned to the
    middle of its play at every trial, as it would be when fitted.
    """
    moved = mechanism.engagements[0].second
    surface = rig.surfaces[mechanism[moved].part]
    module, (start, end) = surface.module, surface.face_ends()
    ranges = {
        "center_distance": _MOST_DISTANCE * module,
        "axial": max(end - start, 2 * module) / 2,
        "shaft_angle": radians(_MOST_TILT),
        "skew": radians(_MOST_TILT),
    }
    shaft = {placement.name for placement in mechanism.fixed_to(moved)}

    def room(name: str, error: float) -> float:
        trial = rig.phased(mechanism.misaligned(Misalignment(**{name: error})), [moved])
        clearances = []
        for engagement in (e for e in trial.engagements if shaft & {e.first, e.second}):
            approach = least_clearance(*rig.mesh(trial, engagement))
            clearances.append(approach.clearance + approach.uncertainty)
        return min(clearances)

    nominal, margins = room("axial", 0.0), {}
    for number, (name, most) in enumerate(ranges.items()):
        progress(f"Searching the {name.replace('_', ' ')} margin", number / len(ranges))
        limits = [
            _first_jam(lambda error, name=name: room(name, error), nominal, limit, 1e-4 * module)  # type: ignore[misc]
            for limit in (-most, most)
        ]
        tilt = name in ("shaft_angle", "skew")
        margins[f"{name}_error"] = [degrees(x) if tilt and x else x for x in limits]
    return margins


def _first_jam(
    room: Callable[[float], float], nominal: float, limit: float, tolerance: float
) -> float | None:
    """Walk out from no error until the room is gone, then close in by false position."""
    if nominal <= 2 * tolerance and room(limit / 256) < 0:
        return 0.0
    good, spare = 0.0, nominal
    for bad in limit / np.array([27.0, 9, 3, 1]):
        lacking = room(bad)
        if lacking < 0:
            break
        good, spare = bad, lacking
    else:
        return None
    weights = [1.0, 1.0]
    for _ in range(20):
        error = good + (bad - good) * spare * weights[0] / (
            spare * weights[0] - lacking * weights[1]
        )
        found = room(error)
        if abs(found) < tolerance:
            return float(error)
        # Halving the end that stays keeps a curved function from stalling it (the Illinois rule).
        if found > 0:
            good, spare, weights = error, found, [1.0, weights[1] / 2]
        else:
            bad, lacking, weights = error, found, [weights[0] / 2, 1.0]
    return float(good)
