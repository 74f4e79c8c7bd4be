"""Whether a tooth's tip digs into the real root fillet of its mate."""

import numpy as np

from gearcad.teeth.involute.pair import InvolutePair
from gearcad.teeth.involute.tooth import InvoluteTooth


def fillet_intrusion(
    pair: InvolutePair, index: int, teeth: tuple[InvoluteTooth, InvoluteTooth], gap: float = 0.0
) -> float:
    """How deep the mate's tip corner enters the fillet of gear `index`, with the flanks touching.

    With a `gap` they stand that far apart, along the working circle.
    In millimeters; negative when it stays clear, and -inf when it never comes down that far.
    """
    gear, mate = pair.gears[index], pair.gears[1 - index]
    working, mate_working = (pair.working_diameters[i] for i in (index, 1 - index))
    # The gear's axis is the origin, the pitch point lies on +X, and the mate's axis at `center`.
    center = -pair.center_distance if mate.internal else pair.center_distance
    outward = 1 if pair.second.internal else -1
    tip = mate.active_tip_diameter / 2
    radius, angle = teeth[index].root.fillet.polar(np.linspace(0, 1, 400))
    x = (radius**2 + (center - tip) * (center + tip)) / (2 * center)
    crossed = np.abs(x) < radius
    if not crossed.any():
        return -np.inf
    y = np.sqrt(np.maximum(radius**2 - x**2, 0))
    ratio = mate_working / working
    swing = np.arctan2(y, x) - ratio * np.arctan2(y, outward * (x - center))
    lag = mate.half_angle(mate_working) - teeth[1 - index].corner_angle
    corner = gear.half_angle(working) + ratio * lag - np.abs(swing) + 2 * gap / working
    rise, run = np.gradient(radius), radius * np.gradient(angle)
    depth = (angle - corner) * radius * np.abs(rise) / np.maximum(np.hypot(rise, run), 1e-300)
    inside = crossed & (depth > 0)
    if not inside.any():
        return float(depth[crossed].max())
    # That estimate takes the fillet as straight; measure from its nearest point instead.
    fillet = radius * np.exp(1j * angle)
    path = (radius * np.exp(1j * corner))[inside]
    nearest = np.abs(path[:, None] - fillet).argmin(1)
    along = np.exp(1j * np.angle(np.gradient(fillet)[nearest]))
    return float(np.abs(((path - fillet[nearest]) / along).imag).max())
