"""DIN 3967 allowances of the normal tooth thickness. Tables are in micrometers."""

import re
from bisect import bisect_left

from gearcad.elements.tolerances.iso286 import Limits

_DIAMETERS = (10, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6300, 10_000)
# How far the upper allowance lies under the nominal thickness, from the tightest letter.
_UPPER = {
    "h": (0,) * 11,
    "g": (5, 7, 9, 12, 17, 22, 30, 41, 56, 75, 100),
    "f": (10, 14, 19, 26, 35, 48, 64, 85, 115, 155, 210),
    "e": (22, 30, 40, 56, 75, 100, 135, 180, 250, 330, 450),
    "d": (33, 44, 60, 80, 110, 145, 200, 270, 360, 480, 640),
    "cd": (40, 54, 70, 95, 130, 175, 240, 320, 430, 580, 780),
    "c": (48, 65, 85, 115, 155, 210, 290, 390, 520, 700, 940),
    "bc": (58, 75, 105, 140, 190, 260, 340, 460, 620, 840, 1150),
    "b": (70, 95, 125, 170, 230, 310, 420, 560, 760, 1020, 1350),
    "ab": (85, 110, 150, 200, 280, 370, 500, 680, 920, 1250, 1650),
    "a": (100, 135, 180, 250, 330, 450, 600, 820, 1100, 1500, 2000),
}
_WIDTHS = {
    21: (3, 5, 6, 8, 10, 12, 16, 20, 25, 30, 40),
    22: (5, 8, 10, 12, 16, 20, 25, 30, 40, 50, 60),
    23: (8, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100),
    24: (12, 20, 25, 30, 40, 50, 60, 80, 100, 130, 160),
    25: (20, 30, 40, 50, 60, 80, 100, 130, 160, 200, 250),
    26: (30, 50, 60, 80, 100, 130, 160, 200, 250, 300, 400),
    27: (50, 80, 100, 130, 160, 200, 250, 300, 400, 500, 600),
    28: (80, 130, 160, 200, 250, 300, 400, 500, 600, 800, 1000),
    29: (130, 200, 250, 300, 400, 500, 600, 800, 1000, 1300, 1600),
    30: (200, 300, 400, 500, 600, 800, 1000, 1300, 1600, 2000, 2400),
}
LETTERS = tuple(_UPPER)
CODE = re.compile(rf"({'|'.join(_UPPER)})(2[1-9]|30)")
# The tables are meant for this module and above.
SMALLEST_MODULE = 0.5


def allowances(code: str, diameter: float, module: float) -> Limits:
    """Upper and lower, in mm, at a reference diameter. Raises ValueError outside the tables."""
    band = bisect_left(_DIAMETERS, diameter - 1e-9)
    if band == len(_DIAMETERS) or module < SMALLEST_MODULE - 1e-9:
        raise ValueError(
            f"DIN 3967 is for modules from {SMALLEST_MODULE:g} and diameters to {_DIAMETERS[-1]} "
            "mm; give two allowances in its place, like [-0.02, -0.04]"
        )
    upper = _UPPER[code[:-2]][band]
    return -upper / 1000 + 0.0, -(upper + _WIDTHS[int(code[-2:])][band]) / 1000
