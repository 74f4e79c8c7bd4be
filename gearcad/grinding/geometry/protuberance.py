"""A hob that finishes the root itself, and leaves stock on the flanks alone."""

from dataclasses import replace
from math import cos, radians, sin

import numpy as np

from gearcad.grinding.geometry.disk import GOUGE_TOLERANCE
from gearcad.grinding.geometry.space import ToothSpace
from gearcad.grinding.geometry.trace import Stretch, Trace

# The most by which the protuberance's own flank leans less than the hob's.
_RAMP = radians(10)


def protuberance_hob(space: ToothSpace, allowance: float, protuberance: float) -> Trace | None:
    """Its flanks leave `allowance`, and its tip stands `protuberance` proud of them."""
    finished, thinner = space.basic_rack(0.0), space.basic_rack(allowance, flanks=True)
    if finished is None or thinner is None:
        return None
    heading = thinner.tangents[0]
    aside = (protuberance - allowance) / -heading.imag
    tip = [
        replace(stretch, points=stretch.points + aside)
        for stretch in finished.half[: space.wall.roles.index("flank")]
    ]
    tip = [run.within(0.0, np.inf) if aside < 0 else run for run in tip if run.points[-1].real > 0]
    if not tip or tip[0].points[0].real < -finished.tolerance:
        return None
    if (start := tip[0].points[0]).real > finished.tolerance:
        tip.insert(0, Stretch.line("root", 1j * start.imag, 1 + 0j, start.real))
    # Where the ramp meets the flank's line; with no protuberance, the tip meets it at once.
    angle = min(_RAMP, float(np.angle(1j * heading)) / 2)
    ramp = Stretch.line(
        "protuberance", tip[-1].points[-1], heading * np.exp(-1j * angle), protuberance / sin(angle)
    )
    joint = ramp.points[-1]
    lead_in = ((thinner.points[0] - joint) / heading).real
    if joint.real >= thinner.half[0].points[-1].real:
        return None
    flanks = [thinner.half[0].within(joint.real, np.inf), *thinner.half[1:]]
    if lead_in > finished.tolerance:
        flanks.insert(0, Stretch.line("flank", joint, heading, lead_in))
    return Trace((*tip, ramp, *flanks), finished.tolerance)


def whole_flank_diameter(space: ToothSpace, hob: Trace) -> float:
    """Above this the hob cuts nowhere into the finished flank."""
    flank, radius = space.flanks.points[..., 1].ravel(), space.reference_radius
    tip = [run.points[:: 1 + len(run.points) // 40] for run in hob.half if run.role != "clearance"]
    points = np.concatenate(tip)[:, None]
    reach = np.sqrt(max(space.tip_radius**2 - space.root_radius**2, 0.0)) + 2 * space.module
    roll = np.linspace(-reach, reach, 1500)
    path = radius - points.imag + 1j * (points.real / cos(space.helix_angle) + roll)
    path = path * np.exp(-1j * roll / radius)
    radii = np.abs(path)
    depth = radii * (np.angle(path) - np.interp(radii, np.abs(flank), np.angle(flank)))
    cuts = (depth > 3 * GOUGE_TOLERANCE * space.module) & (radii < space.tip_radius)
    return 2 * float(radii[cuts].max(initial=abs(flank[0])))
