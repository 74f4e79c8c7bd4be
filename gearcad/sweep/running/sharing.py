"""The turns that share the backlash of a closed loop of meshes best."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.optimize import linprog

from gearcad.geometry.numerics import Array
from gearcad.sweep.running.backlash import Backlash

# What a millimeter off center costs, against one of the tightest mesh's: it only breaks ties.
_CENTERING = 1e-3


def shared_turns(
    backlashes: Sequence[Backlash], levers: Sequence[Mapping[int, float]], count: int
) -> Array:
    """Turns of `count` shafts that give the tightest mesh most backlash, and center the rest.

    `levers` says for each mesh how far one radian of each shaft turns its second part in it.
    """
    moves = np.zeros((len(backlashes), count))
    for row, (backlash, lever) in enumerate(zip(backlashes, levers)):
        moves[row, list(lever)] = backlash.radius * np.array(list(lever.values()))
    middles, spares = np.array([(p.middle * p.radius, p.spare) for p in backlashes]).T
    # Unknown are the turns, each mesh's distance from its middle, and the least spare backlash.
    eye, column = np.eye(len(backlashes)), np.zeros((len(backlashes), 1))
    limits = np.block([[moves, -eye, column], [-moves, -eye, column], [0 * moves, eye, column + 1]])
    costs = np.r_[np.zeros(count), np.full(len(backlashes), _CENTERING), -1]
    scale = 1e3 / max(backlash.radius * backlash.pitch for backlash in backlashes)
    found = linprog(costs, limits, scale * np.r_[middles, -middles, spares], bounds=(None, None))
    return found.x[:count] / scale
