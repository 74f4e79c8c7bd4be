"""How long two parts take to come back to the same relative position."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from gearcad.geometry.numerics import TURN, Array
from gearcad.geometry.precision import LAST_DIGITS, NEGLIGIBLE, ROUNDOFF, SLIGHT, TINY
from gearcad.geometry.transforms import inverse, moved
from gearcad.sweep.pair import Member, PartPair, Poses, Swing
from gearcad.sweep.surfaces.exact import ExactSurface

# Speeds that miss the teeth's ratio by less than this are rounded, not wrong.
ROUNDED_SPEED = 1e-3
# The pitches of a rack that a pinion may touch while it turns by one tooth.
_IN_MESH = 6
# In pitches: two phases this near are one, but for the rounding of their angles.
_SAME_PHASE = 1e-8


@dataclass(frozen=True)
class Cycle:
    """A tooth passes in `tooth_time`, and all is as it was after `period`.

    `drift` is the share of a pitch by which the second's teeth run ahead for each of the first's.
    """

    start: float
    period: float
    tooth_time: float
    teeth: tuple[int, int]
    drift: float
    module: float

    @property
    def pitches(self) -> int:
        return int(np.ceil(self.period / self.tooth_time - SLIGHT)) if self.period else 0

    def stretch(self, pitch: int, count: int) -> Array:
        """Times over that pitch of the cycle, both ends included."""
        times = self.tooth_time * (pitch + np.linspace(0, 1, count + 1))
        return self.start + np.unique(np.minimum(times, self.period))


def _repeat(member: Member) -> float:
    """Only a body that is built from one pitch is known to repeat sooner than in a turn."""
    centered = member.placement.slides or not member.placement.seat[:2, 3].any()
    return member.surface.pitch if isinstance(member.surface, ExactSurface) and centered else TURN


def _full_engagement(rack: Member, pinion: Member) -> float:
    """The time nearest to 0 from which, for one pitch, the rack's slanted ends are out of the mesh.

    On a rack that is too short for that, the pinion passes its middle.
    """
    along, pitch, speed = rack.surface.vertices[:, 1], rack.surface.pitch, rack.placement.speed
    level = moved(inverse(rack.placement.pose()), pinion.placement.origin)[1]
    middle = (level - (along.min() + along.max()) / 2) / speed - pitch / abs(speed) / 2
    full_width = 2 * rack.surface.teeth * pitch - np.ptp(along)
    spare = max(full_width - _IN_MESH * pitch, 0) / 2 / abs(speed)
    return float(np.clip(0.0, middle - spare, middle + spare))


def cycle_of(pair: PartPair, swing: Swing = None) -> Cycle:
    first, second = pair.members
    teeth = first.surface.teeth, second.surface.teeth
    rates = [abs(m.placement.speed) / m.surface.pitch for m in pair.members]
    drift = (rates[1] - rates[0]) / max(*rates, TINY) if all(teeth) else 0.0
    drift = drift if abs(drift) > ROUNDOFF else 0.0
    if np.ptp(Poses(pair, np.array([0.0, 0.7])).across[0], axis=0).max() < ROUNDOFF:
        return Cycle(0.0, 0.0, 1.0, teeth, drift, pair.module)
    moving = [member for member in pair.members if member.placement.speed]
    # A part without teeth is looked at as often as one with 12.
    tooth_time = min(
        (m.surface.pitch if m.surface.teeth else TURN / 12) / abs(m.placement.speed) for m in moving
    )
    if swing:
        return Cycle(swing[0], swing[1] - swing[0], tooth_time, teeth, drift, pair.module)
    # A rack that counts as endless is in truth short, and would run off in a whole turn.
    racks = [member for member in moving if member.surface.endless_pitch]
    if racks and all(teeth) and not drift:
        start = _full_engagement(racks[0], second if racks[0] is first else first)
        return Cycle(start, tooth_time, tooth_time, teeth, drift, pair.module)
    repeats = [_repeat(member) / abs(member.placement.speed) for member in moving]
    turns = Fraction(repeats[0] / repeats[-1]).limit_denominator(20_000).denominator
    return Cycle(0.0, repeats[0] * turns, tooth_time, teeth, drift, pair.module)


def runs_alike(one: PartPair, other: PartPair) -> bool:
    """Whether `other` passes through the very same relative poses as `one`, as planets do.

    It does if at some moment it stands as `one` does at time 0, but for whole teeth.
    """
    pitches = []
    for a, b in zip(one.members, other.members):
        own = a.placement, b.placement
        if a.surface is not b.surface or not isinstance(a.surface, ExactSurface):
            return False
        if own[0].speed != own[1].speed or any(
            p.slides or p.parent or p.seat[:3, 3].any() for p in own
        ):
            return False
        pitches.append(a.surface.body.pitch)

    def bearings(pair: PartPair, time: float) -> tuple[Array, Array]:
        """Where each member sees the other's origin, and where the first sees the other's axis."""
        seen = np.array(Poses(pair, np.array([time])).across)[::-1, 0]
        place = seen[:, 0, 3] + 1j * seen[:, 1, 3]
        return np.angle(place), np.r_[np.abs(place), seen[:, 2, 3], seen[0, :3, 2]]

    angles, layout = bearings(one, 0.0)
    speed = one.members[0].placement.speed
    if not speed or layout[0] < one.module or abs(layout[-1] - 1) > LAST_DIGITS:
        return False
    other_angles, other_layout = bearings(other, (bearings(other, 0.0)[0][0] - angles[0]) / speed)
    teeth_apart = (other_angles - angles) / pitches
    same_phase = np.abs(teeth_apart - teeth_apart.round()).max() < _SAME_PHASE
    return bool(same_phase and np.abs(other_layout - layout).max() < NEGLIGIBLE * one.module)
