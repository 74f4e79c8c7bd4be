"""Plots and tables of clock teeth in action."""

from collections.abc import Sequence
from math import pi

import numpy as np

from gearcad.geometry.numerics import Array
from gearcad.results.documents import Plot, Series, Table
from gearcad.teeth.clock.action import POSITIONS, Action
from gearcad.teeth.clock.tooth import ClockTooth


def _teeth(tooth: ClockTooth, turn: float) -> Array:
    pitch = np.concatenate([curve.points(np.linspace(0, 1, 24)) for curve in tooth.profile])
    numbers = np.arange(tooth.teeth) - tooth.teeth // 2 if tooth.teeth < 13 else np.arange(-3, 4)
    return (np.exp(1j * (turn + 2 * pi * numbers / tooth.teeth))[:, None] * pitch).ravel()


def mesh_plot(action: Action, names: Sequence[str], runs: bool) -> Plot:
    """With the driver below, and the play split equally."""
    follower = _teeth(action.follower, pi + pi / action.follower.teeth) + action.center_distance
    curves = [_teeth(action.driver, 0.0), follower]
    series = [Series(name, -z.imag, z.real) for name, z in zip(names, curves)]
    if runs:
        path = action.contacts[::6]
        series.append(Series("path of contact", -path.imag, path.real, "dots"))
    return Plot(f"Mesh: {' and '.join(names)}", "mm", "mm", series, equal_axes=True)


def action_table(action: Action, friction: float) -> Table:
    """While one tooth passes, from where it is centered on the line of centers."""
    return Table(
        {
            "driver_angle": (np.arange(POSITIONS) + 0.5) * 360 / action.driver.teeth / POSITIONS,
            "lead": action.lead - action.lead.mean(),
            "backlash": action.backlash,
            "torque_share": action.torques(friction),
            "torque_share_without_friction": action.torques(0.0),
        }
    )


def torque_plot(action: Action, friction: float) -> Plot:
    angles = action_table(action, friction).columns["driver_angle"]
    series = [
        Series(f"friction {friction:g}", angles, action.torques(friction)),
        Series("no friction", angles, action.torques(0.0), "dashed"),
    ]
    return Plot("Torque through one pitch", "turn of the driver, deg", "share passed on", series)
