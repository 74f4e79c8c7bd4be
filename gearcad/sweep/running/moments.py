"""Which pitches of a long cycle to measure the backlash in.

The contacts of the first pitch are tried on every tooth of each gear. A pair of teeth has about the
backlash of the first pair, less what each stands proud, so the extremes cost z1 + z2 and not z1 z2.
"""

import numpy as np

from gearcad.geometry.numerics import Array, length
from gearcad.geometry.transforms import inverse, moved
from gearcad.sweep.cycle import Cycle
from gearcad.sweep.pair import PartPair
from gearcad.sweep.tracking import Track

# In modules: backlash that varies less from pitch to pitch counts as even. Teeth are tried from
# this far off, since from inside a thick one the nearest way out may be its end.
_EVEN, _STAND_OFF = 1e-3, 0.12
_MOST_PITCHES, _BLIND_PITCHES = 250_000, 40
# In modules: contacts this near the best may take over. None closes slower than this cosine.
_RIVAL, _LEAST_FACING = 0.06, 0.3


def telling_pitches(
    pair: PartPair, cycle: Cycle, backlashes: list[Track], slight: float = 0.0
) -> list[int]:
    """Those after the first, from its forward and its backward backlash; none if all are alike.

    Backlash that varies by less than `slight` mm is of no interest.
    """
    if cycle.pitches <= 1 or not all(np.isfinite(track.values).all() for track in backlashes):
        return []
    if cycle.drift or not all(cycle.teeth):
        return list(range(1, min(cycle.pitches, _BLIND_PITCHES)))
    forward, backward = (_predicted(pair, cycle, track) for track in backlashes)
    uneven = max(np.ptp(forward, axis=0).max(), np.ptp(backward, axis=0).max())
    if uneven < max(_EVEN * pair.module, slight):
        return []
    curves = [forward + backward, -forward - backward, forward, -forward, backward, -backward]
    # What a file's triangles alone can explain is worth no more than the least backlash.
    if uneven < 3 * sum(member.surface.tolerance for member in pair.members):
        curves = curves[:1]
    picks = {int(curve.argmin() // curve.shape[1]) for curve in curves}
    return sorted(picks - {0})


def _predicted(pair: PartPair, cycle: Cycle, track: Track) -> Array:
    """The backlash in each pitch (rows), at some of the track's times."""
    poses, seeds = track.poses(pair), track.seeds.leaders(6, _RIVAL * pair.module)
    every = max(len(poses) // 6, 1)
    seeds = seeds[seeds.pose % every == 0]
    places, normals = pair.world_points(poses, seeds), np.empty((len(seeds), 3))
    for owner, member in enumerate(pair.members):
        own, world = seeds.owner != owner, poses.world[owner][seeds.pose]
        slopes = member.surface.slope(moved(inverse(world[own]), places[own]))
        normals[own] = (moved(world[own], slopes) - world[own, :3, 3]) * (1 - 2 * owner)
    second = pair.members[1].placement
    velocities = second.velocity(places)
    closing = np.maximum(np.abs((normals * velocities).sum(1)), _LEAST_FACING * length(velocities))
    pitches, proud = np.arange(min(cycle.pitches, _MOST_PITCHES)), []
    for owner, member in enumerate(pair.members):
        count = len(pitches) if member.placement.slides else min(cycle.teeth[owner], len(pitches))
        times = poses.times[seeds.pose] + cycle.tooth_time * np.arange(count)[:, None]
        points = places + (1 - 2 * owner) * _STAND_OFF * pair.module * normals
        local = moved(
            inverse(member.placement.pose(times, owner * poses.turns[seeds.pose])), points
        )
        gaps = member.surface.near(local.reshape(-1, 3), True).distance.reshape(count, -1)
        proud.append((gaps[0] - gaps) * pair.radius / closing)
    columns = []
    for pose in range(0, len(poses), every):
        own = np.flatnonzero(seeds.pose == pose)
        values = track.values[pose] + seeds.values[own] - seeds.values[own].min(initial=np.inf)
        values = values - sum(each[:, own][pitches % len(each)] for each in proud)
        columns.append(values.min(1) if len(own) else np.full(len(pitches), track.values[pose]))
    return np.array(columns).T
