"""Sharing a sum of profile shifts between two gears."""

from dataclasses import replace
from typing import Literal

import numpy as np

from gearcad.geometry.numerics import find_root
from gearcad.teeth.involute.gear import InvoluteGear
from gearcad.teeth.involute.hobbed import HobbedRoot
from gearcad.teeth.involute.pair import InvolutePair

Share = Literal["equal", "no-undercut", "equal-sliding"]
# In modules: how far a gear is kept from undercut, and from equal shares at the most.
_SPARE, _FARTHEST = 1e-3, 1.0


def first_share(
    rule: Share, first: InvoluteGear, second: InvoluteGear, total: float, distance: float
) -> float:
    """The first gear's shift. Both come unshifted, with the root radius of their tools."""
    if rule == "equal":
        return total / 2
    if rule == "no-undercut":
        least = HobbedRoot(first).least_shift + _SPARE
        most = np.inf if second.internal else total - HobbedRoot(second).least_shift - _SPARE
        # Where both cannot be spared, they are undercut alike.
        return float(np.clip(total / 2, least, most) if least <= most else (least + most) / 2)
    spread = distance - (first.reference_diameter + second.reference_diameter) / 2
    loss = 0.0 if second.internal else max(total * first.module - spread, 0.0)

    def excess(share: float) -> float:
        """Of the sliding at the first's root over that at the second's, as a bounded figure."""
        gears = (
            replace(g, shift=x, tip_diameter=g.tip_diameter + 2 * g.sign * g.module * x - 2 * loss)
            for g, x in ((first, float(share)), (second, total - float(share)))
        )
        pair = InvolutePair(next(gears), next(gears), distance, (0.0, 0.0))
        rolls = [pair.reached_roll(index) for index in (0, 1)]
        own, other = (
            rolls[k] / pair.gears[k].teeth * pair.gears[1 - k].teeth / pair.mate_roll(k, rolls[k])
            for k in (0, 1)
        )
        return float(own - other)

    return float(find_root(excess, total / 2 - _FARTHEST, total / 2 + _FARTHEST))
