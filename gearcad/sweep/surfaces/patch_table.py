"""All of a body's patches as one table of small polynomials, so that any mix evaluates at once."""

from collections.abc import Sequence

import numpy as np

from gearcad.geometry.body import Patch
from gearcad.geometry.numerics import Array, cross, dot, length, unit
from gearcad.geometry.precision import ROUNDOFF

# From three evenly spaced values to the coefficients of the parabola through them.
_PARABOLA = np.array([[1.0, 0, 0], [-3, 4, -1], [2, -4, 2]])
_MOST_CELLS = 256
_LONGEST_STEP = 0.15
# In a patch's parameters: a step this short leaves nothing undone, and a point that moves at under
# this share of the patch's speed stands still.
_SHORT_STEP, _STILL = 2e-3, 0.01


class PatchTable:
    """Biquadratic cells that follow each patch to within `error`."""

    def __init__(self, patches: Sequence[Patch], tolerance: float) -> None:
        tables, errors = zip(*(_cells(patch, tolerance) for patch in patches))
        self.error = float(max(errors))
        self._counts = np.array([table.shape[:2] for table in tables])
        self._starts = np.cumsum(self._counts.prod(1)) - self._counts.prod(1)
        # Indexed by the powers of u and v, the coordinate and the cell: long rows compute fastest.
        cells = np.concatenate([table.reshape(-1, 3, 3, 3) for table in tables])
        self._cells = np.ascontiguousarray(np.moveaxis(cells, 0, -1))
        speeds = [length(table[:, :, 1, 0]).max() * len(table) for table in tables]
        self._slowest, self._settled = (_STILL * np.array(speeds)) ** 2, 1e6 * tolerance**2

    def _locate(self, patch: Array, uv: Array) -> tuple[Array, Array, Array, Array]:
        counts = self._counts.T.take(patch, 1)
        scaled = uv.T * counts
        cell = np.minimum(scaled.astype(int), counts - 1)
        cells = self._cells.take(self._starts[patch] + cell[0] * counts[1] + cell[1], -1)
        s, t = np.ascontiguousarray(scaled - cell)
        return cells, s, t, counts

    def points(self, patch: Array, uv: Array) -> Array:
        cells, s, t, _ = self._locate(patch, uv)
        a, b, c = cells[:, 0] + t * (cells[:, 1] + t * cells[:, 2])
        return (a + s * (b + s * c)).T

    def project(self, patch: Array, uv: Array, points: Array) -> tuple[Array, Array, Array, Array]:
        """The foot of each point on its patch, by Newton's method from `uv`.

        Returns its parameters, the offset from it, the normal, and which edges stopped it.
        """
        uv, offsets, normals = uv.copy("F"), *np.empty((2, 3, len(uv))).swapaxes(1, 2)
        blocked, rows = np.zeros(uv.shape, bool, "F"), np.arange(len(uv))
        for _ in range(8):
            own, start = patch[rows], uv.T.take(rows, 1).T
            at, du, dv, bend = self._frames(own, start)
            # An involute stands still at its base circle, and a patch where it shrinks to a point.
            still = np.flatnonzero(dot(du, du) < self._slowest[own])
            if len(still):
                inward = np.clip(start[still], 0.02, 0.98)
                du[still] = self._frames(own[still], inward)[1]
            offset, normal = points.T.take(rows, 1).T - at, unit(cross(du, dv))
            uu, uw, ww = dot(du, du), dot(du, dv), dot(dv, dv)
            # Off a curved profile the foot moves slower or faster than the point does.
            stiffer = -dot(offset, normal) * dot(bend, normal)
            uu = uu + np.maximum(stiffer, -0.7 * (uu - uw**2 / ww)) + ROUNDOFF * ww
            pull = np.array([dot(offset, du), dot(offset, dv)])
            free, pull = ((pull * [ww, uu] - pull[::-1] * uw) / (uu * ww - uw**2)).T, pull.T
            step = _within_patch(free, pull, start, uu, uw, ww)
            stopped = step != free
            step /= np.maximum(np.maximum(*np.abs(step).T) / _LONGEST_STEP, 1)[:, None]
            moved = start + step
            uv[rows] = moved = np.where(
                moved < ROUNDOFF, 0, np.where(moved > 1 - ROUNDOFF, 1, moved)
            )
            way = step[:, :1] * du + step[:, 1:] * dv
            offsets[rows], normals[rows] = offset - way, normal
            blocked[rows] = stopped & ((moved == 0) | (moved == 1))
            # What a step leaves undone is of the order of its square.
            rows = rows[(dot(way, way) > self._settled) | (np.abs(step[:, 0]) > _SHORT_STEP)]
            if not len(rows):
                break
        return uv, offsets, normals, blocked

    def _frames(self, patch: Array, uv: Array) -> tuple[Array, Array, Array, Array]:
        """Points, their derivatives in u and in v, and the second derivative in u."""
        cells, s, t, (across, along) = self._locate(patch, uv)
        bend = t * cells[:, 2]
        slope = cells[:, 1] + bend
        a, b, c = cells[:, 0] + t * slope
        d, e, f = slope + bend
        return (
            (a + s * (b + s * c)).T,
            ((b + 2 * s * c) * across).T,
            ((d + s * (e + s * f)) * along).T,
            (c * (2 * across**2)).T,
        )


def _within_patch(free: Array, pull: Array, uv: Array, uu: Array, uw: Array, ww: Array) -> Array:
    """The step that comes nearest without leaving the unit square."""
    step, outside = free.copy("K"), np.abs(uv + free - 0.5) > 0.5
    rows = np.flatnonzero(outside[:, 0] | outside[:, 1])
    if not len(rows):
        return step
    low, high, pull = -uv[rows], 1 - uv[rows], pull[rows]
    uu, uw, ww = uu[rows], uw[rows], ww[rows]
    a, b = np.clip(free[rows], low, high).T
    b_after_a = np.clip((pull[:, 1] - uw * a) / ww, low[:, 1], high[:, 1])
    a_after_b = np.clip((pull[:, 0] - uw * b) / uu, low[:, 0], high[:, 0])
    costs = [
        s * (uu * s - 2 * pull[:, 0]) + t * (ww * t - 2 * pull[:, 1]) + 2 * uw * s * t
        for s, t in ((a, b_after_a), (a_after_b, b))
    ]
    step[rows] = np.where(costs[0] <= costs[1], [a, b_after_a], [a_after_b, b]).T
    return step


def _cells(patch: Patch, tolerance: float) -> tuple[Array, float]:
    counts = [4, 2]
    while True:
        grid = patch.grid(*(np.linspace(0, 1, 2 * count + 1) for count in counts))
        # A parabola through three of four points strays by 1/15 of their third difference.
        errors = [length(np.diff(grid, 3, axis)).max() / 15 for axis in (0, 1)]
        wanted = [
            min(int(np.ceil(1.1 * n * np.cbrt(error / tolerance))), _MOST_CELLS)
            if error > tolerance
            else n
            for n, error in zip(counts, errors)
        ]
        if wanted == counts:
            windows = np.lib.stride_tricks.sliding_window_view(grid, (3, 3), (0, 1))[::2, ::2]
            return np.moveaxis(_PARABOLA @ windows @ _PARABOLA.T, 2, -1), sum(errors)
        counts = wanted
