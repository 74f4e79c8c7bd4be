"""Screw threads by name: their tap drills and their nuts."""

import re
from dataclasses import dataclass

from gearcad.elements.blank.geometry.bores import INCH

# ISO 261 coarse pitch, ISO 2306 tap drill, and the ISO 4032 nut's size across flats and thickness.
_METRIC = {
    1.6: (0.35, 1.25, 3.2, 1.3), 2: (0.4, 1.6, 4, 1.6), 2.5: (0.45, 2.05, 5, 2),
    3: (0.5, 2.5, 5.5, 2.4), 4: (0.7, 3.3, 7, 3.2), 5: (0.8, 4.2, 8, 4.7), 6: (1, 5, 10, 5.2),
    8: (1.25, 6.8, 13, 6.8), 10: (1.5, 8.5, 16, 8.4), 12: (1.75, 10.2, 18, 10.8),
    16: (2, 14, 24, 14.8), 20: (2.5, 17.5, 30, 18),
}  # fmt: skip
# In inches: diameter, tap drill by threads an inch (coarse first), and the hex nut as above.
_UNIFIED = {
    "2": (0.086, {56: 0.07, 64: 0.07}, 3 / 16, 0.066),
    "4": (0.112, {40: 0.089, 48: 0.0935}, 1 / 4, 0.098),
    "5": (0.125, {40: 0.1015, 44: 0.104}, 5 / 16, 0.114),
    "6": (0.138, {32: 0.1065, 40: 0.113}, 5 / 16, 0.114),
    "8": (0.164, {32: 0.136, 36: 0.136}, 11 / 32, 0.13),
    "10": (0.19, {24: 0.1495, 32: 0.159}, 3 / 8, 0.13),
    "1/4": (0.25, {20: 0.201, 28: 0.213}, 7 / 16, 0.226),
    "5/16": (0.3125, {18: 0.257, 24: 0.272}, 1 / 2, 0.273),
    "3/8": (0.375, {16: 0.3125, 24: 0.332}, 9 / 16, 0.337),
    "1/2": (0.5, {13: 0.4219, 20: 0.4531}, 3 / 4, 0.448),
}
_METRIC_NAME = re.compile(r"m(\d{1,2}(?:\.\d)?)(?:[x×](\d(?:\.\d{1,2})?))?")
_UNIFIED_NAME = re.compile(r'(?:#|no\.?)?(\d{1,2}(?:/\d{1,2})?)"?(?:[-x](\d\d))?(un[cf]?)?')


@dataclass(frozen=True)
class Thread:
    name: str
    diameter: float
    tap_drill: float
    nut_width: float
    nut_thickness: float


def read_thread(text: str) -> Thread:
    """Raises ValueError with a message for the user."""
    plain = re.sub(r"\s", "", text).lower().replace(",", ".")
    if (match := _METRIC_NAME.fullmatch(plain)) and (size := float(match[1])) in _METRIC:
        coarse, drill, *nut = _METRIC[size]
        pitch = float(match[2] or coarse)
        if pitch == coarse:
            return Thread(f"M{size:g}", size, drill, *nut)
        if coarse / 4 <= pitch < coarse:
            return Thread(f"M{size:g}x{pitch:g}", size, size - pitch, *nut)
    # A bare number could as well be a metric size.
    elif (match := _UNIFIED_NAME.fullmatch(plain)) and match[1] in _UNIFIED and not plain.isdigit():
        size, drills, *nut = _UNIFIED[match[1]]
        count = int(match[2] or list(drills)[match[3] == "unf"])
        if count in drills:
            name = f"{'#' * match[1].isdigit()}{match[1]}-{count}"
            return Thread(name, *(INCH * each for each in (size, drills[count], *nut)))
    raise ValueError(
        f"{text[:40]!r} is not a thread that gearcad knows; write one from M1.6 to M20, or from "
        '#2-56 to 1/2-13, like "M4", "M6x0.75", "#8-32" or "1/4-20"'
    )


def metric_threads() -> list[Thread]:
    """The coarse ones, largest first."""
    return [read_thread(f"M{size:g}") for size in reversed(_METRIC)]
