"""How far a gear can turn in its mesh, and the turns that share all meshes' play best."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linprog

from gearcad.geometry.numerics import Array
from gearcad.sweep.couple import BACKWARD, CLEARANCE, FORWARD, Couple, Poses
from gearcad.sweep.cycle import Cycle
from gearcad.sweep.tracking import survey

# In modules: a correction this small ends the search for the middle.
_SETTLED = 1e-3


@dataclass(frozen=True)
class Play:
    """Turning the second part by `middle` leaves it `spare` mm each way; infinite out of mesh.

    `radius` makes millimeters of its turn, and `pitch` is its turn from tooth to tooth.
    """

    middle: float
    spare: float
    radius: float
    pitch: float

    def after(self, turn: float) -> "Play":
        """The nearest play, once the second part has been turned by that much."""
        middle = self.middle - turn
        return replace(self, middle=middle - self.pitch * round(middle / self.pitch))


def play_of(couple: Couple, cycle: Cycle) -> Play:
    pitch, radius = cycle.rhythms[1].pitch, couple.radius
    middle, spare = _roomiest(couple, pitch), np.inf
    times = np.linspace(0, cycle.period, 4 if cycle.pitches == 1 else 16, endpoint=False)
    for _ in range(4):
        tracks = survey(couple.turned(middle), times, (FORWARD, BACKWARD))
        held = np.isfinite(tracks[0].values + tracks[1].values)
        if not held.any():
            break
        ahead, behind = (float(track.values[held].min()) for track in tracks)
        middle, spare = middle + (ahead - behind) / 2 / radius, (ahead + behind) / 2
        # From inside a mate's tooth, the way out is only an estimate.
        if min(ahead, behind) >= 0 or abs(ahead - behind) < _SETTLED * couple.module:
            break
    return Play(middle, spare, radius, pitch)


def _roomiest(couple: Couple, pitch: float) -> float:
    """The turn with the most clearance. The play is far narrower than the first steps."""
    best, step, trials = 0.0, pitch / 12, np.arange(-5, 7)
    for _ in range(3):
        turns = best + step * trials
        poses = Poses(couple, np.zeros(len(turns)), turns)
        room = couple.scan(poses, [CLEARANCE])[0].least(len(turns))
        room = np.minimum(room, 0.1 * couple.module) - 1e-6 * np.abs(turns) * couple.radius
        best, step, trials = float(turns[room.argmax()]), step / 5, np.arange(-4, 5)
        if room.max() > 0:
            break
    return best


def shared_turns(plays: Sequence[Play], levers: Sequence[Mapping[int, float]], count: int) -> Array:
    """Turns of `count` shafts that leave the tightest mesh the most play, and center the others.

    `levers` says for each mesh how far one radian of each shaft turns its second part in it.
    """
    moves = np.zeros((len(plays), count))
    for row, (play, lever) in enumerate(zip(plays, levers)):
        moves[row, list(lever)] = play.radius * np.array(list(lever.values()))
    middles, spares = np.array([(p.middle * p.radius, p.spare) for p in plays]).T
    # Unknown are the turns, each mesh's distance from its middle, and the least spare play.
    eye, column = np.eye(len(plays)), np.zeros((len(plays), 1))
    limits = np.block([[moves, -eye, column], [-moves, -eye, column], [0 * moves, eye, column + 1]])
    costs = np.r_[np.zeros(count), np.full(len(plays), 1e-3), -1]
    scale = 1e3 / max(play.radius * play.pitch for play in plays)
    found = linprog(costs, limits, scale * np.r_[middles, -middles, spares], bounds=(None, None))
    return found.x[:count] / scale
