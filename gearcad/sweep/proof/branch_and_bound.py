"""Branch and bound: a cell, of two tree nodes and a span of time, is cleared or else split."""

from dataclasses import dataclass

import numpy as np

from gearcad.geometry.numerics import Array
from gearcad.sweep.proof import gaps
from gearcad.sweep.proof.gaps import Span
from gearcad.sweep.proof.movement import Movement
from gearcad.sweep.proof.obb_tree import COPY, HALVES, MARGIN, OBBTree, units

# A cell's row: its two nodes, the middle and half the length of its span, the second part's extra
# advance and the slack in that, and a tag that its children inherit.
FIRST, SECOND, TIME, HALF, OFFSET, SLACK, TAG = range(7)
_CHUNK = 6_000
_MOST_NEAR_POINTS = 24
# A triangle's corners and the middles of its sides.
_AROUND = np.r_[np.eye(3), (np.eye(3) + np.roll(np.eye(3), 1, 1)) / 2][:, :, None]
# These only steer the splitting. A box's size counts its length and its thickness with these
# weights against its width, and a node is split if it has this share of the other's size.
_LENGTH_WEIGHT, _THICKNESS_WEIGHT, _LIKE_SIZE = 0.05, 8, 0.5


@dataclass(frozen=True)
class Aim:
    """Cells are cleared to `precision` under the least distance known, at first `known`.

    After every `relax_after` cells `precision` doubles, but never so far that a distance of
    `required` is given away. Nothing is split finer than `resolution`, or beyond `most_cells`.
    A `per_triangle` search only tells which of the first tree's triangles may touch the second:
    each tags its cells with its copy's number, from 1, and fails when the flat forms cross.
    """

    known: float
    precision: float
    required: float
    resolution: float
    relax_after: int
    most_cells: int
    per_triangle: bool = False


@dataclass(frozen=True, eq=False)
class NearPoints:
    """Triangles that came near. For both parts: which copy, and seven points, the nearest first."""

    cells: Array
    points: Array
    copies: Array
    distances: Array

    def __len__(self) -> int:
        return len(self.distances)

    def __getitem__(self, rows: Array) -> "NearPoints":
        return NearPoints(
            self.cells[rows], self.points[rows], self.copies[rows], self.distances[rows]
        )

    def joined(self, other: "NearPoints") -> "NearPoints":
        pairs = zip(vars(self).values(), vars(other).values())
        both = NearPoints(*map(np.concatenate, pairs))
        return both[np.argsort(both.distances, kind="stable")[:_MOST_NEAR_POINTS]]


