"""The keys of a face drive."""

from copy import copy
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from gearcad import limits
from gearcad.design.keys import Keys
from gearcad.design.pitches import Pitch, module_key
from gearcad.design.quantities import Angle, AnyCase, Count, Length, Number, Stress, key
from gearcad.elements.blank.keys import BoltKeys
from gearcad.elements.blank.seat import ShaftKeys
from gearcad.elements.cylindrical.keys import ALTERNATIVES, GearKeys

_TEETH: dict[str, Any] = {"ge": limits.MIN_TEETH, "le": limits.MAX_TEETH}
_AsList = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])


def _as_on_a_gear(name: str) -> Any:
    """A cylindrical gear's key, with its default, help and bounds."""
    return copy(GearKeys.model_fields[name])


class MemberKeys(BoltKeys, ShaftKeys):
    """The keys that the pinion and the wheel both have."""

    teeth: Count | None = _as_on_a_gear("teeth")
    face_width: Length | None = key(
        None,
        "Along the shaper's axis. Default: the wheel's usable face, and a pinion that covers it.",
        "mm",
        ge=0.001,
    )
    elastic_modulus: Stress = key(
        206_000.0, "Young's modulus, for the contact pressure.", "MPa", ge=100, le=1e6
    )
    poisson_ratio: Number = key(0.3, "For the contact pressure.", ge=0, le=0.5)


class SpurKeys(MemberKeys):
    """The keys of a spur or helical gear."""

    module: Length | None = module_key("Normal, of the shaper and the pinion.")
    transverse_module: Length | None = _as_on_a_gear("transverse_module")
    diametral_pitch: Pitch | None = _as_on_a_gear("diametral_pitch")
    circular_pitch: Length | None = _as_on_a_gear("circular_pitch")
    pressure_angle: Angle = key(20.0, "Of the shaper and the pinion.", "deg", ge=10, le=35)
    helix_angle: Angle = key(
        0.0, "Of the shaper and the pinion; positive is right-handed.", "deg", ge=-45, le=45
    )
    shift: Number = key(
        0.0, "The pinion's profile shift. Default: the shaper's.", "modules", ge=-1, le=1
    )
    addendum: Number = _as_on_a_gear("addendum")
    tip_diameter: Length | None = _as_on_a_gear("tip_diameter")
    dedendum: Number | None = _as_on_a_gear("dedendum")
    root_radius: Number | None = _as_on_a_gear("root_radius")
    thinning: Length = key(0.0, "Taken off the pinion's teeth, in place of backlash.", "mm", ge=0)
    crowning: Length = _as_on_a_gear("crowning")
    tip_relief: Length = _as_on_a_gear("tip_relief")
    tip_relief_length: Length | None = _as_on_a_gear("tip_relief_length")
    tip_chamfer: Length = _as_on_a_gear("tip_chamfer")
    span_teeth: Count | None = _as_on_a_gear("span_teeth")
    ball_diameter: Length | None = _as_on_a_gear("ball_diameter")

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        return self.one_of_each(ALTERNATIVES)

    def _given_of(self, names: Any) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names if self.given(name)}

    def gear_keys(self, **chosen: Any) -> GearKeys:
        """As a cylindrical gear's keys, with `chosen` values for those that were not given."""
        return GearKeys.model_construct(**chosen | self._given_of(GearKeys.model_fields))


class PinionKeys(SpurKeys):
    """The pinion of a face drive."""

    form: Annotated[Literal["spur", "conical"], AnyCase] = key(
        "spur", "A conical pinion is a straight bevel gear, which is not exactly conjugate."
    )


class WheelKeys(MemberKeys):
    """The face gear."""

    inner: Length | None = key(
        None, "L at the inner end of the teeth. Default: just clear of the undercut.", "mm", gt=0
    )
    outer: Length | None = key(
        None, "L at the outer end. Default: where the top land is 0.25 module.", "mm", gt=0
    )
    addendum: Number | None = key(
        None,
        "Height of the top land over the shaper's pitch cylinder. Default: 1 less the shaper's "
        "shift, or as much as clears the pinion.",
        "modules",
        ge=-0.5,
        le=2,
    )
    rim_thickness: Length | None = key(None, "Under the root. Default 2 modules.", "mm", ge=0.001)
    spokes: Count = _as_on_a_gear("spokes")
    spoke_width: Length | None = _as_on_a_gear("spoke_width")
    web_thickness: Length | None = _as_on_a_gear("web_thickness")
    sections: Annotated[tuple[Length, ...], Field(max_length=50), _AsList] = key(
        (), "L of each tooth section in the DXF. Default: both ends and the middle.", "mm"
    )


class ShaperKeys(Keys):
    """The cutter that generates the wheel."""

    teeth: Count | None = key(
        None, "The pinion's for line contact, or 1 to 3 more. Default 2 more.", **_TEETH
    )
    shift: Number | None = key(
        None, "Profile shift. Default: the pinion's.", "modules", ge=-1, le=1
    )
    addendum: Number = key(
        1.25, "Height of the tip over the shifted datum line.", "modules", ge=0.5, le=2
    )
    tip_radius: Number = key(0.0, "Round on the tip's corners; 0 is sharp.", "modules", ge=0, le=1)
