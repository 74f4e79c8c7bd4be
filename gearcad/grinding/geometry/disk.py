"""The disk that form-grinds or mills a helical tooth space.

A surface of revolution touches a helicoid where the helicoid's normal meets the disk's axis
(Litvin and Fuentes, Gear Geometry and Applied Theory, chapter 24).
"""

from dataclasses import dataclass
from functools import cached_property, partial
from math import cos, pi, sin
from typing import Literal, NamedTuple

import numpy as np

from gearcad.geometry.numerics import Array, Real, find_root
from gearcad.grinding.geometry.space import ToothSpace, Wall
from gearcad.grinding.geometry.trace import Trace

# A disk may cut this many modules into the finished gear: the error of the arcs that describe it.
GOUGE_TOLERANCE = 1e-4
# Room between a shoulder and the tips, in modules.
_SHOULDER = 0.1


class Fault(NamedTuple):
    """Why a disk fails, the piece of the gear's profile where it does, and a gouge's depth."""

    kind: Literal["no_contact", "cusp", "overhang", "gouge", "too_small", "too_large"]
    role: str = ""
    depth: float = 0.0


@dataclass(frozen=True, eq=False)
class Disk:
    """A disk whose middle plane holds the X axis and leans `setting_angle` from the gear's axis.

    Its own axis runs along (0, cos, -sin) of that angle. It leaves `allowance` on the surface,
    along the normal. Its profile goes on straight for `overrun` beyond the last point of contact.
    A disk that is `flank_only` ends at the root fillet. Given a `width`, its shoulders are
    dressed clear of the tips, with a fillet that a dresser of `dresser_radius` can enter.
    """

    space: ToothSpace
    diameter: float
    setting_angle: float
    allowance: float = 0.0
    overrun: float = 0.0
    flank_only: bool = False
    width: float | None = None
    dresser_radius: float = 0.0

    @property
    def _wall(self) -> Wall:
        return self.space.flanks if self.flank_only else self.space.wall

    @cached_property
    def center_distance(self) -> float:
        space = self.space
        distance = space.root_radius + space.sign * (self.allowance + self.diameter / 2)
        # The disk's rim is the point that touches the foot of the flank.
        for _ in range(12 if self.flank_only else 0):
            rim = self._section(distance, self._heights(distance))[0][0, 0, 1].imag
            if not abs(rim - self.diameter / 2) > 1e-9 * space.module:
                break
            distance += space.sign * (self.diameter / 2 - rim)
        return float(distance)

    @cached_property
    def contact_heights(self) -> Array:
        """The z at which the disk touches each helix of the wall; NaN where it cannot."""
        return self._heights(self.center_distance)

    def _heights(self, distance: float) -> Array:
        _, points, normals, rise = self._wall
        twist, c, s = self.space.twist_rate, cos(self.setting_angle), sin(self.setting_angle)
        arm = (points.conj() * normals).imag

        def miss(z: Real, pick: tuple[slice | int | None, ...] = ()) -> Real:
            """The moment of the normal about the disk's axis."""
            turn = np.exp(1j * twist * z)
            point, normal = points[pick] * turn, normals[pick] * turn
            sideways = (distance * normal.imag - arm[pick]) * s
            return sideways + ((distance - point.real) * rise[pick] + z * normal.real) * c

        # Of several solutions, the one nearest the common normal of the two axes is the real one.
        # A worm's wall begins far around the axis from where the disk meets it.
        widest = max(pi / 2, np.abs(np.angle(points)).max() + pi / 4)
        reach = min(self.diameter / 2, widest / max(twist, 1e-12))
        scan = reach * np.sinh(np.linspace(-4, 4, 40)) / np.sinh(4)
        signs = self.space.sign * np.sign(miss(scan, (slice(None), slice(None), 1, None)))
        remote = np.where(np.diff(signs) > 0, np.abs(scan[1:] + scan[:-1]), np.inf)
        index, step = remote.argmin(-1)[..., None], np.diff(scan)
        spare = 0.01 * step[index]
        z = find_root(miss, scan[index] - spare, scan[index + 1] + spare)
        return np.where(np.isfinite(remote.min(-1))[..., None], z, np.nan)

    def _section(self, distance: float, z: Array) -> tuple[Array, Array]:
        """Points and tangents of the disk where it touches the wall."""
        _, points, normals, rise = self._wall
        c, s = cos(self.setting_angle), sin(self.setting_angle)
        turn = np.exp(1j * self.space.twist_rate * z)
        points, normals = points * turn, normals * turn
        outward = points.real - distance + 1j * (points.imag * s + z * c)
        radial = (outward.conj() * (normals.real + 1j * (normals.imag * s + rise * c))).real
        inward = normals.imag * c - rise * s + 1j * radial / np.abs(outward)
        # The stock moves each point along a normal that still meets the axis.
        section = points.imag * c - z * s + 1j * np.abs(outward) + self.allowance * inward
        return section, 1j * inward

    @cached_property
    def working_profile(self) -> Trace:
        """As far as it touches the gear."""
        trace = self.space.trace(*self._section(self.center_distance, self.contact_heights))
        return trace.with_flat_middle("rim") if self.flank_only else trace

    @cached_property
    def profile(self) -> Trace:
        """The axial section: x along the disk's axis, y the radius."""
        trace = self.working_profile.extended("overrun", self.overrun)
        if not self.width or self.width / 2 < self.working_profile.points[-1].real:
            return trace
        fillet = max(1.05 * self.dresser_radius, _SHOULDER * self.space.module)
        level = self._clear_radius(self.width / 2) - _SHOULDER * self.space.module
        return trace.with_shoulder(level, fillet, self.width / 2)

    def _clear_radius(self, along: float) -> float:
        """Within this of its axis the disk stays off the tips, up to `along` from its middle."""
        distance, tip = self.center_distance, self.space.tip_radius
        if not self.space.internal:
            return distance - tip
        turn = np.linspace(0, 2 * pi, 721)

        def reach(radius: Real) -> Real:
            return np.hypot(*self._placed(along, radius, turn)[:2]).max() - tip

        return float(find_root(reach, 0.0, tip)) if reach(0.0) < 0 else 0.0

    def _placed(self, along: Real, radius: Real, angle: Array) -> tuple[Array, Array, Array]:
        c, s, lateral = cos(self.setting_angle), sin(self.setting_angle), radius * np.sin(angle)
        x = self.center_distance - self.space.sign * radius * np.cos(angle)
        return x, along * c + lateral * s, lateral * c - along * s

    @cached_property
    def fault(self) -> Fault | None:
        """None if the disk makes the space and cuts nothing else."""
        if (
            self.space.internal
            and self.center_distance <= self.diameter / 2 - self.space.tip_radius
        ):
            return Fault("too_large")
        lost = np.isnan(self.contact_heights).any((1, 2))
        if lost.any():
            return Fault("no_contact", self._wall.roles[int(lost.argmax())])
        if cusp := self.profile.first_cusp():
            return Fault("cusp", cusp.role)
        for stretch in self.profile.half:
            if stretch.tangents.real.min() <= 0:
                return Fault("overhang", stretch.role)
        buried = self.center_distance <= self.space.tip_radius and not self.space.internal
        if buried or self.profile.points.imag.min() <= 0:
            return Fault("too_small")
        x, y, z = self._rim()
        sliced = (x + 1j * y) * np.exp(-1j * self.space.twist_rate * z)
        depth = float(self.space.depth_inside(sliced).max(initial=0.0))
        return Fault("gouge", depth=depth) if depth > GOUGE_TOLERANCE * self.space.module else None

    @property
    def overtravel(self) -> float:
        """How far the disk's center must pass each end of the face to finish it."""
        rise = self._wall.rise
        return float(np.abs(self.contact_heights + self.allowance * rise).max())

    @property
    def runout(self) -> float:
        """The room that the disk needs beyond the face, within the gear's tip cylinder."""
        return self.overtravel + float(np.abs(self._rim()[2]).max(initial=0.0))

    def _rim(self) -> tuple[Array, Array, Array]:
        """Points all over the part of the disk's half that lies within the gear's tip cylinder."""
        distance, tip = self.center_distance, self.space.tip_radius
        end = self.profile.points[-1]
        side = end.real + 1j * np.linspace(end.imag, min(self._clear_radius(end.real), end.imag), 8)
        section = np.r_[self.profile.points[::4], side][:, None]
        along, radius = section.real, section.imag

        placed = partial(self._placed, along, radius)

        def outside(angle: Array) -> Array:
            return self.space.sign * (np.hypot(*placed(angle)[:2]) - tip)

        # Each circle crosses the tip cylinder once on either side of its deepest point.
        widest = np.arccos(np.clip((distance - tip) / radius, 0, 1))
        widest = np.full(radius.shape, pi) if self.space.internal else widest
        scan = np.linspace(-1, 1, 41) * widest
        deepest = np.take_along_axis(scan, outside(scan).argmin(1, keepdims=True), 1)
        first, last = find_root(outside, deepest, widest * np.array([-1, 1])).T
        enters = outside(deepest)[:, 0] < 0
        x, y, z = placed(np.linspace(first, last, 121, axis=1))
        return x[enters].ravel(), y[enters].ravel(), z[enters].ravel()
