"""Blanks, hubs and shafts that stand in each other's way."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import NamedTuple

import numpy as np

from gearcad.geometry.body import Band, Body
from gearcad.geometry.numerics import TURN, Array, cylindrical
from gearcad.geometry.outline import Outline, as_rows
from gearcad.geometry.transforms import inverse, moved
from gearcad.kinematics.mechanism import Mechanism
from gearcad.results.report import Finding


class Tube(NamedTuple):
    """What a gear, hub or shaft sweeps about an axis that is parallel to Z.

    By default it is solid and endless.
    """

    center: complex
    outer: float
    inner: float = -inf
    bottom: float = -inf
    top: float = inf

    def overlap(self, other: "Tube") -> float:
        """How far the two must part, along their axes or across, to clear each other."""
        distance = abs(self.center - other.center)
        return min(
            min(self.top, other.top) - max(self.bottom, other.bottom),
            self.outer + other.outer - distance,
            distance + other.outer - self.inner,
            distance + self.outer - other.inner,
        )


def hub_findings(bodies: Mapping[str, Body], mechanism: Mechanism) -> Iterator[Finding]:
    """Between the two parts of each mesh, whose axes may stand at any angle."""
    pairs = ((mechanism[each.first], mechanism[each.second]) for each in mechanism.engagements)
    for first, second in {(a.part, b.part): (a, b) for a, b in pairs}.values():
        for own, mate in ((first, second), (second, first)):
            body, other = bodies.get(own.part), bodies.get(mate.part)
            # A sector does not sweep the whole of its circle.
            if not (body and other and other.bands) or other.full_teeth:
                continue
            if len(points := _turned_points(body)):
                seen = other.meridian(moved(inverse(mate.pose()) @ own.pose(), points)) @ [1, 1j]
                depth = _depth(seen, other.section("tip"), touch := 1e-3 * body.module)
                if depth > touch:
                    message = (
                        f"its hub or blank reaches {depth:.3f} mm into the {mate.part}; reduce "
                        f"hub_diameter, or the face_width of the {mate.part}"
                    )
                    yield Finding("hub_clearance", "error", own.part, message, -depth)
                elif depth > -touch:
                    message = (
                        f"its hub rubs on the side of the {mate.part}; reduce hub_diameter, or "
                        f"make the {mate.part} narrower"
                    )
                    yield Finding("hub_clearance", "warning", own.part, message, 0.0)


def _depth(points: Array, section: Array, reach: float) -> float:
    """Of the deepest point in a section. Negative outside, and exact there only within `reach`."""
    rows = as_rows(points)
    near = points[((rows > section.min(0) - reach) & (rows < section.max(0) + reach)).all(1)]
    if not len(near):
        return -np.inf
    swept = Outline.polygon(section)
    apart = np.abs(swept.nearest(near)[0] - near)
    return float(np.where(swept.holds(near), apart, -apart).max())


def _turned_points(body: Body) -> Array:
    """On each cylinder of the blank that faces outward."""
    sections = [
        np.linspace(before, after, 12)
        for piece in body.pieces
        for before, after in piece.joints()
        if not (isinstance(before, Band) or isinstance(after, Band))
        and before[0] == after[0] > 0
        and after[1] > before[1]
    ]
    radius, z = np.concatenate([np.empty((0, 2)), *sections]).T
    return cylindrical(radius, np.linspace(0, TURN, 360, endpoint=False)[:, None], z).reshape(-1, 3)
