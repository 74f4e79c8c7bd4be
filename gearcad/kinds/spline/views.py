"""The plot of a spline."""

from collections.abc import Iterable
from math import pi

import numpy as np

from gearcad.results.documents import Plot, Series
from gearcad.teeth.splines.member import Member


def profile_plot(members: Iterable[Member]) -> Plot:
    """Three teeth of each part, with +X pointing up."""
    series = []
    for member in members:
        gear, u = member.gear, np.linspace(0, 1, 16)
        pitch = np.concatenate([curve.points(u) for curve in member.tooth.profile])
        numbers = np.arange(-1.5, 2) if gear.internal else np.arange(-1, 2)
        points = (np.exp(2j * pi * numbers / gear.teeth)[:, None] * pitch).ravel()
        series.append(Series(member.part, -points.imag, points.real))
    arc = gear.reference_diameter / 2 * np.exp(1j * np.linspace(-3, 3, 60) * pi / gear.teeth)
    series.append(Series("reference circle", -arc.imag, arc.real, "dashed"))
    return Plot("Profile", "mm", "mm", series, equal_axes=True)
