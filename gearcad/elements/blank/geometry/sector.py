"""Some of a gear's teeth, closed around the bore."""

from cmath import phase, rect
from dataclasses import replace
from math import acos, pi

import numpy as np

from gearcad.geometry.body import Band, Body, Patch
from gearcad.geometry.numerics import TURN, Array, between

# A closure's arc is cut into patches of this angle at the most.
_ARC = TURN / 4


def sector_of(body: Body, teeth: int, back_radius: float) -> Body:
    """`teeth` of them, centered on +X. Straight sides lead to a cylinder of `back_radius`."""
    turn = -(teeth - 1) / 2 * body.pitch
    outline = [
        _closed(item.moved(turn), teeth * body.pitch, back_radius)
        if isinstance(item, Band)
        else item
        for item in body.outline
    ]
    return replace(body, teeth=teeth, full_teeth=body.teeth, outline=tuple(outline))


def _closed(band: Band, span: float, back: float) -> Band:
    """The closure is drawn for a first root point on +X, and turns with that point."""
    root = float(np.hypot(*band.root_point(0.0)[:2]))
    # Tangent to the cylinder where there is room. A side never leaves the wedge of missing teeth.
    lead = min(acos(back / root), (TURN - span) / 3)
    start, end = span + lead, TURN - lead
    steps = np.linspace(start, end, int(np.ceil((end - start) / _ARC)) + 1)

    def patch(first: complex, last: complex, arc: bool = False) -> Patch:
        def grid(u: Array, v: Array) -> Array:
            x, y, z = band.patches[0].grid(np.zeros(1), v)[0].T
            sweep = (phase(last) - phase(first)) % (2 * pi)
            plan = first * np.exp(1j * sweep * u) if arc else between(first, last, u)
            points = plan[:, None] * (x + 1j * y) / root
            return np.stack(np.broadcast_arrays(points.real, points.imag, z), -1)

        return Patch("blank", grid)

    arcs = (patch(rect(back, a), rect(back, b), True) for a, b in zip(steps, steps[1:]))
    sides = patch(rect(root, span), rect(back, start)), patch(rect(back, end), root)
    return replace(band, closure=(sides[0], *arcs, sides[1]))
