"""How long two parts take to come back to the same relative position."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from gearcad.geometry.numerics import TURN, Array
from gearcad.geometry.transforms import moved
from gearcad.sweep.couple import Couple, Poses
from gearcad.sweep.exact import ExactSurface
from gearcad.sweep.faceted import FacetSurface

# Longer cycles are cut short at this many teeth, and the report says so.
MOST_PITCHES = 600
# Speeds that miss the teeth's ratio by less than this are rounded, not wrong.
ROUNDED_SPEED = 1e-3


@dataclass(frozen=True)
class Rhythm:
    """One member's teeth as the other meets them.

    `pitch` is the motion from one tooth to the next, and `repeat` that after which the part looks
    the same again. `tolerance` is that of its surface there, and `radius` that of its flanks.
    """

    teeth: int
    pitch: float
    repeat: float
    tolerance: float
    radius: float


@dataclass(frozen=True)
class Cycle:
    """`pitches` is about how many teeth pass in `period`; `whole` is false if it was cut short."""

    period: float
    pitches: int
    whole: bool
    rhythms: tuple[Rhythm, Rhythm]
    module: float

    def stride(self, times: Array) -> float:
        """The spacing of `times`, in 24ths of a pitch."""
        return max(24 * self.pitches / max(len(times) - 1, 1), 1.0)

    def survey_times(self) -> Array:
        """Both ends included. On a long cycle each tooth is met at other moments than the last."""
        each = 24 if self.pitches <= 2 else max(3, min(8, 400 // self.pitches))
        return np.linspace(0, self.period, each * self.pitches + (1 if self.pitches <= 2 else 2))


def rhythm_of(couple: Couple, owner: int) -> Rhythm:
    member, other = couple.members[owner], couple.members[1 - owner]
    surface, centered = member.surface, not member.placement.seat[:2, 3].any()
    if isinstance(surface, ExactSurface):
        body = surface.body
        repeat = body.pitch if centered or body.linear_pitch else TURN
        radius = body.corner_at(body.bands[0], 0.5)[0]
        return Rhythm(body.teeth, body.pitch, repeat, surface.tolerance, radius)
    assert isinstance(surface, FacetSurface)
    turns = np.linspace(0, TURN, 90, endpoint=False)
    matrices = np.linalg.inv(other.placement.pose()) @ member.placement.pose(0.0, turns)

    def reachable(points: Array) -> Array:
        """Judged on a grid of radii and heights, since a whole circle is reachable or not."""
        section = np.round(surface.meridian(points) / (surface.module / 8)).astype(int)
        rings, back = np.unique(section @ [1, 1 << 24], return_index=True, return_inverse=True)[1:]
        samples = np.c_[section[rings, 0], 0 * rings, section[rings, 1]] * surface.module / 8
        gaps = np.min([other.surface.bound(moved(matrix, samples)) for matrix in matrices], axis=0)
        return (gaps < max(gaps.min(), 0) + 1.5 * surface.module)[back]

    found = surface.toothing_in(reachable)
    pitch = TURN / max(found.teeth, 1)
    repeat = pitch if found.regular and centered else TURN
    return Rhythm(found.teeth, pitch, repeat, found.tolerance, found.radius)


def cycle_of(couple: Couple) -> Cycle:
    rhythms = rhythm_of(couple, 0), rhythm_of(couple, 1)
    speeds = [abs(member.placement.speed) for member in couple.members]
    moving = [(speed, rhythm) for speed, rhythm in zip(speeds, rhythms) if speed]
    poses = Poses(couple, np.array([0.0, 0.7]))
    if np.ptp(poses.across[0], axis=0).max() < 1e-12:
        return Cycle(0.0, 0, True, rhythms, couple.module)
    repeats = [rhythm.repeat / speed for speed, rhythm in moving]
    # A part without teeth is looked at as often as one with 12.
    tooth_time = min((r.pitch if r.teeth else TURN / 12) / speed for speed, r in moving)
    ratio = repeats[0] / repeats[-1]
    fractions = (Fraction(ratio).limit_denominator(limit) for limit in (1, 10, 100, 1000, 10_000))
    close = next(
        (f for f in fractions if abs(f / ratio - 1) < ROUNDED_SPEED / max(f.numerator, 1)), None
    )
    period = repeats[0] * (close.denominator if close else 10_000)
    pitches = max(1, round(period / tooth_time))
    most = (
        MOST_PITCHES if couple.meshing and abs(tooth_drift(couple, rhythms)) < ROUNDED_SPEED else 60
    )
    if pitches > most:
        return Cycle(most * tooth_time, most, False, rhythms, couple.module)
    return Cycle(period, pitches, True, rhythms, couple.module)


def tooth_drift(couple: Couple, rhythms: tuple[Rhythm, Rhythm]) -> float:
    """The share of a pitch by which the second's teeth run ahead for each tooth of the first."""
    if not all(rhythm.teeth for rhythm in rhythms):
        return 0.0
    first, second = (abs(m.placement.speed) / r.pitch for m, r in zip(couple.members, rhythms))
    drift = (second - first) / max(first, second, 1e-300)
    return drift if abs(drift) > 1e-6 else 0.0


def runs_alike(one: Couple, other: Couple) -> bool:
    """Whether `other` passes through the very same relative poses as `one`, as planets do.

    It does if at some moment it stands as `one` does at time 0, but for whole teeth.
    """
    pitches = []
    for a, b in zip(one.members, other.members):
        own = a.placement, b.placement
        if a.surface is not b.surface or not isinstance(a.surface, ExactSurface):
            return False
        if own[0].speed != own[1].speed or any(p.slides or p.seat[:3, 3].any() for p in own):
            return False
        pitches.append(a.surface.body.pitch)

    def bearings(couple: Couple, time: float) -> tuple[Array, Array]:
        """Where each member sees the other's origin, and where the first sees the other's axis."""
        seen = np.array(Poses(couple, np.array([time])).across)[::-1, 0]
        place = seen[:, 0, 3] + 1j * seen[:, 1, 3]
        return np.angle(place), np.r_[np.abs(place), seen[:, 2, 3], seen[0, :3, 2]]

    angles, layout = bearings(one, 0.0)
    speed = one.members[0].placement.speed
    if not speed or layout[0] < one.module or abs(layout[-1] - 1) > 1e-15:
        return False
    other_angles, other_layout = bearings(other, (bearings(other, 0.0)[0][0] - angles[0]) / speed)
    teeth_apart = (other_angles - angles) / pitches
    same_phase = np.abs(teeth_apart - teeth_apart.round()).max() < 1e-8
    return bool(same_phase and np.abs(other_layout - layout).max() < 1e-9 * one.module)
