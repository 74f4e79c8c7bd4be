"""What a rolling tool leaves behind, in the plane.

A point of the tool cuts at the instant when its normal passes through the pitch point (the law
of gearing; Litvin and Fuentes, Gear Geometry and Applied Theory, chapter 6).
"""

from collections.abc import Callable

import numpy as np

from gearcad.geometry.numerics import Real, find_root


def cut_by_rack(radius: float, along: Real, height: Real, slope: Real) -> tuple[Real, Real]:
    """Radius and angle of the gear point that a rack point cuts.

    The rack rolls on `radius`. Its point lies `along` the pitch line from the gear's +X axis and
    `height` outside it, and its normal there moves `slope` along the line for each unit of height.
    """
    lateral = height * slope
    angle = (along - lateral) / radius + np.arctan2(lateral, radius + height)
    return np.hypot(radius + height, lateral), angle


def cut_by_pinion(
    radius: float, ratio: float, normal: Real, offset: Real, along: Real
) -> tuple[Real, Real]:
    """Radius and angle of the ring point that a point of a pinion cutter cuts.

    The cutter rolls on its `radius` inside a circle `ratio` times as large, and both +X axes pass
    through the pitch point together. The point's normal has the direction `normal` and passes
    the cutter's axis at `offset`, on the clockwise side; the point lies `along` it from there.
    """
    slant = np.arcsin(offset / radius)
    along = along + (ratio - 1) * radius * np.cos(slant)
    angle = (normal - slant) / ratio + slant - np.arctan2(ratio * offset, along)
    return np.hypot(ratio * offset, along), angle


def trim_undercut(
    fillet: Callable[[Real], tuple[Real, Real]],
    flank_angle: Callable[[Real], Real],
    cusp_radius: float,
) -> float:
    """The fillet's parameter where it crosses the flank that it undercuts.

    `fillet(s)` climbs from the root at 0 to the flank's spurious branch at 1. `flank_angle(radius)`
    is the real flank, which begins at `cusp_radius`.
    """

    def excess(s: Real) -> Real:
        radius, angle = fillet(s)
        return angle - flank_angle(np.maximum(radius, cusp_radius))

    start = find_root(lambda s: fillet(s)[0] - cusp_radius, 0.0, 1.0)
    return float(find_root(excess, start, 1.0))
