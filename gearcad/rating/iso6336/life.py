"""Life factors (ISO 6336-2 and -3)."""

import numpy as np

from gearcad.elements.material_table import Curve
from gearcad.geometry.numerics import Real


def life_factor(curve: Curve, cycles: Real, long_life_factor: float) -> tuple[Real, Real]:
    """The factor, and how far it has come from the static strength (0) to the knee (1).

    The factors that hold at the knee fade to their static values by that share, in log-log.
    """
    x, y = np.log([*curve, (1e10, long_life_factor)]).T
    logarithm = np.interp(np.log(cycles), x, y)
    return np.exp(logarithm), 1 - np.maximum(logarithm, 0) / y[0]
