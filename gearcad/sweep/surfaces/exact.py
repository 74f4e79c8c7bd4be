"""A body's exact surface. Triangles only say where to look; the patches give the distance."""

from collections.abc import Callable
from functools import cached_property
from itertools import takewhile

import numpy as np
import shapely

from gearcad.geometry.body import Band, Body, Cut, Facets, Patch, Prism
from gearcad.geometry.numerics import Array, between, cylindrical, dot, length, unit
from gearcad.geometry.outline import as_rows
from gearcad.geometry.precision import NEGLIGIBLE, SLIGHT
from gearcad.meshes.build import Mesher
from gearcad.sweep.surfaces.base import Nearness, Probes, Surface
from gearcad.sweep.surfaces.patch_table import PatchTable
from gearcad.sweep.surfaces.skin import CHORD, CURVED, MODEL, skin_of

# The table's error, in modules.
_TABLE = 2e-6
_LEFT, _RIGHT, _BELOW, _ABOVE = range(4)
_SHARES = np.linspace(0, 1, 9)
# In modules: an offset shorter than this has no direction; a point deeper than this may be nearer
# to the next patch; and a turned face deeper than this in the tips' outline is hidden by teeth.
_ON_EDGE, _UNDER, _HIDDEN = 1e-7, 1e-5, 1e-3
# As a share of its longest side: the chord error of the polygon that stands for a prism's outline.
_PRISM_CHORD = 1e-4


