"""The values that a study lets each variable take."""

from collections.abc import Mapping
from math import floor
from typing import Annotated, Any

from pydantic import BeforeValidator

from gearcad import limits
from gearcad.design.explain import suggestion
from gearcad.design.keys import Keys, canonical_table
from gearcad.design.quantities import key, to_number

MAX_VALUES = 5000
_FORMS = "One value, a list, or { min, max, step }."


def _stepped(table: Mapping[str, Any], unit: str, step: float) -> list[float]:
    given = {name: to_number(value, unit) for name, value in canonical_table(table).items()}
    for name in given.keys() - {"min", "max", "step"}:
        raise ValueError(f"{name} is an unknown key; {suggestion(name, ('min', 'max', 'step'))}")
    if "min" not in given or "max" not in given:
        raise ValueError("a range needs min and max, such as { min = 10, max = 50, step = 1 }")
    low, high, step = given["min"], given["max"], given.get("step", step)
    if low > high or step <= 0:
        raise ValueError("min must not exceed max, and step must be more than 0")
    if high - low >= MAX_VALUES * step:
        raise ValueError(f"the range has over {MAX_VALUES} values; raise step, or narrow it")
    return [low + index * step for index in range(floor((high - low) / step + 1e-9) + 1)]


def _values(low: float, high: float, step: float, unit: str = "", whole: bool = False) -> Any:
    def read(value: Any) -> list[float]:
        if isinstance(value, Mapping):
            value = _stepped(value, unit, step)
        listed = value if isinstance(value, list | tuple | range) else [value]
        if not 1 <= len(listed) <= MAX_VALUES:
            raise ValueError(f"give 1 to {MAX_VALUES} values")
        # Rounded, so that a design file holds the very numbers that were rated.
        numbers = sorted({round(to_number(item, unit), 10) + 0.0 for item in listed})
        if numbers[0] < low or numbers[-1] > high:
            raise ValueError(f"every value must lie from {low:g} to {high:g}; narrow the range")
        if whole and any(number % 1 for number in numbers):
            raise ValueError("every value must be a whole number")
        return numbers

    return BeforeValidator(read)


_Floats = tuple[float, ...]
Teeth = Annotated[tuple[int, ...], _values(5, limits.MAX_TEETH, 1, whole=True)]
_Modules = Annotated[_Floats, _values(limits.MIN_MODULE, limits.MAX_MODULE, 0.1, "mm")]
_FIRST_CHOICE = (1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0)


class Variables(Keys):
    """What the search may choose for a stage."""

    teeth: Teeth = key(tuple(range(17, 41)), f"Of the pinion. {_FORMS} Default 17 to 40.")
    module: _Modules = key(_FIRST_CHOICE, f"{_FORMS} Default: ISO 54's, from 1 to 10.", "mm")
    pressure_angle: Annotated[_Floats, _values(8, 45, 1, "deg")] = key((20.0,), _FORMS, "deg")
    helix_angle: Annotated[_Floats, _values(0, 60, 1, "deg")] = key((0.0,), _FORMS, "deg")
    face_width: Annotated[_Floats, _values(0.01, 10_000, 1, "mm")] = key(
        tuple(float(width) for width in range(5, 101, 5)),
        f"{_FORMS} Default 5 to 100 in steps of 5.",
        "mm",
    )
    shift: Annotated[_Floats, _values(-1.5, 1.5, 0.1)] = key(
        (0.0,), f"Of the pinion; each mate has the opposite. {_FORMS}", "modules"
    )
