"""The center distance at which the backlash of a mesh on parallel axes ends."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gearcad.geometry.numerics import length, unit
from gearcad.geometry.transforms import translation
from gearcad.sweep.cycle import Cycle
from gearcad.sweep.pair import BACKWARD, FORWARD, PARALLEL, Member, PartPair
from gearcad.sweep.running.backlash import backlash_of
from gearcad.sweep.tracking import DEEP_OVERLAP, Track, survey

# Backlash for each millimeter of center distance at 20 degrees, which is only the first guess.
_SLOPE = 0.73
# In modules: from so little backlash, a straight line leads to none.
_NEAR = 4e-3
# In modules: axes this near are one line, and have no direction to close in along.
_COAXIAL = 1e-3


def tight_center_distance(pair: PartPair, cycle: Cycle, backlashes: list[Track]) -> float | None:
    """From the mesh's forward and backward backlash. It is searched for, and not proved."""
    first, second = pair.members
    a, b = first.placement, second.placement
    offset = b.origin - a.origin
    offset = offset - (offset @ b.axis) * b.axis
    geared = all(m.surface.teeth and m.placement.speed for m in pair.members)
    if not geared or a.slides or b.slides or cycle.drift:
        return None
    if length(np.cross(a.axis, b.axis)) > PARALLEL or length(offset) < _COAXIAL * pair.module:
        return None
    # Inside a ring, the backlash grows as the axes close in.
    way = -np.sign(a.speed * b.speed * (a.axis @ b.axis))
    start = float(length(offset))

    def standing(distance: float) -> PartPair:
        frame = translation(*(distance - start) * unit(offset)) @ b.frame
        member = Member(second.surface, replace(b, frame=frame))
        return PartPair(first, member, pair.radius, pair.pitch, True, True)

    total = backlashes[0].values + backlashes[1].values
    worst, distance = int(total.argmin()), start
    times = backlashes[0].times[worst] + cycle.tooth_time * np.arange(3) / 3
    backlash = float(total[worst])
    middle = (
        (float(backlashes[0].values[worst]) - float(backlashes[1].values[worst])) / 2 / pair.radius
    )
    if not -DEEP_OVERLAP * pair.module < backlash < pair.module:
        radii = first.surface.flank_radius, way * second.surface.flank_radius
        distance = abs(sum(radii)) + way * pair.module / 4
        found = backlash_of(standing(distance), cycle) if first.surface.toothing else None
        if found is None or not np.isfinite(found.spare):
            return None
        backlash, middle = 2 * found.spare, found.middle

    def backlash_at(closer: float) -> float:
        moved = standing(distance - way * closer).turned(middle)
        forward, backward = survey(moved, times, (FORWARD, BACKWARD))
        return float((forward.values + backward.values).min())

    closer = _end_of(backlash_at, backlash, _NEAR * pair.module)
    return None if closer is None else float(distance - way * closer)


def _end_of(backlash_at: Callable[[float], float], backlash: float, near: float) -> float | None:
    """By secants, and by halving where a tip meets a root and ends the backlash at once."""
    here, slope, free, jammed = 0.0, _SLOPE, -np.inf, np.inf
    for attempt in range(10):
        if abs(backlash) < near / (1 if attempt else 20):
            return here + backlash / slope
        free, jammed = (here, jammed) if backlash > 0 else (free, here)
        if jammed - free < 2 * near:
            return (free + jammed) / 2
        # A little short of the end, since backlash is measured best from outside the teeth.
        trial = here + (backlash - near / 3 * (attempt > 0 or backlash < 0)) / slope
        trial = trial if free < trial < jammed else (free + jammed) / 2
        if not np.isfinite(new := backlash_at(trial)):
            return None
        slope = float(np.clip((backlash - new) / (trial - here), 0.2, 5))
        here, backlash = trial, new
    return None
