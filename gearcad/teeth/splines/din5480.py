"""DIN 5480-1:2006. docs/validation/splines.md says where its tables come from."""

from bisect import bisect_left

from gearcad.teeth.splines.designation import Designation, Fit, Side
from gearcad.teeth.splines.sizes import Allowances, Diameters

_DIAMETER_BANDS = (12, 25, 50, 100, 200, 400)
_MODULE_GROUPS = ((0.5, 1.5), (1.75, 4), (5, 10))
# Least form clearance in um, by group and band. The standard has no sizes where it is None.
_FORM_CLEARANCE = (
    (25, 28, 30, 35, 40, None, None),
    (None, 30, 35, 40, 45, 50, None),
    (None, None, 40, 45, 50, 55, 65),
)
# In modules: what the broached basic rack leaves, for sizes that the table lacks.
_RACK_FORM_CLEARANCE = 0.02
# A deviation in um is its letter's tenths of a step. Each band and each group is one step on.
_STEPS = (80, 90, 100, 110, 125, 140, 160, 180, 200)
_TENTHS = {
    "v": 10, "u": 9, "t": 8, "s": 7, "r": 6, "p": 5, "n": 4, "m": 3, "k": 2, "js": 1, "h": 0,
    "g": -1, "f": -2, "e": -3, "d": -4, "c": -6, "b": -8, "a": -10,
    "F": 2, "G": 1, "H": 0, "J": -1, "K": -2, "M": -3,
}  # fmt: skip
# The table rounds its other halves down.
_ROUNDED_UP = {("s", 125): 88}
# In um, from class 5 at the first step. Each class is three places on.
_TOTAL = (
    12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 71, 80, 90, 100, 112, 125, 140,
    160, 180, 200, 224, 250, 280, 320, 360,
)  # fmt: skip
_ACTUAL = (
    8, 9, 10, 11, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 71, 80, 90,
    100, 112, 125, 140, 160, 175, 200, 225,
)  # fmt: skip


def _cell(spline: Designation) -> tuple[int, int] | None:
    """The step and the form clearance of a size that the tables cover."""
    band = bisect_left(_DIAMETER_BANDS, spline.size)
    for group, (low, high) in enumerate(_MODULE_GROUPS):
        if low <= spline.module <= high and (clearance := _FORM_CLEARANCE[group][band]):
            return group + band, clearance
    return None


def diameters(spline: Designation, side: Side) -> Diameters:
    """With the nominal root, which is a broach's."""
    m, size, cell = spline.module, spline.size, _cell(spline)
    clearance = cell[1] / 1e3 if cell else _RACK_FORM_CLEARANCE * m
    outer, inner = size - 0.2 * m, size - 2 * m
    if side == "shaft":
        return Diameters(outer, size - 2.2 * m, inner - 2 * clearance, 0.16 * m)
    return Diameters(inner, size, outer + 2 * clearance, 0.16 * m)


def allowances(spline: Designation, fit: Fit) -> Allowances:
    cell, tenths = _cell(spline), _TENTHS[fit.letter]
    if cell is None:
        return Allowances(None if tenths else 0.0, None, None)
    step, place = _STEPS[cell[0]], cell[0] + 3 * (fit.grade - 5)
    deviation = _ROUNDED_UP.get((fit.letter, step), int(tenths * step / 10))
    return Allowances(deviation / 1e3, (_TOTAL[place] - _ACTUAL[place]) / 1e3, _ACTUAL[place] / 1e3)