class BranchAndBound:
    """After `run`, `low` is no more than the distance in any cell whose tag has not `failed`.

    A tag fails when its surfaces touch. `exhausted` says that the work ran out first.
    """

    def __init__(self, trees: tuple[OBBTree, OBBTree], movement: Movement, aim: Aim) -> None:
        self._trees, self._movement, self._aim = trees, movement, aim
        self.low, self.nearest, self.cell_count, self.exhausted = np.inf, aim.known, 0, False
        self.failed = np.zeros(1 + aim.per_triangle * trees[0].copies, bool)
        self.near_points = NearPoints(
            np.empty((0, 7)), np.empty((0, 2, 7, 3)), np.empty((0, 2)), np.empty(0)
        )

    def run(self, cells: Array) -> "BranchAndBound":
        stack = [cells]
        while stack:
            cells = stack.pop()
            while stack and len(cells) < _CHUNK // 2:
                cells = np.concatenate([stack.pop(), cells])
            if len(cells) > _CHUNK:
                stack.append(cells[:-_CHUNK])
                cells = cells[-_CHUNK:]
            cells = cells[~self.failed[cells[:, TAG].astype(int)]]
            self.cell_count += len(cells)
            if self.cell_count > self._aim.most_cells:
                self.failed[cells[:, TAG].astype(int)] = self.exhausted = True
            elif len(cells):
                stack.append(self._narrowed(cells))
        return self

    @property
    def _target(self) -> float:
        aim = self._aim
        precision = aim.precision * 2 ** min(self.cell_count // aim.relax_after, 40)
        # What the verdict needs is pursued as long as it can be true.
        needed = aim.required if self.nearest > aim.required else 0.0
        return max(self.nearest - precision, needed, aim.resolution / 100)

    def _posed(self, owner: int, cells: Array, vectors: Array, points: list[int]) -> Array:
        amounts = self._movement.speeds[owner] * cells[:, TIME] + owner * cells[:, OFFSET]
        return self._movement.posed(owner, vectors, points, amounts)

    def _narrowed(self, cells: Array) -> Array:
        """The children of the cells that cannot be cleared yet."""
        nodes = cells[:, :2].T.astype(int)
        boxes = [tree.boxes(own) for tree, own in zip(self._trees, nodes)]
        first, second = (
            self._posed(k, cells, boxes[k].reshape(6, 3, -1)[[0, 1, 2, 3, 5]], [0, 4])
            for k in (0, 1)
        )
        halves = boxes[0][HALVES], boxes[1][HALVES]
        span = Span(cells[:, HALF].copy(), cells[:, SLACK].copy())
        bound, middle = gaps.box_gaps(self._movement, (first, second), halves, span)
        distances = np.sqrt(((first[4] - second[4]) ** 2).sum(0))
        if distances.min() < self.nearest:
            rows = distances.argmin(keepdims=True)
            corner = np.array([[1.0], [0], [0]])
            self._note(cells[rows], (corner, corner), distances[rows])

        leaves = np.array([tree.is_leaf(own) for tree, own in zip(self._trees, nodes)])
        if self._aim.per_triangle:
            cells[leaves[0], TAG] = self._trees[0].triangles(nodes[0][leaves[0]])[COPY]
        sizes = np.array([_size(half) for half in halves]) * ~leaves
        # Time is split late, since each half then has all the nodes to go through again.
        coarseness = np.maximum(self._target - middle, (halves[0][2] + halves[1][2]) / 2) * 5
        finest = np.zeros(len(cells), bool)
        rows = np.flatnonzero(leaves.all(0) & (bound < self._target))
        if len(rows):
            closer, middle[rows], bulges, margin = self._triangle_gaps(cells[rows], span[rows])
            floor = np.maximum(self._aim.resolution, margin / 8)
            bound[rows], sizes[:, rows] = np.maximum(bound[rows], closer), bulges * (bulges > floor)
            coarseness[rows] = sizes[:, rows].sum(0)
            finest[rows] = (coarseness[rows] == 0) & (middle[rows] - closer < floor)
            coarseness[rows[coarseness[rows] == 0]] = -np.inf

        settled = (bound >= self._target) | finest
        self.failed[cells[settled & (bound <= 0), TAG].astype(int)] = True
        self.low = min(self.low, bound[settled & (bound > 0)].min(initial=np.inf))
        in_time = middle - bound > coarseness
        in_space = ~settled & ~in_time
        shorter = self._shorter(cells[~settled & in_time])
        return np.concatenate([shorter, self._smaller(cells[in_space], sizes[:, in_space])])

    def _triangles(self, owner: int, cells: Array) -> tuple[Array, Array]:
        """Corners and any bulges, where the part's fold has them, and the whole rows."""
        tree = self._trees[owner]
        columns = tree.triangles(cells[:, owner].astype(int))
        return columns[: 18 if tree.curved else 9].reshape(-1, 3, len(cells)), columns

    def _triangle_gaps(self, cells: Array, span: Span) -> tuple[Array, Array, Array, Array]:
        """The gap over the span and at its middle, both triangles' bulges, and their margin."""
        (first, a), (second, b) = self._triangles(0, cells), self._triangles(1, cells)
        pair = self._posed(0, cells, first, [0, 1, 2]), self._posed(1, cells, second, [0, 1, 2])
        margin, movement = a[MARGIN] + b[MARGIN], self._movement
        bulges = np.array([gaps.largest_bulge(each) for each in pair])
        found, rows = np.full((2, len(cells)), -np.inf), np.arange(len(cells))
        for mover in (0, 1):
            own = pair[0][..., rows], pair[1][..., rows]
            if self._trees[1 - mover].curved:
                more = gaps.sheet_gaps(movement, mover, own, span[rows])
            else:
                normal = gaps.normal_toward(own[1 - mover], own[mover])
                more = gaps.plane_gaps(movement, mover, own, normal, span[rows])
            found[:, rows] = np.maximum(found[:, rows], more)
            rows = np.flatnonzero(found[0] - margin < self._target)
        if len(rows):
            pair, span = (pair[0][..., rows], pair[1][..., rows]), span[rows]
            weights = gaps.nearest_weights(*pair)
            ends = [gaps.point_on(each[:3], own) for each, own in zip(pair, weights)]
            normal = units(ends[0] - ends[1])
            for mover, way in ((0, normal), (1, -normal)):
                more = gaps.plane_gaps(movement, mover, pair, way, span)
                found[:, rows] = np.maximum(found[:, rows], more)
            a, b = (np.einsum("vcn,cn->vn", each[:3], normal) for each in pair)
            touching = np.flatnonzero((a.min(0) <= b.max(0)) & (found[1, rows] <= 0))
            if len(touching) and bulges.any() and not self._aim.per_triangle:
                own = pair[0][..., touching], pair[1][..., touching]
                touching = touching[gaps.crossing(*own, 1.5 * bulges[:, rows[touching]].sum(0))]
            ends = [gaps.point_on(each, own) for each, own in zip(pair, weights)]
            distances = np.sqrt(((ends[0] - ends[1]) ** 2).sum(0))
            distances[touching] = 0
            self.failed[cells[rows[touching], TAG].astype(int)] = True
            self._note(cells[rows], weights, distances)
        return found[0] - margin, found[1] - margin, bulges, margin

    def _note(self, cells: Array, weights: tuple[Array, Array], distances: Array) -> None:
        rows = np.flatnonzero(distances <= self.nearest)
        if not len(rows) or self._aim.per_triangle:
            return
        # Equal distances are spread out, so that many touching places give different finds.
        rows = np.random.default_rng(0).permutation(rows)
        rows = rows[np.argsort(distances[rows], kind="stable")[:_MOST_NEAR_POINTS]]
        owned = [self._triangles(owner, cells[rows]) for owner in (0, 1)]
        points = [
            [gaps.point_on(each, w) for w in (own[:, rows], *_AROUND.repeat(len(rows), 2))]
            for (each, _), own in zip(owned, weights)
        ]
        copies = np.array([columns[COPY] for _, columns in owned]).T
        found = NearPoints(cells[rows], np.transpose(points, (3, 0, 1, 2)), copies, distances[rows])
        self.near_points = self.near_points.joined(found)
        self.nearest = min(self.nearest, float(distances[rows[0]]))

    def _shorter(self, cells: Array) -> Array:
        """Halves in time, or in the slack where that is the longer way."""
        movement = self._movement
        speed = sum(spin * radius for spin, radius in zip(movement.spins, movement.radii))
        slack = cells[:, SLACK] * movement.radii[1] > cells[:, HALF] * speed / 4
        middle, width = np.where(slack, OFFSET, TIME), np.where(slack, SLACK, HALF)
        rows, later = np.arange(len(cells)), cells.copy()
        later[rows, width] /= 2
        earlier = later.copy()
        earlier[rows, middle] -= later[rows, width]
        later[rows, middle] += later[rows, width]
        return np.concatenate([earlier, later])

    def _smaller(self, cells: Array, sizes: Array) -> Array:
        """The larger node's children, or both nodes' where they are much alike."""
        wanted = (sizes >= _LIKE_SIZE * sizes[::-1]) & (sizes > 0)
        for owner, tree in enumerate(self._trees):
            rows = wanted[owner]
            cells[rows, owner] = tree.children(cells[rows, owner].astype(int))
            siblings = cells[rows]
            siblings[:, owner] += 1
            cells, wanted = np.concatenate([cells, siblings]), np.c_[wanted, wanted[:, rows]]
        return cells


def _size(halves: Array) -> Array:
    width, length = halves[:2].min(0), halves[:2].max(0)
    return width + _LENGTH_WEIGHT * length + _THICKNESS_WEIGHT * halves[2]
