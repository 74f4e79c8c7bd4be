"""The keys of crossed helical gears and of their load."""

from pydantic import field_validator

from gearcad.design.load import Load
from gearcad.design.quantities import Angle, key
from gearcad.elements.bearings import BearingKeys, Rotation
from gearcad.elements.cylindrical.keys import GearKeys

STEEPEST_HELIX = 80


class CrossedGear(BearingKeys, GearKeys):
    """One of two crossed helical gears."""

    helix_angle: Angle = key(
        0.0,
        "This gear's own; positive is right-handed. Left out, it is solved from shaft_angle.",
        "deg",
        ge=-STEEPEST_HELIX,
        le=STEEPEST_HELIX,
    )

    @field_validator("sector_teeth")
    @classmethod
    def _whole(cls, _: int | None) -> None:
        raise ValueError("crossed gears must be whole; remove this key")


class CrossedLoad(Rotation, Load):
    """What the pinion carries."""
