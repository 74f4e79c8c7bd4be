"""The keys of a tooth's size, and diametral pitches as catalogs write them."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ModelWrapValidatorHandler, model_validator

from gearcad import limits
from gearcad.design.keys import Keys, canonical_table
from gearcad.design.quantities import key, to_number

_SUFFIX = re.compile(r"\s*(d\.?p\.?|p|1/in)\s*$", re.IGNORECASE)
_TWO = re.compile(r"\s*(\d{1,4}(?:\.\d+)?)\s*/\s*(\d{1,4})\s*(?:dp)?\s*(stub)?\s*", re.IGNORECASE)


def stub_pitches(value: Any) -> tuple[float, float] | None:
    """Those of the size and of the depth, if `value` is written like a stub tooth's "6/8"."""
    if not isinstance(value, str) or not (match := _TWO.fullmatch(value)):
        return None
    size, depth = float(match[1]), float(match[2])
    return (size, depth) if 0 < size < depth and (size > 1 or match[3]) else None


def _pitch(value: Any) -> float:
    if stub := stub_pitches(value):
        raise ValueError(
            f"{value.strip()} names a stub tooth, which this part cannot have; write one number, "
            f"such as {stub[0]:g}"
        )
    return to_number(_SUFFIX.sub("", value) if isinstance(value, str) else value)


Pitch = Annotated[float, BeforeValidator(_pitch)]


def module_key(description: str, default: float | None = None) -> Any:
    return key(default, description, "mm", ge=limits.MIN_MODULE, le=limits.MAX_MODULE)


def pitch_key(description: str) -> Any:
    """A diametral pitch, with the limits of the module."""
    return key(None, description, "1/in", ge=0.127, le=2540)


class StubKeys(Keys):
    """For a table with a pitch and depths: "6/8" is pitch 6 with the depths of pitch 8."""

    @model_validator(mode="wrap")
    @classmethod
    def _stub_depths(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        given = canonical_table(data) if isinstance(data, Mapping) else {}
        if stub := stub_pitches(given.get("diametral_pitch")):
            share = stub[0] / stub[1]
            depths = {"addendum": share} if "tip_diameter" not in given else {}
            data = depths | {"dedendum": 1.25 * share} | given | {"diametral_pitch": stub[0]}
        return handler(data)
