"""Following the clearance and the play through time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearcad.geometry.numerics import Array, ranges
from gearcad.sweep.collision import first_contact
from gearcad.sweep.couple import CLEARANCE, Couple, Poses, Seeds

# In modules: seeds this near the best are carried on; a turn this long calls for a new scan; and
# one this short is taken on trust, since the error of its linear estimate is its square
# (but not on the way out of an overlap, where the estimate is a cautious one).
_CARRIED, _LONG_TURN, _SHORT_TURN = 0.03, 0.06, 1e-3
_BLOCK = 64
# Turns toward a contact, and more where a tip slips along a root and allows only short ones.
_MOST_TURNS, _MOST_SLIPS = 10, 60
# An overlap this many modules deep is a wreck, and nothing is learned from measuring it finely.
WRECK = 0.15


@dataclass(frozen=True, eq=False)
class Track:
    """One aim's least value at each time, in millimeters, with the seeds that found it.

    Play is infinite where the second part could turn by a whole pitch untouched.
    """

    aim: int
    times: Array
    values: Array
    seeds: Seeds

    def poses(self, couple: Couple) -> Poses:
        """With the play taken up, if this is a track of play."""
        taken = np.where(np.isfinite(self.values), self.values, 0)
        return Poses(couple, self.times, self.aim * taken / couple.radius)

    def merged(self, other: "Track") -> "Track":
        times = np.r_[self.times, other.times]
        order = np.argsort(times, kind="stable")
        seeds = Seeds.joined(
            [self.seeds, replace(other.seeds, pose=other.seeds.pose + len(self.times))]
        )
        seeds = replace(seeds, pose=np.argsort(order)[seeds.pose])
        return Track(self.aim, times[order], np.r_[self.values, other.values][order], seeds)


def survey(
    couple: Couple,
    times: Array,
    aims: tuple[int, ...],
    done: Callable[[float], None] | None = None,
    collide: bool = False,
) -> list[Track]:
    """Search the whole of both parts at each time. `done` hears what share is finished.

    With `collide`, the triangles are asked first where to look. A long survey ends at a wreck.
    """
    reach, guides = 0.0, Seeds.joined([])
    if collide:
        apart, guides = first_contact(couple, float(times[0]))
        reach = apart + couple.module / 2 * (apart > couple.module / 10)
    whole: list[Track] = []
    for start in range(0, len(times), _BLOCK):
        block = times[start : start + _BLOCK]
        poses = Poses(couple, block)
        seeds = couple.scan(poses, aims, reach)
        if CLEARANCE in aims and not start:
            own = aims.index(CLEARANCE)
            seeds[own] = Seeds.joined([seeds[own], couple.measured(poses, CLEARANCE, guides[:2])])
        starts = [Track(aim, block, np.zeros(len(block)), own) for aim, own in zip(aims, seeds)]
        tracks = _settled(couple, starts)
        whole = [earlier.merged(later) for earlier, later in zip(whole, tracks)] or tracks
        if done:
            done((start + len(block)) / len(times))
        if aims[0] == CLEARANCE and whole[0].values.min() < -WRECK * couple.module:
            break
    return whole


def extended(couple: Couple, tracks: Sequence[Track], times: Array) -> list[Track]:
    """The tracks with more times, searched from the contacts at the known times around each."""
    found = _settled(couple, [_guessed(couple, track, times) for track in tracks], warm=True)
    return [known.merged(more) for known, more in zip(tracks, found)]


def _guessed(couple: Couple, track: Track, times: Array) -> Track:
    carried = track.seeds.leaders(12, _CARRIED * couple.module)
    carried = carried[np.argsort(carried.pose, kind="stable")]
    after = np.searchsorted(track.times, times)
    starts = np.searchsorted(carried.pose, after - 1)
    counts = np.searchsorted(carried.pose, after, side="right") - starts
    rows = ranges(starts, counts)
    known = np.isfinite(track.values)
    guess = np.interp(times, track.times[known], track.values[known]) if known.any() else 0 * times
    poses = Poses(couple, times, track.aim * guess / couple.radius)
    tried = replace(carried[rows], pose=np.repeat(np.arange(len(times)), counts))
    tried = couple.measured(poses, track.aim, tried)
    # Contacts that tie cannot be told apart before they are refined, so take some by each measure.
    tried = tried[(carried.ranks()[rows] < 1) | (tried.ranks() < 3)]
    lost = (counts > 0) & np.isinf(tried.least(len(times)))
    fresh = _scanned(couple, poses, np.full(len(times), track.aim), lost)
    return Track(track.aim, times, guess, Seeds.joined([tried, *fresh]))


def _scanned(couple: Couple, poses: Poses, aims: Array, wanted: Array) -> Iterator[Seeds]:
    """Fresh seeds at the `wanted` poses."""
    for aim in np.unique(aims[wanted]):
        rows = np.flatnonzero(wanted & (aims == aim))
        (fresh,) = couple.scan(Poses(couple, poses.times[rows], poses.turns[rows]), [aim])
        yield replace(fresh, pose=rows[fresh.pose])


def _settled(couple: Couple, guesses: Sequence[Track], warm: bool = False) -> list[Track]:
    """From guesses at the same times, whose seeds were measured with that play taken up.

    All are searched in one batch, since numpy's overhead outweighs the work on one.
    """
    count = len(guesses[0].times)
    values, seeds = _into_contact(
        couple,
        np.repeat([guess.aim for guess in guesses], count),
        np.concatenate([guess.times for guess in guesses]),
        np.concatenate([guess.values for guess in guesses]),
        Seeds.joined(
            [replace(g.seeds, pose=g.seeds.pose + k * count) for k, g in enumerate(guesses)]
        ),
        warm,
    )
    numbers, seeds = seeds.pose // count, replace(seeds, pose=seeds.pose % count)
    return [
        replace(guess, values=own, seeds=seeds[numbers == number])
        for number, (guess, own) in enumerate(zip(guesses, values.reshape(-1, count)))
    ]


def _into_contact(
    couple: Couple, aims: Array, times: Array, play: Array, seeds: Seeds, warm: bool
) -> tuple[Array, Seeds]:
    """Turn the second part until it touches, except at the poses that only ask for clearance."""
    module, play = couple.module, play.copy()
    finished, open_poses, creeping = [], aims != CLEARANCE, np.ones(len(times), bool)
    poses = Poses(couple, times, aims * play / couple.radius)
    for attempt in range(_MOST_SLIPS):
        seeds = couple.refined(poses, aims, seeds, width=0.1 if attempt else 0.5, warm=warm)
        turn = np.where(open_poses, seeds.least(len(times)), 0)
        play += np.clip(turn, -module, module)
        play[~np.isfinite(turn) | (play > couple.pitch)] = np.inf
        # Out of a deep jam no turn leads; the estimate so far says how bad it is.
        open_poses &= (
            (np.maximum(turn, -20 * turn) > _SHORT_TURN * module * (30 if couple.coarse else 1))
            & np.isfinite(play)
            & (play > -WRECK * module)
        )
        creeping &= turn > 0
        open_poses &= creeping | (attempt < _MOST_TURNS - 1)
        finished.append(seeds[~open_poses[seeds.pose]])
        if not open_poses.any():
            break
        poses = Poses(couple, times, aims * np.where(open_poses, play, 0) / couple.radius)
        far = open_poses & (np.abs(turn) > _LONG_TURN * module)
        kept = seeds[(open_poses & ~far)[seeds.pose]].leaders(8, _CARRIED * module)
        kept = couple.measured(poses, aims, kept)
        # A tip that grazes a root stops facing it, while the flanks are still to meet.
        lost = open_poses & ~far & np.isinf(kept.least(len(times)))
        seeds = Seeds.joined([kept, *_scanned(couple, poses, aims, far | lost)])
    # What only ever slipped past has not been shown to hold.
    play[open_poses] = np.inf
    seeds = Seeds.joined(finished)
    return np.where(aims == CLEARANCE, seeds.least(len(times)), play), seeds