class ExactSurface(Surface):
    """A spot is (patch, tooth, u, v)."""

    def __init__(self, body: Body) -> None:
        self.body, self.module, self.chord = body, body.module, CHORD * body.module
        self._mesher = Mesher(body, self.chord, CURVED * body.module)
        self._mesh = mesh = self._mesher.teeth
        self.vertices, self.faces = mesh.vertices, np.ascontiguousarray(mesh.faces, np.int64)
        self._tips, self._core = body.section("tip"), body.section("root")
        self._patches = [*mesh.patches, *self._blank_patches()]
        self._table = PatchTable(self._patches, _TABLE * body.module)
        self.error = self.tolerance = self._table.error + MODEL * body.module
        self.shape, self.teeth, self.pitch = body, body.teeth, body.pitch
        self.flank_radius = body.corner_at(body.bands[0], 0.5)[0]
        self.endless_pitch = body.linear_pitch
        self._neighbors = self._neighbor_table()
        angles = body.pitch * np.arange(body.full_teeth or body.teeth)
        self._turns = np.array([np.cos(angles), np.sin(angles)])
        grids = [patch.grid(_SHARES, _SHARES) for patch in self._patches]
        self._sizes = np.array(
            [[length(np.diff(g, axis=k)).sum(k).max() for k in (0, 1)] for g in grids]
        )
        self._counts = np.array([self._probe_counts(*each) for each in enumerate(grids)])
        # A throat is made of several bands, and only all of them together run along the face.
        onward = body.outline[body.outline.index(body.bands[0]) :]
        *_, last = takewhile(lambda item: isinstance(item, Band), onward)
        ends = body.corner_at(body.bands[0], 0), body.corner_at(last, 1)
        along = unit(np.subtract(ends[1], ends[0]))
        self.along_face = along * np.sign(along[np.abs(along).argmax()])

    @cached_property
    def facets(self) -> Facets:
        return skin_of(self.body, self._mesher, self._table)

    def meridian(self, points: Array) -> Array:
        return self.body.meridian(points)

    def silhouette(self) -> Array:
        return np.r_[self._tips, self.meridian(self.vertices[self.faces[self._mesh.tooth == 0, 0]])]

    @cached_property
    def probes(self) -> Probes:
        return self._spread(dict(enumerate(self._counts)), np.arange(self.body.teeth))

    def flank_probes(self, gaps: Callable[[Array], Array]) -> Probes:
        every = np.arange(self.body.teeth)
        tooth = self.vertices[self.faces[self._mesh.tooth == 0, 0]]
        apart = gaps(self._advanced(np.tile(tooth.mean(0), (len(every), 1)), every))
        near = every[apart <= max(apart.min(), length(np.ptp(tooth, axis=0)) + 4 * self.module)]
        rows = 1 + 24 // len(self.body.bands)
        roles = ["flank"] if any(p.role == "flank" for p in self._patches) else ["tip", "root"]
        flanks = (i for i, patch in enumerate(self._patches) if patch.role in roles)
        return self._spread({i: (2 * self._counts[i, 0], rows) for i in flanks}, near)

    def points(self, spots: Array) -> Array:
        return self._advanced(
            self._table.points(spots[:, 0].astype(int), spots[:, 2:]), spots[:, 1]
        )

    def room(self, spots: Array) -> tuple[Array, Array]:
        scale = self._counts[spots[:, 0].astype(int)] - 1
        return -spots[:, 2:] * scale, (1 - spots[:, 2:]) * scale

    def stepped(self, spots: Array, steps: Array) -> Array:
        scale = self._counts[spots[:, 0].astype(int)] - 1
        return np.hstack([spots[:, :2], np.clip(spots[:, 2:] + steps / scale, 0, 1)])

    def near(self, points: Array, meshing: bool) -> Nearness:
        face, foot, weights = self.nearest_facets(points)
        uv = np.clip(np.einsum("nk,nki->ni", weights, self._mesh.uv.take(face, 0)), 0, 1)
        spots = np.array([self._mesh.patch[face], self._mesh.tooth[face], *uv.T]).T
        spots, offset, normal, blocked = self._projected(points, spots)
        sides = normal.copy("K")
        for axis in (0, 1):
            self._cross_edge(axis, points, spots, offset, normal, blocked, sides)
        at_end = blocked[:, 1] & (self._beyond(spots, 1) < 0)
        # Beyond a slanted tooth's end, the side is judged within the end face.
        outward = [1.0, 0, 0] if self.body.linear_pitch else unit(points[at_end] * [1, 1, 0])
        along = self.along_face[0] * np.asarray(outward) + [0, 0, self.along_face[1]]
        sides[at_end] -= dot(sides[at_end], along)[:, None] * along
        inside, height = dot(offset, sides) < 0, np.abs(dot(offset, normal))
        on_edge = (blocked[:, 0] | blocked[:, 1]) & ~(at_end & inside)
        size = np.where(on_edge, length(offset), height)
        # Far from a tightly curved patch the projection need not settle; the triangles do.
        size = np.maximum(size, np.where(at_end, 0, length(points - foot) - self.chord))
        leaning = on_edge & (size > _ON_EDGE * self.module)
        normal = np.where(leaning[:, None], unit(offset) * (1 - 2 * inside)[:, None], normal)
        teeth = np.where(inside, -size, size)

        section = self.meridian(points)
        rows = np.flatnonzero(inside)
        outside = _polygon_distance(self._tips, section[rows]) if len(rows) else teeth[rows]
        to_end = outside > (NEGLIGIBLE * self.module if meshing else teeth[rows])
        teeth[rows[to_end]] = outside[to_end]
        core = _polygon_distance(self._core, section)
        for prism in self.body.bosses:
            core = np.minimum(core, _prism_distance(prism, points))
        on_blank = core < teeth - SLIGHT * self.module
        on_blank[rows[to_end]] = True
        distance = np.minimum(teeth, core)
        for cut in () if meshing else self._hollows:
            rows = np.flatnonzero(distance < self.module)
            hollow = -_prism_distance(cut.prism, cut.local(points[rows]))
            on_blank[rows] |= hollow > distance[rows]
            distance[rows] = np.maximum(distance[rows], hollow)
        # A turned surface cannot be brought nearer by turning, and has no patch.
        normal[on_blank], spots[on_blank, 0] = 0, -1
        return Nearness(distance, normal, spots)

    @cached_property
    def _hollows(self) -> list[Cut]:
        """Keyways, bolt holes and set screws; a plain bore is part of the section."""
        holes = ((hole, hole.outline.as_circle()) for hole in self.body.holes)
        aside = (hole for hole, circle in holes if not circle or abs(circle[0]) > NEGLIGIBLE)
        longer = (Prism(p.outline, p.bottom - self.module, p.top + self.module) for p in aside)
        return [*(Cut(prism, np.eye(4)) for prism in longer), *self.body.cuts]

    def face_ends(self) -> tuple[float, float]:
        ends = [self.body.corner_at(band, v) for band in self.body.bands for v in (0, 1)]
        along = np.array(ends) @ self.along_face
        return float(along.min()), float(along.max())

    def is_spot(self, spots: Array) -> Array:
        return spots[:, 0] >= 0

    def feature(self, point: Array, reach: float) -> tuple[str, int | None]:
        # Deep in a tooth its end may be as near as its flank.
        spot = self.near(point[None], True).spots[0]
        role = self._role(spot, reach)
        return role, None if role == "blank" else int(spot[1]) % self.teeth + 1

    def _role(self, spot: Array, reach: float) -> str:
        if spot[0] < 0:
            return "blank"
        role = self._patches[int(spot[0])].role
        for side in (_LEFT, _RIGHT):
            neighbor = self._neighbors[int(spot[0]), side]
            if neighbor >= 0 and self._patches[neighbor].role in ("tip", "chamfer"):
                ends = self.points(np.array([spot, [spot[0], spot[1], side, spot[3]]]))
                if length(ends[0] - ends[1]) <= reach:
                    return "tip"
        return "tip" if role == "chamfer" else role

    def _advanced(self, vectors: Array, teeth: Array, directions: bool = False) -> Array:
        """Points, or directions, carried from the first tooth to another."""
        x, y, z = vectors.T
        if self.body.linear_pitch:
            return vectors if directions else np.array([x, y + teeth * self.body.pitch, z]).T
        cos, sin = self._turns.take(teeth.astype(int), 1, mode="wrap")
        return np.array([cos * x - sin * y, sin * x + cos * y, z]).T

    def _projected(self, points: Array, spots: Array) -> tuple[Array, Array, Array, Array]:
        """Within one patch: spots, offsets, normals, and where an edge stopped the projection."""
        local = self._advanced(points, -spots[:, 1])
        uv, offset, normal, blocked = self._table.project(
            spots[:, 0].astype(int), spots[:, 2:], local
        )
        offset, normal = (self._advanced(v, spots[:, 1], True) for v in (offset, normal))
        return np.array([*spots.T[:2], *uv.T]).T, offset, normal, blocked

    def _beyond(self, spots: Array, axis: int) -> Array:
        """The patch across the nearer edge in u (axis 0) or v (axis 1), or -1."""
        onward = spots[:, 2 + axis] > 0.5
        patches = self._neighbors[spots[:, 0].astype(int), 2 * axis + onward]
        if axis == 0 and self.body.bands[0].closure:
            # No tooth follows the last of a rack or a sector, or comes before the first.
            last = (patches <= spots[:, 0]) & (spots[:, 1] == self.teeth - 1)
            first = (patches >= spots[:, 0]) & (spots[:, 1] == 0)
            patches[np.where(onward, last, first)] = -1
        return patches

    def _cross_edge(
        self, axis: int, points: Array, spots: Array, offset: Array, normal: Array, blocked: Array,
        sides: Array,
    ) -> None:  # fmt: skip
        """Try the next patch where an edge stopped the projection, and update the arrays.

        `sides` gathers the normals that meet at a sharp edge: their sum tells inside from outside.
        """
        # Just under a convex edge the triangles may point to the farther of its two sides.
        to_edge = (0.5 - np.abs(spots[:, 2 + axis] - 0.5)) * self._sizes[
            spots[:, 0].astype(int), axis
        ]
        depth = -dot(offset, normal)
        unsure = (depth > _UNDER * self.module) & (to_edge < 4 * depth + 2 * self.chord)
        rows = np.flatnonzero((blocked[:, axis] | unsure) & (self._beyond(spots, axis) >= 0))
        if not len(rows):
            return
        start, edge = spots[rows], spots[rows, 2 + axis].round()
        start[:, 0], start[:, 2 + axis] = self._beyond(start, axis), 1 - edge
        if axis == 0:
            way = 2 * edge - 1
            start[:, 1] += way * (way * (start[:, 0] - spots[rows, 0]) <= 0)
        found = self._projected(points[rows], start)
        stopped, again = blocked[rows, axis], found[3][:, axis]
        shorter = length(found[1]) < length(offset[rows]) - NEGLIGIBLE * self.module
        crossed = ~again & (stopped | (np.abs(dot(found[1], found[2])) < depth[rows]))
        sides[rows[stopped & again]] += found[2][stopped & again]
        sides[rows[crossed]] = found[2][crossed]
        nearer = crossed | (stopped & shorter)
        for target, values in zip((spots, offset, normal, blocked), found):
            target[rows[nearer]] = values[nearer]

    def _neighbor_table(self) -> Array:
        table = np.full((len(self._patches), 4), -1)
        first, open_ends, probe = 0, list[int](), np.linspace(0, 1, 3)
        for item in self.body.outline:
            below, open_ends = open_ends, []
            if not isinstance(item, Band):
                continue
            own = first + np.arange(len(item.patches))
            table[own, _LEFT], table[own, _RIGHT] = np.roll(own, 1), np.roll(own, -1)
            for index, patch in zip(own, item.patches):
                ends = patch.grid(probe, probe[::2])
                if below and not self.body.negligible(ends[:, 0]):
                    under = below.pop(0)
                    table[under, _ABOVE], table[index, _BELOW] = index, under
                open_ends += [] if self.body.negligible(ends[:, 1]) else [int(index)]
            first += len(item.patches) + len(item.closure)
        return table

    def _blank_patches(self) -> list[Patch]:
        """One pitch of each turned face that can be seen from outside."""

        def patch(start: Array, end: Array) -> Patch:
            def grid(u: Array, v: Array) -> Array:
                radius, z = between(start, end, v[:, None]).T
                return cylindrical(radius, self.body.pitch * u[:, None], z)

            return Patch("blank", grid)

        if self.body.linear_pitch:
            return []
        starts, ends = self._core, np.roll(self._core, -1, 0)
        open_air = _polygon_distance(self._tips, (starts + ends) / 2) > -_HIDDEN * self.module
        shown = open_air & (starts[:, 0] + ends[:, 0] > 0)
        return [patch(start, end) for start, end in zip(starts[shown], ends[shown])]

    def _probe_counts(self, index: int, grid: Array) -> tuple[int, int]:
        across, along = self._sizes[index] / self.module
        if self._patches[index].role == "blank":
            return int(np.clip(across / 2, 1, 400)) + 1, int(np.clip(along / 3, 1, 40)) + 1
        twisted = length(np.diff(grid, 2, 1)).max() > NEGLIGIBLE * self.module
        rows = np.clip(along / 1.5, 6, 200) if twisted else 4
        return int(np.ceil(across / 0.2)) + 1, int(rows) + 1

    def _spread(
        self, counts: dict[int, Array] | dict[int, tuple[int, int]], numbers: Array
    ) -> Probes:
        spots, points = [], []
        for index, (across, along) in counts.items():
            uv = np.stack(np.meshgrid(np.linspace(0, 1, across), np.linspace(0, 1, along)), -1)
            uv = uv.reshape(-1, 2)
            closes = any(self._patches[index] in band.closure for band in self.body.bands)
            copies = 1 if closes else len(numbers)
            teeth = np.repeat([0] if closes else numbers, len(uv))
            first = self._table.points(np.full(len(uv), index), uv)
            spots.append(np.c_[np.full(len(teeth), index), teeth, np.tile(uv, (copies, 1))])
            points.append(self._advanced(np.tile(first, (copies, 1)), teeth))
        joined, located = np.concatenate(spots), np.concatenate(points)
        del spots, points  # A large gear has millions.
        cells = (joined[:, 0] * self.body.teeth + joined[:, 1]).astype(int)
        return Probes(joined, located, cells, 3 * self.module)


