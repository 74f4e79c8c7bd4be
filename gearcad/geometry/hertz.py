"""Elastic contact of two smooth bodies (Hertz; Johnson, Contact Mechanics, chapter 4).

Curvatures are the principal ones of the gap between the bodies, in 1/mm. `modulus` is the contact
modulus E*, whose inverse is the sum of (1 - poisson_ratio^2) / E over both.
"""

from typing import NamedTuple

import numpy as np

from gearcad.geometry.numerics import Real, find_root


class Imprint(NamedTuple):
    """Full length and width of the area in contact, and the pressure at its middle."""

    length: Real
    width: Real
    pressure: Real


def _elliptic(axes: Real) -> tuple[Real, Real]:
    """K and (K - E) / e^2 for an ellipse with this ratio of axes, by Gauss's mean."""
    mean, other, total = np.ones_like(axes), axes, 0.0
    for step in range(10):
        total = total + 2.0**step * ((mean - other) / 2) ** 2
        mean, other = (mean + other) / 2, np.sqrt(mean * other)
    whole = np.pi / (2 * mean)
    return whole, whole * (0.5 + total / np.maximum(1 - axes**2, 1e-300))


def point_contact(least: Real, most: Real, force: float, modulus: float) -> Imprint:
    def miss(log_axes: Real) -> Real:
        whole, difference = _elliptic(np.exp(log_axes))
        return np.log((whole - difference) / difference * least / most) - 2 * log_axes

    axes = np.exp(find_root(miss, -25.0, 0.0))
    long = np.cbrt(3 * force * _elliptic(axes)[1] / (np.pi * modulus * least))
    return Imprint(2 * long, 2 * long * axes, 1.5 * force / (np.pi * long**2 * axes))


def line_contact(length: Real, curvature: Real, force: float, modulus: float) -> Imprint:
    pressure = np.sqrt(force / length * curvature * modulus / np.pi)
    return Imprint(length, 4 * force / (np.pi * length * pressure), pressure)
