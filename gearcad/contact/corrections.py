"""The tip relief and the crowning that suit a load."""

from typing import Literal

import numpy as np
from scipy.optimize import minimize

from gearcad.contact.cycle import LoadedMesh
from gearcad.contact.flank import Flank
from gearcad.geometry.numerics import Array, length

Aim = Literal["error", "pressure"]
# The aim that was not asked for counts this much, which settles what the other leaves open.
_OTHER = 0.1
# In modules: less than this cannot be ground.
_LEAST = 4e-4


def _roll_to_tip(flank: Flank, st: Array) -> Array:
    """Along the involute's line of action."""

    def roll(where: Array) -> Array:
        points, normals = flank.points(where)[:, :2], flank.normals(where)[:, :2]
        return np.abs((points * normals).sum(1)) / length(normals)

    return np.abs(roll(np.c_[np.ones(len(st)), st[:, 1]]) - roll(st))


def best_corrections(mesh: LoadedMesh, aim: Aim) -> dict[str, float]:
    """By dotted key, for a mesh that has none. They are tried as more gap at the same spots."""
    gears, flanks, st = [each.gear for each in mesh.gears], mesh.meeting.flanks, mesh.spots.st
    relieved = [k for k in (0, 1) if "tip_relief" in gears[k].corrections]
    crowned = [k for k in (0, 1) if "crowning" in gears[k].corrections][:1]
    rolls = [_roll_to_tip(flanks[k], st[:, k]) for k in relieved]
    bows = [_bow(flanks[k], st[:, k, 1]) for k in crowned]
    # Amounts are counted in the largest lag, and lengths in base pitches.
    scales = np.array(
        [mesh.cycle.lag.max(), np.pi * 0.94 * gears[0].body.module, mesh.cycle.lag.max()]
    )

    def measured(shares: Array) -> Array:
        amount, reach, crowning = shares * scales
        relief = sum(amount * np.maximum(1 - roll / reach, 0) for roll in rolls) + crowning * sum(
            bows
        )
        cycle = mesh.solve(1.0, relief, 2)
        return np.array([np.ptp(cycle.lag), cycle.pressures.max()])

    plain = measured(np.array([0, 1.0, 0]))
    weights = np.array([1, _OTHER] if aim == "error" else [_OTHER / 4, 1]) / np.maximum(
        plain, 1e-12
    )

    def cost(shares: Array) -> float:
        return float(weights @ measured(shares))

    starts = [np.array([a, b, c]) for a in (0.5, 1) for b in (0.2, 0.45, 0.7) for c in (0.05, 0.6)]
    start = min(starts, key=cost)
    options = {
        "maxfev": 70,
        "initial_simplex": start + np.r_[np.zeros((1, 3)), np.diag([0.2, 0.1, 0.2])],
    }
    best = minimize(
        cost, start, method="Nelder-Mead", bounds=[(0, 2.5), (0.1, 1), (0, 4)], options=options
    )
    shares = best.x if best.fun < weights @ plain else np.zeros(3)
    amount, reach, crowning = (
        float(f"{value:.3g}")
        for value in shares * scales * (shares * scales > _LEAST * gears[0].body.module)
    )
    keys = {f"{gears[k].table}.crowning": crowning for k in crowned if crowning}
    for k in relieved if amount else ():
        keys |= {
            f"{gears[k].table}.tip_relief": amount,
            f"{gears[k].table}.tip_relief_length": reach,
        }
    return keys


def _bow(flank: Flank, t: Array) -> Array:
    """The share of the crowning at each t. Each half of a herringbone has its own."""
    spans = flank.teeth.spans
    low, high = spans[flank.teeth.span_of(t)].T if flank.teeth.kinks else (0.0, 1.0)
    return ((2 * t - low - high) / (high - low)) ** 2
