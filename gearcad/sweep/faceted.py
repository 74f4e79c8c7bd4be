"""The surface of a part that comes as triangles."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import trimesh

from gearcad.geometry.body import Facets
from gearcad.geometry.curved import lift, side_middles
from gearcad.geometry.numerics import TURN, Array, cylindrical, dot, length, unit
from gearcad.geometry.transforms import moved, spin
from gearcad.sweep.surface import Nearness, Probes, Surface, voxels

# The probes' spacing in modules, and the most that are laid along the edges before thinning.
_SPACING = 0.25
_MOST_PROBES = 1_500_000


@dataclass(frozen=True)
class Toothing:
    """Teeth found on a part: none if `teeth` is 0. `regular` teeth are all alike and concentric."""

    teeth: int
    radius: float
    regular: bool
    tolerance: float


class FacetSurface(Surface):
    """A spot is a point (x, y, z) on a flat triangle, with that triangle's number.

    Only a body that is known to have no teeth comes with a `module`: its pins are no flanks.
    """

    def __init__(self, facets: Facets, module: float | None = None) -> None:
        self._mesh = mesh = trimesh.Trimesh(facets.vertices, facets.faces, process=False)
        self.vertices = np.array(mesh.vertices)
        self.faces = np.array(mesh.faces, np.int64)
        self._normals, self._centers = np.array(mesh.face_normals), np.array(mesh.triangles_center)
        self._facets, self._bulges = facets, facets.bulges
        self.chord = 0.0 if facets.bulges is None else float(length(facets.bulges).max())
        around = unit(np.cross([0, 0, 1], self._centers))
        self._flanks = np.abs(dot(self._normals, around)) > 0.4
        self._toothings: dict[bytes, Toothing] = {}
        self.toothing = found = self.toothing_in(lambda points: np.ones(len(points), bool))
        fallback = 2 * found.radius / found.teeth if found.teeth else float(mesh.scale) / 40
        self.has_teeth = found.teeth > 0 and module is None
        self.module, self.tolerance = module or fallback, found.tolerance
        # Opposite flanks cancel each other's normals but for the part that points toward the tip.
        radial = dot(self._normals, np.cross(around, [0, 0, 1]))
        weights = mesh.area_faces * self._flanks
        self._up = unit(np.array([radial @ weights + 1e-300, self._normals[:, 2] @ weights]))
        along = np.array([-self._up[1], self._up[0]])
        self.along_face = along * np.sign(along[np.abs(along).argmax()])

    def toothing_in(self, zone: Callable[[Array], Array]) -> Toothing:
        """Count the teeth among the points that `zone` accepts, on circles through their flanks."""
        inside = zone(self._centers) & self._flanks
        if inside.tobytes() not in self._toothings:
            self._toothings[inside.tobytes()] = self._counted(inside)
        return self._toothings[inside.tobytes()]

    def _counted(self, inside: Array) -> Toothing:
        flanks = np.flatnonzero(inside)
        tolerance = self._facets.tolerance or self._sag(inside)
        if len(flanks) < 6:
            return Toothing(0, 0.0, False, tolerance)
        areas = np.cumsum(self._mesh.area_faces[flanks])
        picks = flanks[np.searchsorted(areas, areas[-1] * np.random.default_rng(0).random(5))]
        rings = self.meridian(self._centers[picks])
        angles = np.linspace(0, TURN, int(np.clip(len(flanks) // 4, 2000, 16_000)), endpoint=False)
        solid = np.array([self._solid_on(ring, angles) for ring in rings])
        counts = (solid & ~np.roll(solid, 1, 1)).sum(1)
        teeth = int(np.bincount(counts).argmax())
        if teeth < 3:
            return Toothing(0, 0.0, False, tolerance)
        radius = float(np.median(rings[counts == teeth, 0]))
        sample = self.points(np.c_[self._centers[flanks], flanks][:: len(flanks) // 4000 + 1])
        turns = TURN / teeth * np.array([1, teeth // 2])
        drift = np.abs([self.near(moved(spin(turn), sample), False).distance for turn in turns])
        # Equal teeth are triangulated unequally: a few large differences are chords, not runout.
        allowed = max(tolerance + 1e-6 * radius, 1e-3 * radius / teeth)
        usual = np.quantile(drift, 0.8, axis=1).max() < allowed
        if usual and drift.max() < max(10 * tolerance, 0.01 * radius / teeth):
            return Toothing(teeth, radius, True, max(tolerance, float(drift.max())))
        return Toothing(teeth, radius, False, tolerance)

    def meridian(self, points: Array) -> Array:
        return np.stack([np.hypot(points[..., 0], points[..., 1]), points[..., 2]], -1)

    def silhouette(self) -> Array:
        corners = self.vertices[self.faces]
        start, side = corners[..., :2], np.roll(corners, -1, 1)[..., :2] - corners[..., :2]
        share = np.clip(-dot(start, side) / np.maximum(dot(side, side), 1e-300), 0, 1)
        # A triangle comes nearer to the axis than its corners do, and may be pierced by it.
        nearest = length(start + share[..., None] * side).min(1)
        turning = start[..., 0] * side[..., 1] - start[..., 1] * side[..., 0]
        nearest[(turning > 0).all(1) | (turning < 0).all(1)] = 0
        inner = [
            np.c_[nearest, level] for level in (corners[..., 2].min(1), corners[..., 2].max(1))
        ]
        middles = np.empty((0, 3)) if self._bulges is None else side_middles(self._facets)
        return np.concatenate([self.meridian(np.r_[self.vertices, middles.reshape(-1, 3)]), *inner])

    @cached_property
    def probes(self) -> Probes:
        """Two solids of triangles come nearest on an edge of one, so the probes follow edges."""
        mesh = self._mesh
        ends = self.vertices[mesh.face_adjacency_edges]
        spans = length(ends[:, 1] - ends[:, 0])
        step = max(4 * _SPACING * self.module, spans.sum() / _MOST_PROBES)
        counts = np.ceil(spans / step).astype(int) + 1
        edge = np.repeat(np.arange(len(ends)), counts)
        share = (np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge]) / (counts[edge] - 1)
        points = ends[edge, 0] + share[:, None] * (ends[edge, 1] - ends[edge, 0])
        # Thinned to one a box, with the sharpest edge first. Boxes are long along the face.
        order = np.argsort(-mesh.face_adjacency_angles[edge], kind="stable")
        stretch = [1, 1, 0.4 if abs(self.along_face[1]) > 0.95 else 1]
        boxes = voxels(points[order] * stretch, _SPACING * self.module)
        kept = order[np.unique(boxes, return_index=True)[1]]
        spots = np.c_[points[kept], mesh.face_adjacency[edge[kept], 0]]
        cells = voxels(points[kept], 2 * self.module)
        return Probes(spots, self.points(spots), cells, 3 * self.module)

    @cached_property
    def flank_probes(self) -> Probes:
        probes = self.probes
        kept = self._flanks[probes.spots[:, 3].astype(int)] | ~self._flanks.any()
        return Probes(probes.spots[kept], probes.points[kept], probes.cells[kept], 3 * self.module)

    def points(self, spots: Array) -> Array:
        foot, face = spots[:, :3], spots[:, 3].astype(int)
        if self._bulges is None:
            return foot
        return foot + lift(self._bulges[face], self.corner_weights(face, foot))

    def room(self, spots: Array) -> tuple[Array, Array]:
        return np.full((len(spots), 2), -np.inf), np.full((len(spots), 2), np.inf)

    def stepped(self, spots: Array, steps: Array) -> Array:
        normal = self._normals[spots[:, 3].astype(int)]
        across = np.cross(normal, [0, 0, 1])
        across = unit(np.where(length(across)[:, None] > 0.1, across, np.cross(normal, [1, 0, 0])))
        way = steps[:, :1] * across + steps[:, 1:] * np.cross(normal, across)
        face, foot, _ = self.nearest_facets(spots[:, :3] + _SPACING * self.module * way)
        return np.c_[foot, face]

    def near(self, points: Array, meshing: bool) -> Nearness:
        face, foot, weights = self.nearest_facets(points)
        if self._bulges is not None:
            # A point lies to the curved triangles as it does to the flat ones, less their lift.
            lifts = lift(self._bulges[face], weights)
            close = np.flatnonzero(length(points - foot) < 3 * self.chord)
            for _ in range(2 if len(close) else 0):
                face[close], foot[close], weights[close] = self.nearest_facets(
                    points[close] - lifts[close]
                )
                lifts[close] = lift(self._bulges[face[close]], weights[close])
            points = points - lifts
        # Angle-weighted normals decide the side at edges and corners (Baerentzen and Aanaes, 2005).
        touching = (weights > 1e-9).sum(1)
        edge = self._edge_normals[self._mesh.faces_unique_edges[face, (weights.argmin(1) + 1) % 3]]
        corner = self._corner_normals[self.faces[face, weights.argmax(1)]]
        side = np.choose(np.maximum(touching, 1)[:, None] - 1, [corner, edge, self._normals[face]])
        offset = points - foot
        distance = np.where(dot(offset, side) < 0, -1, 1) * length(offset)
        leaning = (touching < 3) & (np.abs(distance) > 1e-9)
        normal = np.where(leaning[:, None], np.sign(distance)[:, None] * unit(offset), unit(side))
        return Nearness(distance, normal, np.c_[foot, face])

    def face_ends(self) -> tuple[float, float]:
        faces = self.faces[self._flanks] if self._flanks.any() else self.faces
        along = self.meridian(self.vertices[faces]) @ self.along_face
        return float(along.min()), float(along.max())

    def role(self, spot: Array, reach: float) -> str:
        if not self.has_teeth:
            return "blank"
        here, angles = self.meridian(spot[:3]), np.linspace(0, TURN, 64 * self.toothing.teeth)
        inward = np.sign(
            (self.meridian(self._centers[self._flanks]).mean(0) - here) @ self.along_face
        )
        here = here + inward * self.along_face * self.module / 20
        margin = max(reach, self.module / 20)
        if not self._solid_on(here + margin * self._up, angles).any():
            return "tip"
        for role, depth in (("root", 0.05), ("fillet", 0.25)):
            if self._solid_on(here - depth * self.module * self._up, angles).all():
                return role
        return "flank"

    def _solid_on(self, ring: Array, angles: Array) -> Array:
        return self.near(cylindrical(ring[0], angles, ring[1]), False).distance < 0

    def _sag(self, inside: Array) -> float:
        """The chord error that the bends between neighboring triangles give away."""
        mesh, pairs = self._mesh, self._mesh.face_adjacency
        spans = length(np.diff(self.vertices[mesh.face_adjacency_edges], axis=1)[:, 0])
        widths = 2 * mesh.area_faces[pairs].min(1) / np.maximum(spans, 1e-300)
        bends = mesh.face_adjacency_angles
        smooth = (bends > 1e-3) & (bends < 0.6) & inside[pairs].all(1)
        sags = (bends * widths / 8)[smooth]
        rounding = 1e-7 * float(np.abs(self.vertices).max())
        # The very largest are true corners of the part, not chords.
        return rounding + (1.5 * float(np.quantile(sags, 0.75)) if len(sags) else 0.0)

    @cached_property
    def _edge_normals(self) -> Array:
        normals = np.zeros((len(self._mesh.edges_unique), 3))
        np.add.at(normals, self._mesh.faces_unique_edges, self._normals[:, None])
        return normals

    @cached_property
    def _corner_normals(self) -> Array:
        normals = np.zeros_like(self.vertices)
        np.add.at(normals, self.faces, self._mesh.face_angles[..., None] * self._normals[:, None])
        return normals
