"""The curves and surfaces that carry a solid's edges and faces."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from OCP.Geom import (
    Geom_BSplineCurve,
    Geom_BSplineSurface,
    Geom_Circle,
    Geom_ConicalSurface,
    Geom_CylindricalSurface,
    Geom_Line,
    Geom_Plane,
)
from OCP.Geom2d import Geom2d_BSplineCurve, Geom2d_Line
from OCP.gp import gp_Ax2, gp_Ax3, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d, gp_Trsf
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array1OfPnt2d, TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal
from OCP.TopLoc import TopLoc_Location

from gearcad.geometry.body import Corner
from gearcad.geometry.numerics import TURN, Array, length
from gearcad.solids.splines import Basis, FittedPatch, sites

# OpenCascade's objects have no types that mypy can read.
Native = Any


def location(matrix: Array) -> Native:
    motion = gp_Trsf()
    motion.SetValues(*matrix[:3].ravel().tolist())
    return TopLoc_Location(motion)


def _knots(degree: int, spans: int, extent: float = 1.0) -> tuple[Native, Native]:
    count = spans + 1
    knots, repeats = TColStd_Array1OfReal(1, count), TColStd_Array1OfInteger(1, count)
    for index in range(count):
        knots.SetValue(index + 1, extent * index / spans)
        repeats.SetValue(index + 1, 1 if 0 < index < spans else degree + 1)
    return knots, repeats


@dataclass(frozen=True, eq=False)
class Path:
    """A curve whose parameter runs from 0 to `extent` through `samples`, taken at the sites."""

    curve: Native
    extent: float
    samples: Array
    basis: Basis

    @staticmethod
    def through(samples: Array, basis: Basis, exact: float) -> "Path":
        """A line, or a circle about Z, where the samples are one within `exact`; else a spline."""
        chord = samples[-1] - samples[0]
        if basis.degree == 1:
            line = Geom_Line(gp_Pnt(*samples[0].tolist()), gp_Dir(*chord.tolist()))
            return Path(line, float(length(chord)), samples, basis)
        x, y, z = samples[0].tolist()
        if abs(chord[2]) < exact:
            turned = (samples[:, 0] + 1j * samples[:, 1]) / complex(x, y)
            sweep, radius = float(np.angle(turned[-1])), float(np.hypot(x, y))
            off = np.abs(turned - np.exp(1j * sweep * sites(len(samples)))).max() * radius
            if sweep > 0 and max(off, np.ptp(samples[:, 2])) < exact:
                frame = gp_Ax2(gp_Pnt(0, 0, z), gp_Dir(0, 0, 1), gp_Dir(x, y, 0))
                return Path(Geom_Circle(frame, radius), sweep, samples, basis)
        rows = basis.poles(samples).tolist()
        poles = TColgp_Array1OfPnt(1, len(rows))
        for index, row in enumerate(rows, 1):
            poles.SetValue(index, gp_Pnt(*row))
        curve = Geom_BSplineCurve(poles, *_knots(basis.degree, basis.spans), basis.degree)
        return Path(curve, 1.0, samples, basis)


def fitted_trace(coordinates: Array, basis: Basis, extent: float) -> Native:
    """A path in a surface's coordinates, given at the sites; its parameter runs to `extent`."""
    if _evenly_spaced(coordinates):
        return straight_trace(coordinates[0], coordinates[-1], extent)
    rows = basis.poles(coordinates).tolist()
    poles = TColgp_Array1OfPnt2d(1, len(rows))
    for index, row in enumerate(rows, 1):
        poles.SetValue(index, gp_Pnt2d(*row))
    return Geom2d_BSplineCurve(poles, *_knots(basis.degree, basis.spans, extent), basis.degree)


def _evenly_spaced(rows: Array) -> bool:
    line = rows[0] + sites(len(rows))[:, None] * (rows[-1] - rows[0])
    return bool(np.abs(rows - line).max() < 1e-11)


def straight_trace(start: Array | Corner, end: Array | Corner, extent: float) -> Native:
    """A segment in a surface's coordinates, whose parameter runs from 0 to `extent`."""
    (u0, v0), (u1, v1) = map(float, start), map(float, end)
    if abs(np.hypot(u1 - u0, v1 - v0) - extent) < 1e-12:
        return Geom2d_Line(gp_Pnt2d(u0, v0), gp_Dir2d(u1 - u0, v1 - v0))
    poles = TColgp_Array1OfPnt2d(1, 2)
    poles.SetValue(1, gp_Pnt2d(u0, v0))
    poles.SetValue(2, gp_Pnt2d(u1, v1))
    return Geom2d_BSplineCurve(poles, *_knots(1, 1, extent), 1)


def spline_surface(patch: FittedPatch) -> Native:
    poles = TColgp_Array2OfPnt(1, patch.poles.shape[0], 1, patch.poles.shape[1])
    for i, row in enumerate(patch.poles.tolist(), 1):
        for j, point in enumerate(row, 1):
            poles.SetValue(i, j, gp_Pnt(*point))
    u_knots, u_repeats = _knots(patch.u.degree, patch.u.spans)
    v_knots, v_repeats = _knots(patch.v.degree, patch.v.spans)
    return Geom_BSplineSurface(
        poles, u_knots, v_knots, u_repeats, v_repeats, patch.u.degree, patch.v.degree
    )


def plane(point: Array, normal: Array) -> Native:
    return Geom_Plane(gp_Pnt(*map(float, point)), gp_Dir(*map(float, normal)))


@dataclass(frozen=True)
class Cone:
    """The cone or cylinder through two corners (radius, z), about the Z direction at `center`.

    Its first coordinate is the angle from `zero`; its second is the distance up its generator.
    """

    start: Corner
    end: Corner
    zero: float = 0.0
    center: complex = 0

    @property
    def faces_out(self) -> bool:
        """Whether the surface's own normal, away from the axis, points out of the material."""
        return self.end[1] > self.start[1]

    @property
    def _wide_end(self) -> Corner:
        return max(self.start, self.end)

    @property
    def _taper(self) -> float:
        taper = np.arctan((self.end[0] - self.start[0]) / (self.end[1] - self.start[1]))
        return float(taper) if abs(taper) > 1e-9 else 0.0

    def surface(self) -> Native:
        radius, z = self._wide_end
        origin = gp_Pnt(self.center.real, self.center.imag, z)
        frame = gp_Ax3(origin, gp_Dir(0, 0, 1), gp_Dir(np.cos(self.zero), np.sin(self.zero), 0))
        if self._taper:
            return Geom_ConicalSurface(frame, self._taper, radius)
        return Geom_CylindricalSurface(frame, radius)

    def height(self, radius: Any, z: Any) -> Any:
        base_radius, base_z = self._wide_end
        return (radius - base_radius) * np.sin(self._taper) + (z - base_z) * np.cos(self._taper)

    def coordinates(self, points: Array, near: float) -> Array:
        """For a connected run of points whose first coordinate begins close to `near`."""
        flat = points[:, 0] + 1j * points[:, 1] - self.center
        angle = np.unwrap(np.angle(flat)) - self.zero
        angle += TURN * np.round((near - angle[0]) / TURN)
        return np.stack([angle, self.height(np.abs(flat), points[:, 2])], -1)
