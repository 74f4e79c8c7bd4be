"""How two parts move against each other, in the second one's fixed frame.

With X the twist of a point's own part and Y the other's, the other sees the point p on the path
exp(-t Y) exp(t X) p. Its derivatives are exp(-t Y) D exp(t X) p, where D is X - Y for the velocity,
XX - 2 YX + YY for the acceleration, and XXX - 3 YXX + 3 YYX - YYY for the jerk.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.geometry.numerics import Array, length
from gearcad.geometry.transforms import inverse, moved
from gearcad.kinematics.links import Placement
from gearcad.sweep.pair import Member

# Between axes at a greater sine than this, the exposure gains too little to be worked out.
_MOST_TILT = 0.2


@dataclass(frozen=True, eq=False)
class Movement:
    """`speeds` stand in for the placements' own. Each part stays within `radii` of its axis."""

    placements: tuple[Placement, Placement]
    speeds: tuple[float, float]
    radii: tuple[float, float]
    # The most that a point of either part lies from the other's axis.
    reaches: tuple[float, float]

    @cached_property
    def _across(self) -> Array:
        return inverse(self.placements[1].frame) @ self.placements[0].frame

    def posed(self, owner: int, vectors: Array, points: list[int], amounts: Array) -> Array:
        """Stacked columns of a part, advanced from its phase. Only `points` are no directions."""
        placement, result = self.placements[owner], vectors.copy()
        amounts = amounts + placement.phase
        if placement.slides:
            result[points, 1] += amounts
        else:
            cos, sin, x, y = np.cos(amounts), np.sin(amounts), vectors[:, 0], vectors[:, 1]
            result[:, 0], result[:, 1] = cos * x - sin * y, sin * x + cos * y
        if owner == 0:
            result = self._across[:3, :3] @ result
            result[points] += self._across[:3, 3:]
        return result

    @cached_property
    def derivatives(self) -> tuple[tuple[Array, Array], ...]:
        """For each part's points, the matrices D of their velocity and acceleration."""
        twists = np.zeros((2, 4, 4))
        for twist, placement, speed in zip(twists, self.placements, self.speeds):
            if placement.slides:
                twist[1, 3] = speed
            else:
                twist[1, 0], twist[0, 1] = speed, -speed
        twists[0] = self._across @ twists[0] @ inverse(self._across)
        return tuple(
            ((x - y)[:3], (x @ x - 2 * y @ x + y @ y)[:3]) for x, y in (twists, twists[::-1])
        )

    @cached_property
    def spins(self) -> tuple[float, ...]:
        return tuple(0.0 if p.slides else abs(s) for p, s in zip(self.placements, self.speeds))

    @cached_property
    def jerks(self) -> tuple[float, ...]:
        """No less than the jerk of any point's path, term by term.

        X p is no longer than `speed`. Each further X stretches a vector by at most its spin a, and
        each Y by b. Y p is no longer than b times the point's reach from the other's axis.
        """
        jerks = []
        for own, other in ((0, 1), (1, 0)):
            a, b = self.spins[own], self.spins[other]
            speed = a * self.radii[own] if a else abs(self.speeds[own])
            jerks.append((a * a + 3 * a * b + 3 * b * b) * speed + b**3 * self.reaches[own])
        return tuple(jerks)

    @cached_property
    def _common_axis(self) -> tuple[Array, float]:
        """An axis about which all turning is, and the sine of the angle by which it may not be."""
        own, up = self._across[:3, 2], np.array([0, 0, 1.0])
        if any(placement.slides for placement in self.placements):
            return up, 1.0
        if not self.speeds[1]:
            return own, 0.0
        return up, float(length(own[:2])) if self.speeds[0] else 0.0

    def exposure(self, directions: Array) -> Array | float:
        """The share of a turn's higher terms that can lie along each of these unit vectors.

        Each term is square to one of the two axes, and exp(-t Y) turns it about one. So its share
        along the common axis is at most twice the tilt. The rest counts by the sine of the angle
        between that axis and the direction.
        """
        axis, tilt = self._common_axis
        if tilt > _MOST_TILT:
            return 1.0
        along = np.einsum("c,...cn->...n", axis, directions)
        return np.minimum(np.sqrt(np.maximum(1 - along * along, 0)) + 2 * tilt, 1)


def movement_of(
    members: Sequence[Member], speeds: tuple[float, float], travel: float, spare: float
) -> Movement:
    """A part that slides goes no farther than `travel`; any point may lie `spare` off its part.

    A point's reach is at most its radius, plus the distance `lean` of its own axis from the other's
    at that height, plus its slide.
    """
    radii, reaches = [], []
    for own, other in (members, members[::-1]):
        points = moved(own.placement.seat, own.surface.facets.vertices)
        radii.append(float(length(points[:, :2]).max()) + spare)
        seen = inverse(other.placement.frame) @ own.placement.frame
        lean = np.abs(points[:, 2]).max() * length(seen[:2, 2]) + length(seen[:2, 3])
        slide = abs(own.placement.phase) + travel if own.placement.slides else 0.0
        reaches.append(radii[-1] + float(lean) + slide)
    placements = members[0].placement, members[1].placement
    return Movement(placements, speeds, (radii[0], radii[1]), (reaches[0], reaches[1]))
