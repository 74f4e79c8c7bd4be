"""Which row of teeth on each of two parts is the one that the other reaches."""

from itertools import product

import numpy as np

from gearcad.geometry.numerics import TURN, cylindrical
from gearcad.geometry.transforms import inverse, moved
from gearcad.importing.recognize.teeth import row_gap
from gearcad.sweep.pair import Member


def facing_members(first: Member, second: Member) -> tuple[float, tuple[Member, Member]]:
    """The two, each as its row that comes nearest to the other's, and the gap between those rows.

    The gap is negative where they overlap, and infinite if a part has no teeth to be found.
    """
    choices = [[Member(row, m.placement) for row in m.surface.rows()] for m in (first, second)]
    gaps = {(a, b): min(_gap(a, b), _gap(b, a)) for a, b in product(*choices)}
    best = min(gaps, key=gaps.__getitem__)
    return gaps[best], best


def _gap(own: Member, other: Member) -> float:
    row, mate = own.surface.toothing, other.surface.toothing
    if row is None:
        return np.inf
    across = inverse(other.placement.pose()) @ own.placement.pose()
    if mate is None:
        ring = cylindrical(row.middle[0], np.linspace(0, TURN, 90), row.middle[1])
        return float(other.surface.bound(moved(across, ring)).min()) + 1e6 * row.module
    # Of two rows that both reach, the one with the mate's pitch is meant.
    return row_gap(row, mate, across)[0] + (0 if row.fits(mate) else row.height / 4)
