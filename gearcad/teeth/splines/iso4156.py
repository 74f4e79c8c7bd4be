"""ISO 4156-1:2005. docs/validation/splines.md says which of it published examples confirm."""

from bisect import bisect_left
from math import ceil, cos, hypot, pi, radians, sin, sqrt, tan

from gearcad.teeth.splines.designation import Designation, Fit, Side
from gearcad.teeth.splines.sizes import Allowances, Diameters

# In modules: twice the shaft's addendum, twice the dedendum, the root radius, the form's depth.
_FORMS = {
    "30P": (1.0, 1.5, 0.2, 0.6),
    "30R": (1.0, 1.8, 0.4, 0.6),
    "37.5": (0.9, 1.4, 0.3, 0.55),
    "45": (0.8, 1.2, 0.25, 0.5),
}
# By class: tolerance units, then the slope and the offset of pitch, profile and helix deviation.
_CLASSES = {
    4: (10, (2.5, 6.3), (1.6, 10), (0.8, 4)),
    5: (16, (3.55, 9), (2.5, 16), (1.0, 5)),
    6: (25, (5.0, 12.5), (4.0, 25), (1.25, 6.3)),
    7: (40, (7.1, 18), (6.3, 40), (2.0, 10)),
}
# ISO 286: the upper deviation in um, for diameters up to each of these.
_BANDS = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500)
_BELOW = {
    "d": (20, 30, 40, 50, 65, 80, 100, 120, 145, 170, 190, 210, 230),
    "e": (14, 20, 25, 32, 40, 50, 60, 72, 85, 100, 110, 125, 135),
    "f": (6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68),
}


def _total_tolerance(spline: Designation, grade: int) -> float | None:
    """In um."""
    diameter, thickness = spline.module * spline.teeth, pi * spline.module / 2
    own, tooth = (0.45 * size ** (1 / 3) + 0.001 * size for size in (diameter, thickness))
    return _CLASSES[grade][0] * (own + 4 * tooth) if diameter <= _BANDS[-1] else None


def diameters(spline: Designation, side: Side, deviation: float) -> Diameters:
    """At the limits of most material. A shaft's `deviation` moves its diameters."""
    m, angle = spline.module, radians(spline.pressure_angle)
    height, depth, radius, form_depth = (m * each for each in _FORMS[spline.form])
    diameter, total = m * spline.teeth, _total_tolerance(spline, 7)
    tolerance = total and total / 1e3 / tan(angle)

    def form(growth: float) -> float:
        roll = diameter * sin(angle) - (2 * form_depth - growth) / sin(angle)
        return hypot(diameter * cos(angle), max(roll, 0.0))

    outer, inner = diameter + height, form(0.0) + 0.2 * m
    if side == "hub":
        return Diameters(inner, diameter + depth, outer + 0.2 * m, radius, tolerance)
    growth = deviation / tan(angle)
    tip, root = outer + min(growth, 0.0), diameter - depth + growth
    return Diameters(tip, root, min(form(growth), inner), radius, tolerance)


def allowances(spline: Designation, fit: Fit, length: float) -> Allowances:
    diameter, total = spline.module * spline.teeth, _total_tolerance(spline, fit.grade)
    if total is None:
        return Allowances(0.0 if fit.letter in "hH" else None, None, None)
    sizes = sqrt(pi * diameter / 2), spline.module + 0.0125 * diameter, sqrt(length)
    errors = (a * size + b for (a, b), size in zip(_CLASSES[fit.grade][1:], sizes))
    effective = 0.6 * hypot(*errors)
    if fit.letter in _BELOW:
        deviation = -_BELOW[fit.letter][bisect_left(_BANDS, round(diameter, 9))]
    else:
        deviation = ceil({"js": 0.5, "k": 1.0}.get(fit.letter, 0.0) * total)
    return Allowances(deviation / 1e3, effective / 1e3, (total - effective) / 1e3)
