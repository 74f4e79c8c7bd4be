"""All of a body's patches as one table of small polynomials, so that any mix evaluates at once."""

from collections.abc import Sequence

import numpy as np

from gearcad.geometry.body import Patch
from gearcad.geometry.numerics import Array, length

# From three evenly spaced values to the coefficients of the parabola through them.
_PARABOLA = np.array([[1.0, 0, 0], [-3, 4, -1], [2, -4, 2]])
_MOST_CELLS = 256


class PatchTable:
    """Biquadratic cells that follow each patch to within `error`."""

    def __init__(self, patches: Sequence[Patch], tolerance: float) -> None:
        tables, errors = zip(*(_cells(patch, tolerance) for patch in patches))
        self.error = float(max(errors))
        self._counts = np.array([table.shape[:2] for table in tables])
        self._starts = np.cumsum(self._counts.prod(1)) - self._counts.prod(1)
        self._cells = np.concatenate([table.reshape(-1, 9, 3) for table in tables])

    def _locate(self, patch: Array, uv: Array) -> tuple[Array, Array, Array, Array]:
        counts = self._counts[patch]
        scaled = uv * counts
        cell = np.minimum(scaled.astype(int), counts - 1)
        cells = self._cells[self._starts[patch] + cell[:, 0] * counts[:, 1] + cell[:, 1]]
        s, t = (scaled - cell).T
        return cells, s, t, counts

    def points(self, patch: Array, uv: Array) -> Array:
        cells, s, t, _ = self._locate(patch, uv)
        ss, tt = s * s, t * t
        powers = np.stack([1 + 0 * s, t, tt, s, s * t, s * tt, ss, ss * t, ss * tt], 1)
        return np.einsum("nk,nki->ni", powers, cells)

    def frames(self, patch: Array, uv: Array) -> tuple[Array, Array, Array]:
        """Points, and their derivatives in u and in v."""
        cells, s, t, counts = self._locate(patch, uv)
        one, zero = np.ones_like(s), np.zeros_like(s)
        ss, tt, st = s * s, t * t, s * t
        rows = [
            [one, t, tt, s, st, s * tt, ss, ss * t, ss * tt],
            [zero, zero, zero, one, t, tt, 2 * s, 2 * st, 2 * s * tt],
            [zero, one, 2 * t, zero, s, 2 * st, zero, ss, 2 * ss * t],
        ]
        result = np.ascontiguousarray(np.array(rows).transpose(2, 0, 1)) @ cells
        return result[:, 0], result[:, 1] * counts[:, :1], result[:, 2] * counts[:, 1:]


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
