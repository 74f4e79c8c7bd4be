"""The keys of a spline."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, model_validator

from gearcad.design.keys import Keys
from gearcad.design.quantities import Length, Number, Shorthand, Text, key
from gearcad.teeth.splines.designation import read_designation


def _readable(text: str) -> str:
    read_designation(text)
    return text


Designated = Annotated[Text, AfterValidator(_readable)]


class SplineSideKeys(Keys):
    """What may be said of a spline's shaft or hub beside its designation."""

    ball_diameter: Length | None = key(None, "Pin to measure the size over or between.", "mm", gt=0)
    tip_diameter: Length | None = key(None, "In place of the standard's.", "mm", gt=0)
    root_diameter: Length | None = key(None, "In place of the standard's.", "mm", gt=0)
    root_radius: Number | None = key(
        None, "Of the fillet. Default: the standard's, or what fits.", "modules", ge=0, le=2
    )
    deviation: Length | None = key(
        None, "Added to a shaft's tooth or a hub's space, in place of the fit's letter.", "mm"
    )
    effective_tolerance: Length | None = key(
        None, "What form errors may take up, in place of the fit's class.", "mm", ge=0
    )
    actual_tolerance: Length | None = key(
        None, "How far the measured size may vary, in place of the fit's class.", "mm", ge=0
    )


class SplineBoreKeys(SplineSideKeys):
    """A splined bore."""

    designation: Designated = key(..., 'A hub\'s, such as "DIN 5480 N25x1.25x18x9H".')

    @model_validator(mode="after")
    def _names_a_hub(self) -> "SplineBoreKeys":
        if "hub" not in read_designation(self.designation).fits:
            raise ValueError("this designates a shaft; write N or INT, and a fit such as 9H or 5H")
        return self


# For a key that takes a designation alone, or a table with it.
BoreSpline = Annotated[
    SplineBoreKeys | None, BeforeValidator(Shorthand("string", lambda text: {"designation": text}))
]
