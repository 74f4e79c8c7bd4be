"""A helical tooth space: its normal section, its basic rack, and what lies inside its walls."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import cos, pi, sin, tan
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev

from gearcad.geometry.arcs import ARC_TOLERANCE, PlaneCurve
from gearcad.geometry.numerics import Array, find_root
from gearcad.geometry.profile import Profile, land
from gearcad.grinding.geometry.trace import SAMPLES, Stretch, Trace, nearest

# Room between a gear's flat tips and the bottom of the hob's gaps, in modules.
HOB_CLEARANCE = 0.25


class Wall(NamedTuple):
    """One side of the space at z = 0, as arrays of shape (pieces, samples, 3).

    The surface's unit normal points out of the gear. It has the complex transverse part `normals`
    and the axial part `rise`.
    """

    roles: tuple[str, ...]
    points: Array
    normals: Array
    rise: Array


@dataclass(frozen=True, eq=False)
class ToothSpace:
    """The space of a gear with symmetric teeth, turned so that it lies on +X.

    It is taken as right-handed: a left-hand gear has the same sections and needs the same tools.
    """

    profile: Profile
    teeth: int
    module: float
    reference_radius: float
    helix_angle: float
    internal: bool = False

    @property
    def sign(self) -> int:
        return -1 if self.internal else 1

    @property
    def twist_rate(self) -> float:
        return tan(self.helix_angle) / self.reference_radius

    @property
    def root_radius(self) -> float:
        return float(abs(self.wall.points[0, 0, 1]))

    @property
    def tip_radius(self) -> float:
        return float(abs(self.wall.points[-1, -1, 1]))

    @cached_property
    def round_tip(self) -> bool:
        """Whether the tip is part of the profile, as on a pump gear, and not of the blank."""
        tip = next(curve for curve in self.profile if curve.role == "tip")
        return bool(abs(tip.polar(0.5)[0] - tip.polar(0.0)[0]) > 1e-9 * self.module)

    def _pieces(self) -> list[tuple[str, PlaneCurve]]:
        """From the middle of the root up to the tip, before the turn onto +X."""
        top = next(index for index, curve in enumerate(self.profile) if curve.role == "tip")
        curves = list(self.profile[:top])
        radius, angle = curves[0].polar(0.0)
        if (angle + pi / self.teeth) * radius > 1e-6 * self.module:
            curves.insert(0, land("root", radius, -pi / self.teeth, angle))
        pieces: list[tuple[str, PlaneCurve]] = [(curve.role, curve.points) for curve in curves]
        if self.round_tip:
            pieces.append(("tip", lambda u: self.profile[top].points(u / 2)))
        return pieces

    @cached_property
    def wall(self) -> Wall:
        """A corner of the profile becomes a piece that stands still while its normal turns."""
        pieces: list[tuple[str, Array, Array]] = []
        for role, curve in self._pieces():
            points, normals = _with_normals(curve, self.module)
            normals = self.sign * normals
            kink = np.angle(normals[0, 1] / pieces[-1][2][-1, 1]) if pieces else 0.0
            if abs(kink) > 1e-5:
                fan = normals[0, 1] * np.exp(1j * kink * (SAMPLES - 1))
                pieces.append(("corner", np.full(SAMPLES.shape, points[0, 1]), fan))
            pieces.append((role, points, normals))
        roles, *arrays = zip(*pieces)
        points, normals = np.array(arrays) * np.exp(1j * pi / self.teeth)
        # The normal is square to the helix through its point.
        rise = -self.twist_rate * (points.conj() * normals).imag
        size = np.hypot(1, rise)
        return Wall(roles, points, normals / size, rise / size)

    @property
    def flanks(self) -> Wall:
        """The wall above the root fillet."""
        first = self.wall.roles.index("flank")
        return Wall(self.wall.roles[first:], *(array[first:] for array in self.wall[1:]))

    def trace(self, points: Array, tangents: Array) -> Trace:
        """A plane curve with a point for each of the wall's, or of its last pieces."""
        roles = self.wall.roles[-len(points) :]
        stretches = map(Stretch.sampled, roles, points, tangents / np.abs(tangents))
        return Trace(tuple(stretches), ARC_TOLERANCE * self.module)

    def normal_section(self) -> Trace:
        """The cut square to the reference helix: x across the space, y from the gear's axis."""
        _, points, normals, rise = self.wall
        twist, c, s = self.twist_rate, cos(self.helix_angle), sin(self.helix_angle)
        reach = np.full(points.shape, pi / self.teeth / twist if twist > 1e-12 else 0.0)
        z = find_root(
            lambda z: (points * np.exp(1j * twist * z)).imag * s + z * c, -1.1 * reach, 0.1 * reach
        )
        turn = np.exp(1j * twist * z)
        points, normals = points * turn, normals * turn
        across, leaning = points.imag * c - z * s, normals.imag * c - rise * s
        return self.trace(across + 1j * points.real, self.sign * (normals.real - 1j * leaning))

    def basic_rack(self, allowance: float, flanks: bool = False) -> Trace | None:
        """The normal section of the rack that cuts the space and leaves `allowance` on it.

        x runs along the pitch line from the middle of the rack's tooth, and y from the line toward
        the gear. None if no rack that rolls on the reference circle cuts this profile, or with
        `flanks` the part of it above the fillet.
        """
        _, points, normals, rise = self.flanks if flanks else self.wall
        radius, c, s = self.reference_radius, cos(self.helix_angle), sin(self.helix_angle)
        # The law of gearing: turn each point until its normal passes through the pitch point.
        arm = (points.conj() * normals).imag / np.abs(normals)
        if np.abs(arm).max() >= radius:
            return None
        roll = np.arcsin(arm / radius) - np.angle(normals)
        points, normals = points * np.exp(1j * roll), normals * np.exp(1j * roll)
        tangents = normals.real + 1j * (normals.imag * c - rise * s)
        section = (points.imag - radius * roll) * c + 1j * (radius - points.real)
        rack = self.trace(section - 1j * allowance * tangents, tangents)
        if rack.first_cusp():
            return None
        if self.round_tip:
            return rack
        end, heading = rack.points[-1], rack.tangents[-1]
        depth = self.tip_radius + HOB_CLEARANCE * self.module - radius + end.imag
        room = pi * radius / self.teeth * c - end.real
        return rack.extended("clearance", min(depth / -heading.imag, room / heading.real))

    def depth_inside(self, points: Array) -> Array:
        """How deep each complex point of the z = 0 plane lies in the gear; 0 if it is outside.

        Depths are measured from the ground surface. Only the deepest points are given exactly.
        """
        wall, normals = self.wall.points[..., 1].ravel(), self.wall.normals[..., 1].ravel()
        radii, pitch = np.maximum.accumulate(self.sign * np.abs(wall)), 2 * pi / self.teeth
        radius = self.sign * np.abs(points)
        angle = np.abs((np.angle(points) + pitch / 2) % pitch - pitch / 2)
        steepness = np.abs((wall.conj() * normals).imag / np.abs(wall * normals))
        beside = np.abs(radius) * (angle - np.interp(radius, radii, np.angle(wall)))
        guess = np.where(
            radius < radii[0], radii[0] - radius, beside * np.interp(radius, radii, steepness)
        )
        guess[radius >= radii[-1]] = 0.0
        deepest = np.argsort(guess)[-40:]
        deepest = deepest[guess[deepest] > 0]
        depth = np.zeros(len(points))
        depth[deepest] = nearest((np.abs(radius) * np.exp(1j * angle))[deepest], wall)
        return depth


def _with_normals(curve: Callable[[Array], Array], module: float) -> tuple[Array, Array]:
    """Points and outward unit normals at `SAMPLES`, from a series that is exact to rounding."""
    for degree in (12, 24, 48, 96):
        series = Chebyshev.interpolate(curve, degree, domain=[0, 1])
        if np.abs(series.coef[-3:]).max() < 1e-12 * max(module, abs(series.coef[0]) / 50):
            break
    slope = series.deriv()
    heading = slope(SAMPLES)
    # An involute stands still on its base circle, so its direction is taken just beyond.
    if abs(heading[0, 1]) < 1e-3 * np.abs(heading).max():
        heading[0] = slope(SAMPLES[0] + 1e-3)
    return series(SAMPLES), -1j * heading / np.abs(heading)
