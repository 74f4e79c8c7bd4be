"""Measuring two parts over their cycle."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gearcad.geometry.numerics import Array
from gearcad.geometry.transforms import moved
from gearcad.sweep.couple import BACKWARD, CLEARANCE, FORWARD, Couple, Poses
from gearcad.sweep.cycle import Cycle
from gearcad.sweep.pattern import Pattern, contact_pattern
from gearcad.sweep.tracking import WRECK, Track, deepest_moments, extended, survey

# What the searches may leave unfound, in multiples of their precision.
_SEARCH_ERROR = 7
_ROLE_ORDER = ("tip", "flank", "fillet", "root", "blank")


@dataclass(frozen=True, eq=False)
class Approach:
    """Where and when two parts come nearest. `clearance` is negative when they overlap."""

    clearance: float
    time: float
    place: Array
    kind: str
    uncertainty: float

    @property
    def interferes(self) -> bool:
        return self.clearance < -self.uncertainty


@dataclass(frozen=True, eq=False)
class Running:
    """A mesh over its cycle. Curves are in millimeters at `times`; play is infinite where lost.

    Play and lead are measured at `radius` on the second part; a rack has none.
    """

    approach: Approach
    times: Array
    clearance: Array
    backlash: Array
    lead: Array
    pattern: Pattern | None
    radius: float | None

    @property
    def engaged(self) -> bool:
        return bool(np.isfinite(self.backlash).all())


def least_clearance(couple: Couple, cycle: Cycle) -> Approach:
    """For parts that should not touch, and for quick looks at a mesh."""
    times = cycle.survey_times()[:: 3 if cycle.pitches <= 2 else 1]
    (track,) = survey(couple, times, (CLEARANCE,), cycle.stride(times))
    if cycle.period and track.values.min() >= -WRECK * couple.module:
        moments, seeds = deepest_moments(couple, track, times[1])
        track = extended(couple, track, moments, seeds) if len(moments) else track
    return _approach(couple, cycle, track, 0.0)


def run_mesh(couple: Couple, cycle: Cycle, steps: int, done: Callable[[float], None]) -> Running:
    surveyed = cycle.survey_times()
    tracks = survey(
        couple,
        surveyed,
        (CLEARANCE, FORWARD, BACKWARD),
        cycle.stride(surveyed),
        lambda share: done(0.7 * share),
    )
    # A driven gear hangs back against its motion.
    ahead = 1 if couple.members[1].placement.speed >= 0 else -1
    drive = 2 if ahead > 0 else 1
    pattern = contact_pattern(couple, tracks[drive])
    residual = 0.0
    if cycle.period and tracks[0].values.min() >= -WRECK * couple.module:
        moments, seeds = deepest_moments(couple, tracks[0], surveyed[1])
        times = np.r_[moments, _new(np.linspace(0, cycle.period, steps + 1), surveyed)]
        if len(times):
            tracks = [extended(couple, t, times, None if t.aim else seeds) for t in tracks]
        for _ in range(4):
            curves = [
                tracks[1].values + tracks[2].values,
                tracks[drive].values,
                -tracks[drive].values,
            ]
            times, residual = _around_extremes(
                tracks[0].times, curves, _SEARCH_ERROR * couple.precision
            )
            if not len(times):
                break
            tracks = [extended(couple, track, times) for track in tracks]
    backlash = tracks[1].values + tracks[2].values
    backlash[backlash >= couple.pitch] = np.inf
    approach = _approach(couple, cycle, tracks[0], residual)
    lead = np.where(np.isfinite(backlash), -tracks[drive].values, np.nan)
    radius = None if couple.members[1].placement.slides else couple.radius
    return Running(approach, tracks[0].times, tracks[0].values, backlash, lead, pattern, radius)


def _new(times: Array, known: Array) -> Array:
    after = np.clip(np.searchsorted(known, times), 1, len(known) - 1)
    gaps = np.minimum(np.abs(times - known[after]), np.abs(times - known[after - 1]))
    return times[gaps > 1e-9 * known[-1]]


def _around_extremes(times: Array, curves: list[Array], tolerance: float) -> tuple[Array, float]:
    """More times beside each curve's least value, and how much lower it may still turn out."""
    wanted, doubt = [np.empty(0)], 0.0
    for curve in (curve for curve in curves if np.isfinite(curve).all()):
        at = int(curve.argmin())
        # The first and the last time are the same position.
        sides = [(at, at - 1)] * (at > 0) + [(at, at + 1)] * (at < len(times) - 1)
        sides += [(len(times) - 1, len(times) - 2)] * (at == 0) + [(0, 1)] * (at == len(times) - 1)
        rise = max(curve[other] - curve[own] for own, other in sides)
        doubt = max(doubt, float(rise))
        if rise > tolerance:
            wanted += [np.linspace(times[own], times[other], 5)[1:-1] for own, other in sides]
    return _new(np.unique(np.concatenate(wanted)), times), doubt


def _approach(couple: Couple, cycle: Cycle, track: Track, residual: float) -> Approach:
    module, clearance = couple.module, float(track.values.min())
    uncertainty = (
        sum(rhythm.tolerance for rhythm in cycle.rhythms) + _SEARCH_ERROR * couple.precision
    )
    poses = Poses(couple, track.times)
    # Conjugate flanks are equally near all along their contact, edges included: name the flank.
    ties = track.seeds[track.seeds.values <= clearance + 5 * couple.precision]
    ties = ties[np.argsort(ties.values)]
    ties = ties[np.unique(np.linspace(0, len(ties) - 1, 12).astype(int))]
    reach = max(module / 100, -2 * clearance)
    for index in (*range(len(ties)), 0):
        seed = ties[np.array([index])]
        own, other = (couple.members[k].surface for k in (seed.owner[0], 1 - seed.owner[0]))
        point = moved(poses.across[seed.owner[0]][seed.pose[0]], own.points(seed.spots))
        roles = own.role(seed.spots[0], reach), other.role(other.near(point, True).spots[0], reach)
        if roles == ("flank", "flank"):
            break
    first, second = sorted(roles, key=_ROLE_ORDER.index)
    kind = "flank" if first == second == "flank" else f"{first} to {second}"
    place = couple.world_points(poses, seed)[0]
    return Approach(
        clearance, float(track.times[seed.pose[0]]), place, kind, uncertainty + residual
    )
