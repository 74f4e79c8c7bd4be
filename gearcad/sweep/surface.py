"""What the sweep asks of a part, whether it is exact or made of triangles."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import igl
import numpy as np
from scipy.spatial import ConvexHull

from gearcad.geometry.numerics import Array, dot, length


@dataclass(frozen=True, eq=False)
class Nearness:
    """For each point: signed distance, the direction in which it grows, and the nearest spot."""

    distance: Array
    normal: Array
    spots: Array


class Probes:
    """Spots spread over a surface, in clusters that can be passed over as a whole.

    One search is started in each `cell`, from its best probe.
    """

    def __init__(self, spots: Array, points: Array, cells: Array, cluster_size: float) -> None:
        clusters = voxels(points, cluster_size)
        order = np.argsort(clusters, kind="stable")
        self.spots, self.points, self.cells = spots[order], points[order], cells[order]
        self.counts = np.bincount(clusters)
        self.starts = np.cumsum(self.counts) - self.counts
        self.centers = np.add.reduceat(self.points, self.starts) / self.counts[:, None]
        spread = length(self.points - np.repeat(self.centers, self.counts, 0))
        self.radii = np.maximum.reduceat(spread, self.starts)


def voxels(points: Array, size: float) -> Array:
    """For each point, a number from 0 that it shares with the others in its box."""
    boxes = np.floor((points - points.min(0)) / size).astype(np.int64)
    return np.unique(np.ravel_multi_index(tuple(boxes.T), boxes.max(0) + 1), return_inverse=True)[1]


class Surface(ABC):
    """A part's boundary in the part's own frame.

    A spot is a row of four numbers that names a point on it; only the surface knows how. Around a
    spot the surface has two coordinates, in which neighboring probes lie about 1 apart.
    """

    vertices: Array
    faces: Array
    module: float
    # How far the surface that is measured may lie from the true one, and the triangles from it.
    tolerance: float
    chord: float
    # A unit vector in the axial section, along the face of the teeth.
    along_face: Array
    has_teeth: bool = True

    @abstractmethod
    def meridian(self, points: Array) -> Array:
        """The two coordinates that the part's motion leaves alone."""

    @abstractmethod
    def silhouette(self) -> Array:
        """Points in those coordinates whose convex hull holds the whole part."""

    @property
    @abstractmethod
    def probes(self) -> Probes: ...

    @property
    @abstractmethod
    def flank_probes(self) -> Probes:
        """A denser set on the flanks alone, for the contact pattern."""

    @abstractmethod
    def points(self, spots: Array) -> Array: ...

    @abstractmethod
    def room(self, spots: Array) -> tuple[Array, Array]:
        """How far back and forward each spot can step in its two coordinates."""

    @abstractmethod
    def stepped(self, spots: Array, steps: Array) -> Array: ...

    @abstractmethod
    def near(self, points: Array, meshing: bool) -> Nearness:
        """When `meshing`, depth inside a tooth is measured to its flank, never to its end face."""

    @abstractmethod
    def role(self, spot: Array, reach: float) -> str:
        """flank, tip, fillet, root or blank; a flank within `reach` of its tip counts as tip."""

    @abstractmethod
    def face_ends(self) -> tuple[float, float]:
        """Where the teeth begin and end, measured along `along_face`."""

    def is_spot(self, spots: Array) -> Array:
        """Which of the spots that `near` gave can start a search."""
        return np.ones(len(spots), bool)

    def bound(self, points: Array) -> Array:
        """No more than the distance to the part, however it is turned."""
        section = self.meridian(points)
        r, z = section[..., 0], section[..., 1]
        bound = np.full(r.shape, -np.inf)
        for a, b, c in self._hull:
            np.maximum(bound, a * r + b * z + c, out=bound)
        return bound

    def nearest_facets(self, points: Array) -> tuple[Array, Array, Array]:
        """For each point the nearest triangle, the foot on it, and the foot's corner weights."""
        _, face, foot = self._tree.squared_distance(self.vertices, self.faces, points)
        return face, foot, self.corner_weights(face, foot)

    def corner_weights(self, face: Array, foot: Array) -> Array:
        first, second, third = self.vertices.take(self.faces.take(face, 0).T, 0)
        a, b, p = second - first, third - first, foot - first
        aa, ab, bb, pa, pb = dot(a, a), dot(a, b), dot(b, b), dot(p, a), dot(p, b)
        area = np.maximum(aa * bb - ab * ab, 1e-300)
        s, t = np.clip((bb * pa - ab * pb) / area, 0, 1), np.clip((aa * pb - ab * pa) / area, 0, 1)
        return np.array([1 - s - t, s, t]).T

    @cached_property
    def _tree(self) -> igl.AABB:
        tree = igl.AABB()
        tree.init(self.vertices, self.faces)
        return tree

    @cached_property
    def _hull(self) -> Array:
        """The hull's longest sides, and a box for whatever they leave open."""
        section = self.silhouette()
        hull = ConvexHull(section, qhull_options="QJ")
        sides = length(np.diff(section[hull.simplices], axis=1)[:, 0])
        normals = hull.equations[np.argsort(-sides)[:12], :2]
        normals = np.unique(np.r_[normals, np.eye(2), -np.eye(2)].round(4), axis=0)
        normals /= length(normals)[:, None]
        return np.c_[normals, -(section @ normals.T).max(0)]
