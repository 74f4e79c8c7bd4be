"""Where circles about the Z axis enter and leave a solid."""

from dataclasses import dataclass

import numpy as np

from gearcad.geometry.body import Facets
from gearcad.geometry.numerics import TURN, Array
from gearcad.geometry.precision import ROUNDOFF, TINY

# How sharply the crossings must keep a period: 1 is perfect, and 0 is no period at all.
_COHERENT = 0.7
_BLOCK = 64
# In pitches: a step this near the median is a usual one, and this near one pitch an even one.
_USUAL_STEP, _EVEN_STEP = 0.25, 0.012
# A period needs these shares of usual steps and of entries in step; the rest may be defects.
_MOSTLY_USUAL, _MOSTLY_IN_STEP = 0.6, 0.7


@dataclass(frozen=True, eq=False)
class Crossings:
    """Rising angles at which a circle, run counterclockwise, enters and leaves the material."""

    entries: Array
    exits: Array

    @property
    def share(self) -> float:
        """Of the circle that is solid; 0 without crossings."""
        return float((self.exits.sum() - self.entries.sum()) % TURN / TURN)

    def in_step(self, period: int) -> int:
        """How many entries keep step with `period` to the turn; 0 unless most do."""
        if not len(self.entries):
            return 0
        beats = np.exp(1j * period * self.entries)
        mean = beats.mean()
        if abs(mean) < _COHERENT:
            return 0
        kept = self.entries[np.abs(np.angle(beats / mean)) < 1]
        return len(np.unique(np.round((period * kept - np.angle(mean)) / TURN) % period))

    def period(self, most: int = 20_000) -> int:
        """How many like pieces would fill the turn, up to `most`, or 0."""
        if len(self.entries) < 3:
            return 0
        steps = np.diff(self.entries, append=self.entries[0] + TURN)
        usual = (
            np.abs(steps / max(np.sort(steps)[(len(steps) - 1) // 2], ROUNDOFF) - 1) < _USUAL_STEP
        )
        if usual.mean() < _MOSTLY_USUAL:
            return 0
        count = round(TURN / steps[usual].mean())
        present = self.in_step(count) if 3 <= count <= most else 0
        return count if present >= max(3, _MOSTLY_IN_STEP * len(self.entries)) else 0

    def evenness(self, period: int) -> float:
        """The share of the steps from piece to piece that are one pitch, to 1 % of it."""
        steps = np.r_[np.diff(self.entries), np.diff(self.exits)] * period / TURN
        return float(np.count_nonzero(np.abs(steps - 1) < _EVEN_STEP) / max(len(steps), 1))

    def harmonic(self, periods: Array) -> Array:
        """Of the solid share, for each period. Stray crossings close together hardly change it."""
        start, end = (
            np.exp(1j * np.multiply.outer(periods, a)) for a in (self.entries, self.exits)
        )
        return (end.sum(-1) - start.sum(-1)) / (1j * periods)

    def phase(self, period: int) -> float:
        """The angle of the middle of a solid piece."""
        start, end = (np.exp(1j * period * each).mean() for each in (self.entries, self.exits))
        return float((np.angle(start) + np.angle(end / start) % TURN / 2) / period)


def radii(corners: Array) -> tuple[Array, Array]:
    """The least and the greatest distance from 0 of triangles with complex corners (3, n)."""
    sides = np.roll(corners, -1, 0) - corners
    products = corners.conj() * sides
    along = -products.real / (sides.real**2 + sides.imag**2 + TINY)
    inner = np.abs(corners + along.clip(0, 1) * sides).min(0)
    inner[(products.imag > 0).all(0) | (products.imag < 0).all(0)] = 0
    return inner, np.abs(corners).max(0)


class Circles:
    def __init__(self, facets: Facets) -> None:
        corners = facets.vertices[facets.faces.T]
        self._flat, self._z = corners[..., 0] + 1j * corners[..., 1], corners[..., 2]
        self.bottoms, self.tops = self._z.min(0), self._z.max(0)
        self.inners, self.outers = radii(self._flat)
        # Neighbors in this order lie at like radii, so a circle need look at few blocks.
        order = np.argsort((self.inners + self.outers) * np.where(self.tops > self.bottoms, 1, -1))
        self._blocks = np.r_[order, np.full(-len(order) % _BLOCK, -1)].reshape(-1, _BLOCK)
        limits = np.array([self.inners, self.bottoms, -self.outers, -self.tops])
        self._limits = np.c_[limits, np.full(4, np.inf)][:, self._blocks]
        self._spans = self._limits.min(2)

    def _meeting(self, radius: float, bottom: float, top: float) -> Array:
        """The triangles that reach this radius, between those heights."""
        wanted = np.array([radius, top, -radius, np.nextafter(-bottom, -np.inf)])
        blocks = np.flatnonzero((self._spans <= wanted[:, None]).all(0))
        return self._blocks[blocks][(self._limits[:, blocks] <= wanted[:, None, None]).all(0)]

    def at(self, ring: Array) -> Crossings:
        """For the circle of (radius, z)."""
        radius, z = ring
        rows = self._meeting(radius, z, z)
        flat, heights, each = self._flat[:, rows], self._z[:, rows] - z, np.arange(len(rows))
        above, ends = heights > 0, []
        following = above[[1, 2, 0]]
        # From where the outline goes down to where it comes up, the material lies to the left.
        for side in ((above & ~following).argmax(0), (~above & following).argmax(0)):
            start, end = (side, each), ((side + 1) % 3, each)
            share = heights[start] / (heights[start] - heights[end])
            ends.append(flat[start] + share * (flat[end] - flat[start]))
        way = ends[1] - ends[0]
        size = np.abs(way) ** 2 + TINY
        middle = -(ends[0] * way.conj()).real / size
        square = (radius**2 - np.abs(ends[0] + middle * way) ** 2) / size
        inside = [np.abs(end) < radius for end in ends]
        through = ~inside[0] & ~inside[1] & (square > 0) & (middle > 0) & (middle < 1)
        half = np.sqrt(np.maximum(square, 0))
        entries = (ends[0] + (middle + half) * way)[(inside[0] & ~inside[1]) | through]
        exits = (ends[0] + (middle - half) * way)[(~inside[0] & inside[1]) | through]
        return Crossings(np.sort(np.angle(entries)), np.sort(np.angle(exits)))

    def share(self, ring: Array) -> float:
        """Of that circle that is solid."""
        if len((found := self.at(ring)).entries):
            return found.share
        # A ray along +Z leaves the solid once more than it enters.
        rows = self._meeting(ring[0], ring[1], 1e300)
        flat = self._flat[:, rows] - ring[0] * np.exp(0.7391j)
        weights = np.roll((flat.conj() * np.roll(flat, -1, 0)).imag, -1, 0)
        ways = (weights > 0).all(0).astype(int) - (weights < 0).all(0)
        above = ways * (weights * (self._z[:, rows] - ring[1])).sum(0) > 0
        return float(ways[above].sum() > 0)
