"""Any solid as curved triangles, with their error measured against its own surfaces."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import trimesh
from scipy.spatial import KDTree

from gearcad.solids.kernel import cadquery  # isort: skip
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.gp import gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_Orientation
from OCP.TopLoc import TopLoc_Location

from gearcad.errors import InputError
from gearcad.geometry.body import Facets
from gearcad.geometry.curved import lift, side_numbers
from gearcad.geometry.numerics import Array, dot, length, unit
from gearcad.meshes.reading import closed_facets
from gearcad.solids.carriers import Native

# Radians a facet in the first mesh, and its chord error over the error that curving leaves.
_ANGLE, _GAIN = 0.3, 30
# No finer mesh follows one with more triangles: by default, and for a tolerance that was asked for.
_MANY, _TOO_MANY = 50_000, 300_000
# With fewer than these, a finer mesh costs next to nothing.
_FEW = 15_000
# Faces that meet at less than about 4 degrees bulge as one.
_TANGENT = 1e-3
# The error is sampled, so the largest may be missed.
_UNSEEN = 1.5


@dataclass(frozen=True, eq=False)
class _Sheet:
    """The triangles of one face."""

    surface: Native
    points: Array
    parameters: Array
    faces: Array

    def heights(self, points: Array, parameters: Array) -> tuple[Array, Array]:
        """Normals, and how far along them the surface lies from points near these parameters."""
        if self.surface.GetType() == GeomAbs_SurfaceType.GeomAbs_Plane:
            foot, along_u, along_v = self._frames(parameters[:1]).repeat(len(points), 1)
        else:
            parameters, rows = parameters.copy(), np.arange(len(points))
            frames = np.empty((3, len(points), 3))
            for _ in range(3):
                frames[:, rows] = self._frames(parameters[rows])
                offsets, tangents = (points - frames[0])[rows], frames[1:, rows].transpose(1, 2, 0)
                steps = np.einsum("nij,nj->ni", np.linalg.pinv(tangents), offsets)
                parameters[rows] += steps
                rows = rows[
                    length(np.einsum("nij,nj->ni", tangents, steps)) > 0.7 * length(offsets)
                ]
            foot, along_u, along_v = frames
        normals = unit(np.cross(along_u, along_v))
        return normals, dot(foot - points, normals)

    def _frames(self, parameters: Array) -> Array:
        point, along_u, along_v, rows = gp_Pnt(), gp_Vec(), gp_Vec(), []
        for u, v in parameters.tolist():
            self.surface.D1(u, v, point, along_u, along_v)
            rows.append(point.Coord() + along_u.Coord() + along_v.Coord())
        return np.array(rows).reshape(-1, 3, 3).swapaxes(0, 1)


def curved_facets(solid: cadquery.Shape, tolerance: float | None) -> Facets:
    """Meshed ever finer until within `tolerance`, as long as that helps and can be afforded."""
    # A gear has about five faces a tooth, so this is near 1/4000 of its module.
    usual = solid.BoundingBox().DiagonalLength / min(max(1200 * len(solid.Faces()), 4e4), 8e5)
    best = None
    for finer in _ever_finer(solid, _GAIN * max(usual, tolerance or 0)):
        # Gaps between the solid's own faces do not shrink with the triangles.
        if best and finer.tolerance > 0.9 * best.tolerance:
            break
        best, count = finer, len(finer.faces)
        wanted = tolerance or usual / (4 if count < _FEW else 1)
        if best.tolerance <= wanted or count > (_TOO_MANY if tolerance else _MANY):
            break
    if best is None:
        raise InputError("the solid cannot be meshed without gaps; heal it, or export it as STL")
    return best


def _ever_finer(solid: cadquery.Shape, chord: float) -> Iterator[Facets]:
    """A mesh with gaps is passed over: the next may close them where a wall is thin."""
    angle, failures = _ANGLE, 0
    while failures < 3:
        try:
            yield _meshed(solid.copy(), chord, angle)
        except InputError:
            failures += 1
        chord, angle = chord / 2.5, angle / 1.6


def _meshed(solid: cadquery.Shape, chord: float, angle: float) -> Facets:
    BRepMesh_IncrementalMesh(solid.wrapped, chord, False, angle, True)
    sheets = list(_sheets(solid))
    if not sheets:
        raise InputError("no face can be meshed")
    soup = np.concatenate([sheet.points[sheet.faces] for sheet in sheets]).reshape(-1, 3)
    mesh = closed_facets(trimesh.Trimesh(soup, np.arange(len(soup)).reshape(-1, 3), process=False))
    corners = KDTree(mesh.vertices).query(soup)[1].reshape(-1, 3)
    numbers = side_numbers(np.r_[mesh.faces, corners])
    own = np.split(numbers[len(mesh.faces) :], np.cumsum([len(s.faces) for s in sheets[:-1]]))
    bulges = _bulges(sheets, own, numbers.max() + 1)
    error = max(_error(sheet, bulges[sides]) for sheet, sides in zip(sheets, own))
    tolerance = _UNSEEN * error + 1e-7 * float(np.abs(soup).max())
    return Facets(mesh.vertices, mesh.faces, tolerance, bulges[numbers[: len(mesh.faces)]])


def _bulges(sheets: list[_Sheet], numbers: list[Array], count: int) -> Array:
    """For each side, the shortest way from its middle to all the faces that it lies on."""
    squares, sums = np.zeros((count, 3, 3)), np.zeros((count, 3))
    for sheet, own in zip(sheets, numbers):
        sides, first = np.unique(own, return_index=True)
        ends = np.stack([sheet.faces, np.roll(sheet.faces, -1, 1)]).reshape(2, -1)[:, first]
        normals, heights = sheet.heights(sheet.points[ends].mean(0), sheet.parameters[ends].mean(0))
        squares[sides] += normals[:, :, None] * normals[:, None]
        sums[sides] += normals * heights[:, None]
    return np.einsum("nij,nj->ni", np.linalg.pinv(squares, _TANGENT, hermitian=True), sums)


def _error(sheet: _Sheet, bulges: Array) -> float:
    # What a quadratic misses is largest about a fifth of the way along a side.
    random = np.random.default_rng(0)
    weights = random.permuted(np.tile([0.79, 0.21, 0.0], (len(sheet.faces), 1)), axis=1)
    points = np.einsum("nk,nki->ni", weights, sheet.points[sheet.faces]) + lift(bulges, weights)
    parameters = np.einsum("nk,nki->ni", weights, sheet.parameters[sheet.faces])
    return float(np.abs(sheet.heights(points, parameters)[1]).max())


def _sheets(solid: cadquery.Shape) -> Iterator[_Sheet]:
    for face in solid.Faces():
        place = TopLoc_Location()
        mesh = BRep_Tool.Triangulation_s(face.wrapped, place)
        if not mesh or not mesh.NbTriangles():
            continue
        motion, nodes = place.Transformation(), range(1, mesh.NbNodes() + 1)
        faces = np.array([mesh.Triangle(k + 1).Get() for k in range(mesh.NbTriangles())]) - 1
        backward = face.wrapped.Orientation() == TopAbs_Orientation.TopAbs_REVERSED
        yield _Sheet(
            BRepAdaptor_Surface(face.wrapped),
            np.array([mesh.Node(k).Transformed(motion).Coord() for k in nodes]),
            np.array([mesh.UVNode(k).Coord() for k in nodes]),
            faces[:, ::-1] if backward else faces,
        )
