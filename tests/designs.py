"""Small designs that several test files start from."""

from itertools import combinations

import numpy as np
from support import posed_manifolds

from gearcad import Pair, Planetary

NAMES = ("sun", "planet", "ring", "second_planet", "second_ring")


def dotted(keys):
    return {name.replace("__", "."): value for name, value in keys.items()}


def pair(first=20, second=50, **keys):
    wheel = {"teeth": second, "internal": True}
    return Pair(module=1, face_width=4, pinion={"teeth": first}, wheel=wheel).changed(dotted(keys))


def close_pairs(seed, count, difference):
    random = np.random.default_rng(seed)
    for _ in range(count):
        teeth = int(random.integers(28, 45))
        yield pair(
            teeth, teeth + int(random.integers(*difference)), backlash=0.004,
            pinion__shift=random.uniform(-0.1, 0.1), wheel__shift=random.uniform(-0.3, -0.1),
            wheel__addendum=random.uniform(0.6, 0.8), pinion__addendum=random.uniform(0.9, 1.1),
            tip_chamfer=random.choice([0, 0.1]),
        )  # fmt: skip


def planetary(*teeth, **keys):
    tables = {name: {"teeth": count} for name, count in zip(NAMES, teeth or (18, 18, 54)) if count}
    return Planetary(module=1, face_width=3, planets=3, **tables).changed(dotted(keys))


def overlap(design, time=0.3):
    bodies = posed_manifolds(design, time, 4e-3)
    links = {placement.name: placement.joint.name for placement in design.mechanism.placements}
    pairs = ((a, b) for a, b in combinations(bodies, 2) if links[a] != links[b])
    return sum((bodies[first] ^ bodies[second]).volume() for first, second in pairs)
