"""Drawings that any kind can make from its body."""

from collections.abc import Sequence

import numpy as np

from gearcad.geometry.arcs import ARC_TOLERANCE, PlaneCurve, fit_curves, repeated
from gearcad.geometry.body import Body
from gearcad.geometry.outline import Outline
from gearcad.results.documents import PROFILE, Drawing


def transverse_drawing(body: Body, rim_diameter: float | None = None) -> Drawing:
    """The z = 0 section of a cylindrical gear, seen from +Z. A ring gives its `rim_diameter`."""
    band, v = (body.bands[-1], np.ones(1)) if rim_diameter else (body.bands[0], np.zeros(1))

    def side(index: int) -> PlaneCurve:
        return lambda u: band.patches[index].grid(u, v)[:, 0, :2] @ np.array([1, 1j])

    tolerance = ARC_TOLERANCE * body.module
    pitch = fit_curves([side(index) for index in range(len(band.patches))], tolerance)
    layers: dict[str, Sequence[Outline]] = {
        PROFILE: [repeated(pitch, body.teeth)],
        "BORE": [hole.outline for hole in body.holes],
        "RIM": [Outline.circle(rim_diameter)] if rim_diameter else [],
        "CENTER": center_mark(float(np.abs(pitch.corners).min()) / 8),
    }
    sides = {PROFILE: -1 if rim_diameter else 1, "BORE": -1, "RIM": 1}
    return Drawing(layers, sides, tolerance=tolerance)


def axial_drawing(body: Body) -> Drawing:
    """Half the blank's axial section, to be turned about the drawing's Y axis: x is the radius."""
    blank, root = Outline.polygon(body.section("tip")), Outline.polygon(body.section("root"))
    low, high = blank.corners.imag.min() - body.module, blank.corners.imag.max() + body.module
    axis = Outline.polygon(np.array([1j * low, 1j * high]), closed=False)
    return Drawing({PROFILE: [blank], "ROOT": [root], "CENTER": [axis]})


def center_mark(size: float) -> list[Outline]:
    return [Outline.polygon(np.array([-arm, arm]) * size, closed=False) for arm in (1 + 0j, 1j)]
