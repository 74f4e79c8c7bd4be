"""A gerotor's chambers and ports (Colbourne 1975).

The outer rotor's axis is the origin, and the inner's lies on +X. A chamber's angle is that of the
middle between its two lobes: it is smallest at 0 and largest at pi. Clearance is left out, since
it only adds volume that is carried around.
"""

from dataclasses import dataclass
from functools import cached_property
from math import pi, sin

import numpy as np

from gearcad.geometry.numerics import TURN, Array, Real
from gearcad.geometry.outline import Outline
from gearcad.geometry.profile import SLIVER
from gearcad.teeth.trochoid.geometry.disk import Trochoid
from gearcad.teeth.trochoid.geometry.play import Play
from gearcad.teeth.trochoid.geometry.ring import Ring

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


def _to_pitch_point(exact: Trochoid, angle: Real) -> Real:
    """From the center of the lobe at `angle`."""
    return exact.eccentricity * exact.pins - exact.radius * np.exp(1j * angle)


def growth(exact: Trochoid, angle: Real) -> Real:
    """Of a chamber's area, for each radian of the outer rotor."""
    half = pi / exact.pins
    ahead, behind = (np.abs(_to_pitch_point(exact, angle + way * half)) for way in (1, -1))
    swing = 2 * exact.eccentricity * exact.pins * exact.radius * sin(half) * np.sin(angle)
    return (swing - exact.pin_radius * (ahead - behind)) / exact.lobes


def area_a_turn(exact: Trochoid) -> float:
    """The displacement of a unit width, for one turn of the inner rotor."""
    half = pi / exact.pins
    # The two distances in `growth` cancel, but for the ends of the half turn.
    small, large = (
        half * _WEIGHTS @ np.abs(_to_pitch_point(exact, middle + half * (_NODES + 1) / 2))
        for middle in (0, pi - half)
    )
    swing = 4 * exact.eccentricity * exact.pins * exact.radius * sin(half)
    return float(swing - exact.pin_radius * (large - small))


def delivery(exact: Trochoid, angle: Array) -> Array:
    """The displacement of a unit width at that moment, a chamber being at `angle`."""
    chambers = angle[:, None] + TURN * np.arange(exact.pins) / exact.pins
    return np.maximum(growth(exact, chambers), 0).sum(1) * TURN * exact.lobes / exact.pins


def contact(exact: Trochoid, angle: Real) -> Real:
    """Where the lobe at `angle` seals."""
    way = _to_pitch_point(exact, angle)
    return exact.radius * np.exp(1j * angle) + exact.pin_radius * way / np.abs(way)


@dataclass(frozen=True)
class Rotors:
    inner: Trochoid
    outer: Ring
    face_width: float

    @property
    def exact(self) -> Trochoid:
        return self.outer.exact

    @cached_property
    def play(self) -> Play:
        return Play(self.exact, self.inner)

    @property
    def displacement(self) -> float:
        """In mm3 a turn of the inner rotor."""
        return area_a_turn(self.exact) * self.face_width

    @property
    def ripple(self) -> float:
        flow = delivery(self.exact, np.linspace(0, pi / self.exact.pins, 721))
        return float(np.ptp(flow)) / area_a_turn(self.exact)

    def driven_gaps(self) -> tuple[Array, Array]:
        """A lobe's angles once around, and its gaps while the inner rotor drives about +Z."""
        play = self.play
        angle = (pi - play.phases).ravel()
        # The lobe that bears has closed its gap, and every other gains or loses by its own arm.
        gaps = play.radial_gap - self.exact.lever(play.phases) * play.forward[:, None]
        order = np.argsort(angle)
        return angle[order], np.maximum(gaps.ravel()[order], 0)

    @property
    def land_gaps(self) -> tuple[float, float]:
        """The widest gap of a lobe that parts the ports, at the small and the large chamber."""
        angle, gaps = self.driven_gaps()
        reach = pi / self.exact.pins * (1 + 1e-9)
        return gaps[np.abs(angle) <= reach].max(), gaps[np.abs(angle) >= pi - reach].max()

    @property
    def land_corners(self) -> tuple[complex, complex]:
        """On the side of +Y, the seals of the smallest and the largest chamber."""
        half = pi / self.exact.pins
        return complex(contact(self.exact, half)), complex(contact(self.exact, pi - half))

    def kidney(self, side: int = 1) -> Outline:
        """The port on the side of +Y, or for -1 its mirror image.

        It runs from root circle to root circle. From a seal, each end leads straight toward the
        inner axis and away from the outer, so it is under metal while that chamber is shut.
        """
        center, sliver = self.exact.eccentricity, SLIVER * self.exact.module
        seals = np.array(self.land_corners)
        outside = self.outer.root_radius * seals / np.abs(seals)
        inside = center + self.inner.root_radius * (seals - center) / np.abs(seals - center)
        corners = np.array([*outside, seals[1], *inside[::-1], seals[0]])
        sweeps = np.zeros(6)
        sweeps[0] = np.diff(np.angle(outside))[0]
        sweeps[3] = -np.diff(np.angle(inside - center))[0]
        kept = np.ones(6, bool)
        kept[[5, 2]] = np.minimum(np.abs(seals - inside), np.abs(seals - outside)) > 10 * sliver
        corners, bulges = corners[kept], np.tan(sweeps[kept] / 4)
        if side > 0:
            return Outline(corners, bulges)
        return Outline(corners[::-1].conj(), np.roll(bulges[::-1], -1))

    @property
    def port_area(self) -> float:
        ring = self.kidney().flattened(1e-5 * self.exact.module)
        return float((ring.conj() * np.roll(ring, -1)).imag.sum() / 2)
