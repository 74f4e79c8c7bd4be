"""The keys of a spline's two parts."""

from gearcad.design.quantities import Length, key
from gearcad.elements.blank.seat import ShaftKeys
from gearcad.elements.cylindrical.keys import RimKeys
from gearcad.teeth.splines.keys import SplineSideKeys


class SideKeys(SplineSideKeys):
    """What both parts have."""

    face_width: Length | None = key(None, "Length of the teeth along the axis.", "mm", ge=0.001)


class SplineShaftKeys(ShaftKeys, SideKeys):
    """The part with external teeth."""


class SplineHubKeys(RimKeys, SideKeys):
    """The part with internal teeth."""