def _prism_distance(prism: Prism, points: Array) -> Array:
    """Signed distance, negative inside."""
    flat = points[:, 0] + 1j * points[:, 1]
    chord = _PRISM_CHORD * float(np.abs(np.diff(prism.outline.corners)).max())
    ring, (foot, normal) = prism.outline.flattened(chord), prism.outline.nearest(flat)
    size = np.abs(flat - foot)
    inside = shapely.contains_xy(shapely.Polygon(as_rows(ring)), flat.real, flat.imag)
    # Between an arc and its chord, only the arc itself tells the side.
    inside = np.where(size < 2 * chord, ((flat - foot) / normal).real < 0, inside)
    across = np.where(inside, -size, size)
    along = np.maximum(prism.bottom - points[:, 2], points[:, 2] - prism.top)
    outside = np.hypot(np.maximum(across, 0), np.maximum(along, 0))
    return outside + np.minimum(np.maximum(across, along), 0)


def _polygon_distance(polygon: Array, points: Array) -> Array:
    """Signed distance to a polygon, negative inside."""
    x, y = points[:, 0], points[:, 1]
    squared, inside = np.full(len(points), np.inf), np.zeros(len(points), bool)
    for (x0, y0), (x1, y1) in zip(polygon.tolist(), np.roll(polygon, -1, 0).tolist()):
        dx, dy, px, py = x1 - x0, y1 - y0, x - x0, y - y0
        if x0 or x1:  # The axis is no surface.
            share = ((px * dx + py * dy) / (dx * dx + dy * dy)).clip(0, 1)
            squared = np.minimum(squared, (px - share * dx) ** 2 + (py - share * dy) ** 2)
        if dy:
            inside ^= ((y0 > y) != (y1 > y)) & (px < py * dx / dy)
    return np.where(inside, -1, 1) * np.sqrt(squared)
