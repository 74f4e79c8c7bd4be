"""An OBB tree: oriented boxes around ever smaller groups of triangles, built on demand.

At corner weights w, a curved triangle is sum(w_i corner_i) + 4 sum(w_i w_(i+1) bulge_i). The second
sum, its lift, is no longer than 4/3 of the longest bulge, since sum(w_i w_(i+1)) <= 1/3.
"""

from collections.abc import Sequence

import numpy as np

from gearcad.geometry.numerics import Array, ranges
from gearcad.geometry.precision import NEGLIGIBLE, TINY_LENGTH

# A triangle's row: its corners, the bulges of its sides, how far the true surface may lie from it,
# and the number of the copy that it was folded from.
CORNERS, BULGES, MARGIN, COPY, WIDTH = slice(0, 9), slice(9, 18), 18, 19, 20
# A box's row: its center, its axes with the normal last, its half sizes, and a corner in it.
CENTER, AXES, HALVES, SAMPLE = slice(0, 3), slice(3, 12), slice(12, 15), slice(15, 18)
# Thickness costs a box the most, so layers are parted first.
_WEIGHTS = np.array([[1.0], [1], [4]])
_BLOCK = 60_000
# In mm: the shortest vector whose square does not underflow.
_SHORTEST = 1e-150


class _Rows:
    """A table that grows at its end."""

    def __init__(self, rows: Array) -> None:
        self.data, self.size = rows, len(rows)

    def add(self, rows: Array) -> Array:
        start, self.size = self.size, self.size + len(rows)
        if self.size > len(self.data):
            grown = np.empty((self.size * 3 // 2 + 1024, *self.data.shape[1:]), self.data.dtype)
            grown[:start] = self.data[:start]
            self.data = grown
        self.data[start : self.size] = rows
        return np.arange(start, self.size)


class OBBTree:
    """Nodes 0, 1, ... hold the first `counts[0]` rows, the next `counts[1]`, and so on.

    A node of one curved triangle splits too, into the two halves of that triangle.
    """

    def __init__(self, rows: Array, counts: Sequence[int] | Array) -> None:
        self._rows = _Rows(rows)
        self.curved, self.copies = bool(rows[:, BULGES].any()), int(rows[:, COPY].max())
        self._boxes = _Rows(np.empty((0, 18)))
        # Each node's first row, its number of rows, and its first child or 0.
        self._links = _Rows(np.empty((0, 3), np.int64))
        sizes = np.asarray(counts, np.int64)
        self._add_nodes(np.cumsum(sizes) - sizes, sizes)

    def boxes(self, nodes: Array) -> Array:
        """The nodes' boxes as columns."""
        return np.ascontiguousarray(self._boxes.data.take(nodes, 0).T)

    def triangles(self, nodes: Array) -> Array:
        """Each node's first triangle, as columns."""
        return np.ascontiguousarray(self._rows.data.take(self._links.data[nodes, 0], 0).T)

    def is_leaf(self, nodes: Array) -> Array:
        return self._links.data[nodes, 1] == 1

    def children(self, nodes: Array) -> Array:
        """Each node's first child; the second has the next number."""
        new = np.unique(nodes[self._links.data[nodes, 2] == 0])
        counts = self._links.data[new, 1]
        if len(leaves := new[counts == 1]):
            self._halve(leaves)
        groups, blocks = new[counts > 1], np.cumsum(counts[counts > 1]) // _BLOCK
        for block in np.unique(blocks):
            self._divide(groups[blocks == block])
        return self._links.data[nodes, 2]

    def _add_nodes(self, starts: Array, counts: Array) -> Array:
        columns = np.ascontiguousarray(self._rows.data.take(ranges(starts, counts), 0).T)
        self._boxes.add(_boxes_around(columns, counts, self.curved))
        return self._links.add(np.stack([starts, counts, 0 * counts], 1))

    def _divide(self, nodes: Array) -> None:
        """At the mean of whatever varies most: the triangles' place or their length."""
        starts, counts = self._links.data[nodes, :2].T
        places, offsets = ranges(starts, counts), np.cumsum(counts) - counts
        rows = self._rows.data.take(places, 0)
        corners = np.ascontiguousarray(rows[:, CORNERS].T).reshape(3, 3, -1)
        axes = np.repeat(self.boxes(nodes)[AXES], counts, 1).reshape(3, 3, -1)
        local = np.einsum("kcn,vcn->vkn", axes, corners)
        low, high = local.min(0), local.max(0)
        traits = np.concatenate([(low + high) * _WEIGHTS, (high - low) / 2])
        traits -= np.repeat(np.add.reduceat(traits, offsets, 1) / counts, counts, 1)
        chosen = np.add.reduceat(traits * traits, offsets, 1).argmax(0)
        index, group = np.arange(len(places)), np.repeat(np.arange(len(nodes)), counts)
        second = traits[chosen[group], index] > 0
        seconds = np.add.reduceat(second, offsets, dtype=np.int64)
        alike = ((seconds == 0) | (seconds == counts))[group]
        second[alike] = index[alike] % 2 == 1
        seconds = np.add.reduceat(second, offsets, dtype=np.int64)
        self._rows.data[places] = rows[np.argsort(2 * group + second, kind="stable")]
        born = self._add_nodes(
            np.c_[starts, starts + counts - seconds].ravel(),
            np.c_[counts - seconds, seconds].ravel(),
        )
        self._links.data[nodes, 2] = born[::2]

    def _halve(self, leaves: Array) -> None:
        rows = self._rows.data.take(self._links.data[leaves, 0], 0)
        bulges = rows[:, BULGES].reshape(-1, 3, 3)
        places = self._rows.add(halved(rows, (bulges * bulges).sum(2).argmax(1)))
        born = self._add_nodes(places, np.ones(len(places), np.int64))
        self._links.data[leaves, 2] = born[::2]


def halved(rows: Array, sides: Array) -> Array:
    """Each triangle as two, in turn, cut from the middle of a side to the opposite corner."""
    turned = np.arange(len(rows))[:, None], (sides[:, None] + np.arange(3)) % 3
    a, b, c = rows[:, CORNERS].reshape(-1, 3, 3)[turned].swapaxes(0, 1)
    ab, bc, ca = rows[:, BULGES].reshape(-1, 3, 3)[turned].swapaxes(0, 1)
    middle, median, rest = (a + b) / 2 + ab, (bc + ca) / 2 - ab / 4, rows[:, MARGIN:]
    first, second = (a, middle, c, ab / 4, median, ca), (middle, b, c, ab / 4, bc, median)
    return np.hstack([*first, rest, *second, rest]).reshape(-1, WIDTH)


def crossed(a: Array, b: Array) -> Array:
    """Vector products of columns."""
    return np.array(
        [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
    )


def units(vectors: Array) -> Array:
    return vectors / np.maximum(np.sqrt(np.einsum("cn,cn->n", vectors, vectors)), _SHORTEST)


def rise(bulges: Array) -> Array:
    """The most that a triangle stands above its flat form, given the height of each side's bulge.

    Raise negative heights to 0, and the middle one to the greatest, M; m is the least. With w_1 the
    corner between the two sides at M, the lift is 4 m sum(w_i w_(i+1)) + 4 (M - m) w_1 (1 - w_1),
    which is at most 4 m / 3 + (M - m) = M + m / 3.
    """
    up = np.maximum(bulges, 0)
    return up.max(0) + up.min(0) / 3


def _boxes_around(columns: Array, counts: Array, curved: bool) -> Array:
    offsets, corners = np.cumsum(counts) - counts, columns[CORNERS].reshape(3, 3, -1)

    def total(values: Array) -> Array:
        return np.add.reduceat(values, offsets, -1)

    def each(values: Array) -> Array:
        return np.repeat(values, counts, -1)

    vectors = crossed(corners[1] - corners[0], corners[2] - corners[0])
    areas = np.sqrt(np.einsum("cn,cn->n", vectors, vectors)) + TINY_LENGTH
    normal = total(vectors)
    normal[2] += NEGLIGIBLE * total(areas) + TINY_LENGTH
    normal = units(normal)
    helper = np.where(np.abs(normal[2]) < 0.9, np.eye(3)[:, 2:], np.eye(3)[:, :1])
    across = units(crossed(helper, normal))
    plane = np.array([across, crossed(normal, across)])
    origin = total(corners.sum(0) * areas) / (3 * total(areas))
    corners = corners - each(origin)
    # The second moments of the area turn a strip's box along the strip.
    x, y = np.einsum("kcn,vcn->kvn", each(plane), corners)
    xx, xy, yy = (
        total(areas * ((p * q).sum(0) + p.sum(0) * q.sum(0))) for p, q in ((x, x), (x, y), (y, y))
    )
    angle = np.arctan2(2 * xy, xx - yy) / 2
    cos, sin = np.cos(angle), np.sin(angle)
    axes = np.array([cos * plane[0] + sin * plane[1], cos * plane[1] - sin * plane[0], normal])
    own = each(axes)
    local = np.einsum("kcn,vcn->vkn", own, corners)
    low, high = local.min(0) - columns[MARGIN], local.max(0) + columns[MARGIN]
    if curved:
        bulges = np.einsum("kcn,vcn->vkn", own, columns[BULGES].reshape(3, 3, -1))
        low, high = low - rise(-bulges), high + rise(bulges)
    low, high = np.minimum.reduceat(low, offsets, 1), np.maximum.reduceat(high, offsets, 1)
    center = origin + np.einsum("kcn,kn->cn", axes, (low + high) / 2)
    return np.concatenate([center, axes.reshape(9, -1), (high - low) / 2, columns[:3, offsets]]).T
