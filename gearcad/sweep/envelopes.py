"""Proving that two parts cannot touch, however they are turned."""

import numpy as np

from gearcad.geometry.numerics import TURN, length
from gearcad.geometry.transforms import inverse, moved
from gearcad.sweep.couple import Couple, ranges
from gearcad.sweep.exact import ExactSurface


def envelope_gap(couple: Couple) -> float:
    """No more than the distance between the volumes that two members sweep."""
    runout = sum(length(member.placement.seat[:2, 3]) for member in couple.members)
    gap = _between_cylinders(couple) - runout
    return float(gap if gap > 1e-6 * couple.module else _probed(couple) - 2 * runout)


def _between_cylinders(couple: Couple) -> float:
    """On parallel axes: one part is above the other, beside it, or inside its bore."""
    first, second = (member.placement for member in couple.members)
    seen = inverse(first.frame) @ second.frame
    if first.slides or second.slides or abs(seen[2, 2]) < 1 - 1e-15:
        return -np.inf
    own, other = (m.surface.silhouette() + [0, m.placement.seat[2, 3]] for m in couple.members)
    other = other * [1, seen[2, 2]] + [0, seen[2, 3]]
    (inner, bottom), (outer, top) = own.min(0), own.max(0)
    (other_inner, other_bottom), (other_outer, other_top) = other.min(0), other.max(0)
    apart = length(seen[:2, 3])
    radial = apart - outer - other_outer, inner - apart - other_outer, other_inner - apart - outer
    gap = max(*radial, bottom - other_top, other_bottom - top)
    return gap - sum(member.surface.tolerance for member in couple.members)


def _probed(couple: Couple) -> float:
    gaps = []
    for owner, member in enumerate(couple.members):
        other, probes, own = couple.members[1 - owner], member.surface.probes, member.placement
        # Equal teeth stand in for each other; any other part has to be turned all the way round.
        regular = isinstance(member.surface, ExactSurface) and not own.seat[:2, 3].any()
        turns = np.linspace(0, TURN, 1 if regular or not own.speed else 73)
        stepped_over = 1e-3 * length(probes.points[:, :2]).max() * (len(turns) > 1)
        for matrix in inverse(other.placement.pose()) @ own.pose(0.0, turns):
            bounds = other.surface.bound(moved(matrix, probes.centers))
            near = bounds - probes.radii <= bounds.min() + probes.radii.max()
            points = probes.points[ranges(probes.starts[near], probes.counts[near])]
            gaps.append(other.surface.bound(moved(matrix, points)).min() - stepped_over)
    # The allowance is for what lies between the probes, and between the teeth.
    return float(min(gaps) - couple.module / 2)
