"""The openings between spokes."""

from math import asin, pi, sin, sqrt, tan

import numpy as np

from gearcad.geometry.outline import Outline


def widest_spoke(count: int, outer: float, fillet: float) -> float:
    """The width at which the windows shrink to their corners' radius."""
    return 2 * ((outer - fillet) * sin(pi / count) - fillet)


def windows(count: int, width: float, inner: float, outer: float, fillet: float) -> list[Outline]:
    """Between two radii, with round corners. The first spoke lies on +X."""
    level, half = width / 2 + fillet, pi / count

    def center(radius: float) -> complex:
        return complex(sqrt(radius**2 - level**2), level)

    def mirrored(point: complex) -> complex:
        return complex(np.conj(point) * np.exp(2j * half))

    far, far_angle = center(outer - fillet), asin(level / (outer - fillet))
    # Along the first spoke and around the outer corner, then back along the next spoke.
    corners = [far - 1j * fillet, far * outer / abs(far)]
    sweeps = [pi / 2 + far_angle, 2 * (half - far_angle), pi / 2 + far_angle, 0.0]
    meeting = level / sin(half)
    if meeting < 0.999 * (inner + fillet):
        near, near_angle = center(inner + fillet), asin(level / (inner + fillet))
        corners = [near * inner / abs(near), near - 1j * fillet, *corners]
        sweeps = [pi / 2 - near_angle, 0, *sweeps, pi / 2 - near_angle, 2 * (near_angle - half)]
    else:
        corners = [center(max(meeting, level)) - 1j * fillet, *corners]
        sweeps = [0, *sweeps, pi - 2 * half]
    corners += [mirrored(corner) for corner in reversed(corners)]
    first = Outline(np.array(corners), np.array([tan(sweep / 4) for sweep in sweeps]))
    return [first.placed(2 * half * number) for number in range(count)]
