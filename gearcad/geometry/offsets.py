"""The path of a round tool beside an outline."""

import numpy as np
import shapely

from gearcad.geometry.arcs import fit_points, joined
from gearcad.geometry.numerics import Array
from gearcad.geometry.outline import Outline, as_rows


def offset(outline: Outline, distance: float, tolerance: float) -> list[Outline]:
    """The path of a round tool beside a closed outline: outside it if `distance` is positive.

    The path cuts across any gap too narrow for the tool, so it may fall into several loops.
    """
    fine = tolerance / 4
    region = shapely.Polygon(as_rows(outline.flattened(fine)))
    steps = int(np.clip(np.pi / 2 / np.sqrt(8 * fine / abs(distance)), 16, 256))
    grown = region.buffer(distance, quad_segs=steps).simplify(fine / 4)
    rings = shapely.get_rings(shapely.get_parts(grown))
    return [_refitted(shapely.get_coordinates(ring)[:-1] @ [1, 1j], tolerance) for ring in rings]


def _refitted(ring: Array, tolerance: float) -> Outline:
    """Arcs through a finely flattened loop, broken at its corners and its straight sides."""
    after = np.roll(ring, -1) - ring
    before = np.roll(after, 1)
    turn = np.angle(after / before)
    longer = np.maximum(np.abs(after), np.abs(before))
    sharp = np.flatnonzero((np.abs(turn) > 0.25) | (np.abs(turn) * longer > 8 * tolerance))
    # On a circle the tangent divides the turn in the ratio of the two chords.
    tangents = before * np.exp(1j * turn * np.abs(before) / (np.abs(before) + np.abs(after)))
    stops = np.union1d(sharp, np.arange(0, len(ring), 256))
    pieces = []
    for start, end in zip(stops, np.append(stops[1:], stops[0] + len(ring))):
        index = np.arange(start, end + 1) % len(ring)
        directions = tangents[index]
        if index[0] in sharp:
            directions[0] = after[index[0]]
        if index[-1] in sharp:
            directions[-1] = before[index[-1]]
        # Arcs are held to the points that they are given, and may swing wide between two.
        gaps, chords = np.arange(1, len(index)), after[index[:-1]]
        points = np.insert(ring[index], gaps, ring[index[:-1]] + chords / 2)
        pieces.append(fit_points(points, np.insert(directions, gaps, chords), 0.7 * tolerance))
    return joined(pieces, closed=True)
