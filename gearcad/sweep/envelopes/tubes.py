"""Proving at a glance that two parts cannot touch, however they are turned."""

import numpy as np

from gearcad.geometry.numerics import length
from gearcad.geometry.precision import LAST_DIGITS, TINY
from gearcad.geometry.transforms import inverse
from gearcad.sweep.pair import Member, PartPair


def cylinder_gap(pair: PartPair) -> float:
    """No more than the distance between the tubes that two members sweep.

    One part is above the other, beside it, or inside its bore.
    """
    first, second = pair.members
    if first.placement.slides or second.placement.slides:
        return -np.inf
    return max(_seen_from(first, second), _seen_from(second, first))


def _tube(member: Member) -> tuple[float, float, float, float]:
    seat, (inner, outer, bottom, top) = member.placement.seat, member.surface.tube
    if seat[2, 2] < 1 - LAST_DIGITS:
        reach = float(np.hypot(outer, max(-bottom, top)) + length(seat[:3, 3]))
        return 0.0, reach, -reach, reach
    runout = float(length(seat[:2, 3]))
    return inner - runout, outer + runout, bottom + seat[2, 3], top + seat[2, 3]


def _seen_from(own: Member, other: Member) -> float:
    (inner, outer, bottom, top), (_, radius, *ends) = _tube(own), _tube(other)
    seen = inverse(own.placement.frame) @ other.placement.frame
    start, end = (seen[:3, 3] + z * seen[:3, 2] for z in ends)
    way, lean = (end - start)[:2], radius * length(seen[:2, 2])
    nearest = start[:2] + way * np.clip(-(start[:2] @ way) / (way @ way + TINY), 0, 1)
    beside = length(nearest) - outer - radius
    within = inner - max(length(start[:2]), length(end[:2])) - radius
    low, high = sorted((start[2], end[2]))
    return float(max(beside, within, low - lean - top, bottom - high - lean))
