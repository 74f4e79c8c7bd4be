"""How far a gear can turn in its mesh."""

from dataclasses import dataclass, replace

import numpy as np

from gearcad.geometry.numerics import Array
from gearcad.sweep.couple import BACKWARD, CLEARANCE, FORWARD, Couple, Poses
from gearcad.sweep.cycle import Cycle
from gearcad.sweep.running.moments import telling_pitches
from gearcad.sweep.tracking import Track, survey

# In modules: a correction this small ends the search for the middle.
_SETTLED = 1e-3
# From an overlap no deeper than this, the play itself shows the way out.
_SHALLOW = 0.02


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
    pitch, radius = couple.members[1].surface.pitch, couple.radius
    times = cycle.stretch(0, 3)[:3] if couple.rough else cycle.stretch(0, 4)[:4]
    times = cycle.stretch(0, 2)[:2] if couple.coarse else times
    middle, spare = _roomiest(couple, times[:1], pitch), np.inf
    start, widened = middle, False
    for _ in range(2 if couple.coarse else 5):
        turned = couple.turned(middle)
        tracks = survey(turned, times, (FORWARD, BACKWARD))
        slight = (tracks[0].values + tracks[1].values).min() / 8
        further = [] if widened else telling_pitches(turned, cycle, tracks, slight)[:6]
        stretches = [cycle.stretch(each, 3)[:3] for each in further]
        # Where there is little play, a tip that grazes between the positions decides the middle.
        if (
            not widened
            and couple.rough
            and not couple.coarse
            and abs(slight) < _SHALLOW / 8 * couple.module
        ):
            stretches.append(np.setdiff1d(cycle.stretch(0, 9)[:9], times))
        if stretches:
            more = np.concatenate(stretches)
            tracks = [*map(Track.merged, tracks, survey(turned, more, (FORWARD, BACKWARD)))]
            times = np.r_[times, more]
        held, widened = np.isfinite(tracks[0].values + tracks[1].values), True
        if not held.any():
            break
        ahead, behind = (float(track.values[held].min()) for track in tracks)
        middle, spare = middle + (ahead - behind) / 2 / radius, (ahead + behind) / 2
        # From inside a mate's tooth, the way out is only an estimate.
        if min(ahead, behind) >= 0 or abs(ahead - behind) < _SETTLED * couple.module:
            break
    if spare < -_SETTLED * couple.module and not couple.coarse:
        middle = _least_jammed(couple, times[:: len(times) // 8 + 1], [start, middle], pitch)
    return Play(middle, spare, radius, pitch)


def _room(couple: Couple, times: Array, turns: Array, refine: bool) -> Array:
    """The least clearance over the times, at each turn."""
    poses = Poses(couple, np.tile(times, len(turns)), np.repeat(turns, len(times)))
    (seeds,) = couple.scan(poses, [CLEARANCE])
    if refine:
        seeds = couple.refined(poses, CLEARANCE, seeds, rivals=seeds.pose // len(times))
    return seeds.least(len(poses)).reshape(len(turns), -1).min(1)


def _roomiest(couple: Couple, times: Array, pitch: float) -> float:
    """The turn with the most clearance. The play is far narrower than the first steps."""
    best, step, trials = 0.0, pitch / 12, np.arange(-5, 7)
    if _room(couple, times, np.zeros(1), False)[0] > -_SHALLOW * couple.module:
        return best
    for _ in range(2 if couple.coarse else 3):
        turns = best + step * trials
        room = np.minimum(_room(couple, times, turns, False), 0.1 * couple.module)
        room -= 1e-6 * np.abs(turns) * couple.radius
        best, step, trials = float(turns[room.argmax()]), step / 5, np.arange(-4, 5)
        if room.max() > 0:
            break
    return best


def _least_jammed(couple: Couple, times: Array, guesses: list[float], pitch: float) -> float:
    """The middle of the turns that leave the shallowest overlap.

    Turning does not free a tip from a root, so the play's own estimate may lead to a worse jam.
    """
    tolerance, step = _SETTLED * couple.module / 4, _SETTLED * couple.module / couple.radius
    turns = np.array([guesses[1] - step, guesses[1], guesses[1] + step, guesses[0]])
    room = _room(couple, times, turns, True)
    if room[1] > max(room[0], room[2]) + tolerance and room[1] > room[3] - tolerance:
        return guesses[1]
    best, step = float(turns[room.argmax()]), pitch / 50
    for _ in range(5):
        turns = best + step * np.arange(-3, 4)
        room = _room(couple, times, turns, True)
        level = turns[room > room.max() - tolerance]
        best, step = float(level[len(level) // 2]), step / 3.5
        if len(level) > 2:
            break
    return best
