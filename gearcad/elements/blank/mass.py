"""The mass and inertia of a part as it is drawn."""

from collections.abc import Callable

from gearcad.errors import RuleError
from gearcad.geometry.body import Body
from gearcad.geometry.moments import moments
from gearcad.results.common import PartFigures
from gearcad.results.report import Figures


def mass_figures(make_body: Callable[[], Body], density: float) -> Figures:
    """`density` is in kg/m3. A part without a shape has none."""
    try:
        volume, second = moments(make_body())
    except RuleError:
        return {}
    return PartFigures(mass=volume * density * 1e-9, inertia=second * density * 1e-9)
