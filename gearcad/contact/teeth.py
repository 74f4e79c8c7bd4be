"""One tooth as sections along its face, in the coordinates (radius, z, angle)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearcad.geometry.body import Band, Body, Patch
from gearcad.geometry.numerics import Array, cylindrical

_POINTS = 500


def in_space(points: Array) -> Array:
    return cylindrical(points[..., 0], points[..., 2], points[..., 1])


@dataclass(frozen=True, eq=False)
class Side:
    """From the middle of the root up to the end of the flank, which begins at point `foot`."""

    points: Array
    foot: int


class Teeth:
    """t runs from 0 to 1 along the face. Side 1 faces counterclockwise, and side -1 clockwise."""

    def __init__(self, body: Body) -> None:
        self.body = body
        ends = np.array([[body.corner_at(band, v) for v in (0, 1)] for band in body.bands])
        self.start, self.along = ends[0, 0], ends[-1, 1] - ends[0, 0]
        self.spans = ((ends - self.start) @ self.along / (self.along @ self.along)).round(9)
        self.width = float(np.hypot(*self.along))
        v = np.linspace(0, 1, 33)
        roots = np.concatenate([band.patches[0].grid(np.zeros(1), v)[0] for band in body.bands])
        self._twist = np.unwrap(np.arctan2(roots[:, 1], roots[:, 0])).reshape(-1, len(v))

    @property
    def kinks(self) -> list[int]:
        """The spans at whose start the hand reverses, or a gap ends."""
        turns, spans = self._twist[:, -1] - self._twist[:, 0], self.spans
        return [
            k
            for k in range(1, len(spans))
            if turns[k] * turns[k - 1] < 0 or spans[k, 0] > spans[k - 1, 1]
        ]

    def span_of(self, t: Array) -> Array:
        return np.searchsorted((self.spans[1:, 0] + self.spans[:-1, 1]) / 2, t)

    def holds(self, t: Array) -> Array:
        """Whether there are teeth, which in a herringbone's gap there are not."""
        low, high = np.moveaxis(self.spans[self.span_of(t)], -1, 0)
        return (low <= t) & (t <= high)

    def sides(self, t: Array, side: int, span: int | None = None) -> list[Side]:
        """For rising values of t."""
        spans = self.span_of(t) if span is None else np.full(len(t), span)
        return [each for k in np.unique(spans) for each in self._sides(k, t[spans == k], side)]

    def _sides(self, span: int, t: Array, side: int) -> Iterator[Side]:
        band, (low, high) = self.body.bands[span], self.spans[span]
        v = ((t - low) / (high - low)).clip(0, 1)
        near = np.interp(v, np.linspace(0, 1, 33), self._twist[span]) + self.body.pitch / 2
        pieces, foot = [], 0
        for patch, first, last, turn in self._pieces(band, side):
            x, y, z = np.moveaxis(patch.grid(np.linspace(first, last, _POINTS), v), -1, 0)
            angle = near + np.angle((x + 1j * y) * np.exp(-1j * near)) + turn
            pieces.append(np.stack([np.hypot(x, y), z, angle], -1))
            foot += _POINTS * (patch.role != "flank")
        return (Side(points, foot) for points in np.concatenate(pieces).swapaxes(0, 1))

    def _pieces(self, band: Band, side: int) -> Iterator[tuple[Patch, float, float, float]]:
        """Each patch from the root up, with its range of u and a turn that brings it beside."""
        top = next(index for index, patch in enumerate(band.patches) if patch.role == "tip")
        if (root := band.patches[-1]).role == "root":
            yield (root, 0.5, 0.0, 0.0) if side > 0 else (root, 0.5, 1.0, -self.body.pitch)
        for patch in band.patches[:top:-1] if side > 0 else band.patches[:top]:
            if patch.role in ("fillet", "flank"):
                yield (patch, 1.0, 0.0, 0.0) if side > 0 else (patch, 0.0, 1.0, 0.0)


def at_heights(points: Array, shares: Array) -> Array:
    """Points of a side at shares of its height, which is measured in the axial section."""
    chord = points[-1, :2] - points[0, :2]
    heights = np.maximum.accumulate((points[:, :2] - points[0, :2]) @ chord / (chord @ chord))
    return np.stack([np.interp(shares, heights, values) for values in points.T], -1)
