"""The keys of a cluster's gears."""

from gearcad.design.quantities import Angle, key
from gearcad.elements.cylindrical.keys import GearKeys

MAX_GEARS = 12


class ClusterGear(GearKeys):
    """One gear of a cluster. A hub of its own holds the next gear off by its length."""

    angle: Angle = key(
        0.0, "How far its teeth are turned from +X, counterclockwise.", "deg", ge=-360, le=360
    )
