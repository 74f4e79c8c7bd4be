"""What touches what, as the files have it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from gearcad import meshes
from gearcad.geometry.numerics import Array
from gearcad.geometry.transforms import moved, rotation
from gearcad.kinds.assembly.parts.pieces import Piece
from gearcad.kinds.assembly.placing.gearing import Line
from gearcad.recognize.axes import seen_from
from gearcad.recognize.teeth import is_round
from gearcad.sweep.surfaces.faceted import FacetSurface

# In modules: parts this near are fitted together, and an overlap this deep is no mere fit.
FITTED, SUNK = 0.25, 0.06
_SAMPLES = 1500


@dataclass(frozen=True, eq=False)
class Touch:
    """Each part's points that are near the other, and the least signed distance among them."""

    points: dict[Piece, Array]
    least: float


class Touches:
    """Measures each pair once. `module` sets the scale."""

    def __init__(self, pieces: Sequence[Piece], module: float) -> None:
        self._module = module
        self._surface, self._points = cache(self._surface_of), cache(self._points_of)
        self._touch, self.is_round = cache(self._touch_of), cache(self._round_about)
        self._boxes = {p: (p.facets.vertices.min(0), p.facets.vertices.max(0)) for p in pieces}

    def touch(self, a: Piece, b: Piece) -> Touch | None:
        (low, high), (other_low, other_high) = self._boxes[a], self._boxes[b]
        if max((low - other_high).max(), (other_low - high).max()) > FITTED * self._module:
            return None
        return self._touch(*sorted((a, b), key=id))

    def overlap(self, a: Piece, b: Piece) -> bool:
        return bool((touch := self.touch(a, b)) and touch.least < -SUNK * self._module / 4)

    def _surface_of(self, piece: Piece) -> FacetSurface:
        return FacetSurface(piece.facets, (), self._module)

    def _points_of(self, piece: Piece) -> Array:
        spread, faces = meshes.scattered_on(piece.facets, _SAMPLES)
        return np.r_[piece.facets.vertices, self._surface(piece).points(np.c_[spread, faces])]

    def _touch_of(self, a: Piece, b: Piece) -> Touch | None:
        near, least, reach = {}, np.inf, FITTED * self._module
        for own, other in ((a, b), (b, a)):
            points, (low, high) = self._points(own), self._boxes[other]
            points = points[((points > low - reach) & (points < high + reach)).all(1)]
            points = points[:: len(points) // _SAMPLES + 1]
            gaps = self._surface(other).signed(points) if len(points) else np.empty(0)
            near[own], least = points[gaps < reach], min(least, gaps.min(initial=np.inf))
        return Touch(near, float(least)) if least < reach else None

    def _round_about(self, piece: Piece, line: Line) -> bool:
        return not line.slides and is_round(seen_from(line.frame, piece.facets))

    def interlocks(self, piece: Piece, member: Piece, line: Line) -> bool:
        """Whether moving one against the other, either way, soon drives them into each other."""
        touch = self.touch(piece, member)
        assert touch
        depths = []
        for way in (-1, 1):
            found = [0.0]
            for own, other, sense in ((piece, member, way), (member, piece, -way)):
                for share in (0.4, 1) if len(points := touch.points[own][::3]) else ():
                    if line.slides:
                        trial = points + sense * share * self._module * line.frame[:3, 1]
                    else:
                        turn = rotation(line.frame[:3, 2], 0.3 * sense * share, line.frame[:3, 3])
                        trial = moved(turn, points)
                    found.append(self._surface(other).signed(trial).min())
            depths.append(min(found))
        return max(depths) < min(touch.least, 0) / 2 - SUNK * self._module
