"""A shell as a solid of OpenCascade."""

from functools import cache

from gearcad.solids.kernel import Native  # isort: skip
import numpy as np
from OCP.BRep import BRep_Builder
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
from OCP.gp import gp_Ax2, gp_Ax3, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d, gp_Trsf, gp_Vec2d
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array1OfPnt2d, TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import (
    TopoDS_Edge,
    TopoDS_Face,
    TopoDS_Shell,
    TopoDS_Solid,
    TopoDS_Vertex,
    TopoDS_Wire,
)

from gearcad.geometry.numerics import Array
from gearcad.solids.carriers import Arc, Cone, Curve, Line, Plane, Spline, Surface, knots
from gearcad.solids.topology import Shell


def location(matrix: Array) -> Native:
    motion = gp_Trsf()
    motion.SetValues(*matrix[:3].ravel().tolist())
    return TopLoc_Location(motion)


def native_solid(shell: Shell) -> Native:
    """All teeth share the curves and surfaces of the first."""
    builder, tolerance = BRep_Builder(), shell.tolerance
    add, update = builder.Add, builder.UpdateEdge
    curve_of, trace_of, surface_of = cache(_curve), cache(_trace), cache(_surface)
    places = [TopLoc_Location(), *map(location, shell.places[1:])]
    starts = [TopoDS_Vertex() for _ in shell.vertices]
    for vertex, point in zip(starts, shell.vertices):
        builder.MakeVertex(vertex, gp_Pnt(*point), tolerance)
    ends = [vertex.Reversed() for vertex in starts]
    edges = [TopoDS_Edge() for _ in shell.edges]
    for edge, (curve, extent, start, end, place, traces) in zip(edges, shell.edges):
        if curve is None:
            builder.MakeEdge(edge)
            builder.Degenerated(edge, True)
        else:
            builder.MakeEdge(edge, curve_of(curve), places[place], tolerance)
        add(edge, starts[start])
        add(edge, ends[end])
        for paths, surface, place, shift in traces:
            own = map(trace_of, paths)
            moved = [path.Translated(gp_Vec2d(shift, 0.0)) for path in own] if shift else own
            update(edge, *moved, surface_of(surface), places[place], tolerance)
        builder.Range(edge, 0.0, extent)
    builder.MakeShell(boundary := TopoDS_Shell())
    for surface, wires, faces_out, place in shell.faces:
        builder.MakeFace(face := TopoDS_Face(), surface_of(surface), places[place], tolerance)
        if not faces_out:
            face.Reverse()
        for numbers in wires:
            builder.MakeWire(wire := TopoDS_Wire())
            for number in numbers:
                add(wire, edges[number] if number >= 0 else edges[~number].Reversed())
            add(face, wire)
        add(boundary, face)
    boundary.Closed(True)
    builder.MakeSolid(solid := TopoDS_Solid())
    add(solid, boundary)
    return solid


def _filled(kind: Native, values: list[Native]) -> Native:
    array = kind(1, len(values))
    for index, value in enumerate(values, 1):
        array.SetValue(index, value)
    return array


def _knots(poles: int, degree: int, extent: float = 1.0) -> tuple[Native, Native]:
    values, repeats = knots(poles, degree, extent)
    return _filled(TColStd_Array1OfReal, values), _filled(TColStd_Array1OfInteger, repeats)


def _frame(kind: Native, x: float, y: float, z: float, zero: float) -> Native:
    return kind(gp_Pnt(x, y, z), gp_Dir(0, 0, 1), gp_Dir(np.cos(zero), np.sin(zero), 0))


def _curve(curve: Curve) -> Native:
    if isinstance(curve, Line):
        return Geom_Line(gp_Pnt(*curve.start.tolist()), gp_Dir(*curve.direction.tolist()))
    if isinstance(curve, Arc):
        x, y, z = curve.center.tolist()
        return Geom_Circle(_frame(gp_Ax2, x, y, z, curve.zero), curve.radius)
    poles = _filled(TColgp_Array1OfPnt, [gp_Pnt(*row) for row in curve.poles.tolist()])
    spacing = _knots(len(curve.poles), curve.degree, curve.extent)
    return Geom_BSplineCurve(poles, *spacing, curve.degree)


def _trace(path: Line | Spline) -> Native:
    if isinstance(path, Line):
        return Geom2d_Line(gp_Pnt2d(*path.start.tolist()), gp_Dir2d(*path.direction.tolist()))
    poles = _filled(TColgp_Array1OfPnt2d, [gp_Pnt2d(*row) for row in path.poles.tolist()])
    spacing = _knots(len(path.poles), path.degree, path.extent)
    return Geom2d_BSplineCurve(poles, *spacing, path.degree)


def _surface(surface: Surface) -> Native:
    if isinstance(surface, Plane):
        return Geom_Plane(gp_Pnt(*surface.point.tolist()), gp_Dir(*surface.normal.tolist()))
    if isinstance(surface, Cone):
        radius, z = surface.wide_end
        frame = _frame(gp_Ax3, surface.center.real, surface.center.imag, z, surface.zero)
        if surface.taper:
            return Geom_ConicalSurface(frame, surface.taper, radius)
        return Geom_CylindricalSurface(frame, radius)
    rows, columns, _ = surface.poles.shape
    poles = TColgp_Array2OfPnt(1, rows, 1, columns)
    for i, row in enumerate(surface.poles.tolist(), 1):
        for j, point in enumerate(row, 1):
            poles.SetValue(i, j, gp_Pnt(*point))
    u_knots, u_repeats = _knots(rows, surface.u.degree)
    v_knots, v_repeats = _knots(columns, surface.v.degree)
    degrees = surface.u.degree, surface.v.degree
    return Geom_BSplineSurface(poles, u_knots, v_knots, u_repeats, v_repeats, *degrees)
