"""The `[mounting]` table."""

from math import radians
from typing import Annotated, Any

from pydantic import BeforeValidator

from gearcad.design.keys import Keys
from gearcad.design.quantities import Angle, Length, Text, key
from gearcad.kinematics.mounting import Misalignment


def _two_names(value: Any) -> Any:
    names = [name.strip() for name in value.split(",")] if isinstance(value, str) else value
    if not isinstance(names, list | tuple) or len(names) != 2:
        raise ValueError('name two gears that mesh, such as ["pinion", "wheel"]')
    return names


class Mounting(Keys):
    """Errors in the position of the second gear of a mesh, after the teeth are cut."""

    mesh: Annotated[tuple[Text, Text], BeforeValidator(_two_names)] | None = key(
        None, "Two gears that mesh; the second is displaced. Default: the first mesh."
    )
    center_distance_error: Length = key(
        0.0, "Added to the center distance; on crossing axes, the offset between them.", "mm"
    )
    axial_error: Length = key(0.0, "Shift along the second gear's own +Z axis.", "mm")
    shaft_angle_error: Angle = key(
        0.0, "Tilt within the plane of both axes; it opens the shaft angle.", "deg", ge=-20, le=20
    )
    skew_error: Angle = key(0.0, "Tilt out of the plane of parallel axes.", "deg", ge=-20, le=20)
    eccentricity: Length = key(0.0, "Distance of the teeth's center from the shaft's.", "mm", ge=0)

    def misalignment(self) -> Misalignment:
        return Misalignment(
            self.center_distance_error,
            self.axial_error,
            radians(self.shaft_angle_error),
            radians(self.skew_error),
            self.eccentricity,
        )
