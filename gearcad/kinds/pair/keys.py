"""The keys of a pair's gears and of its load."""

from gearcad.elements.bearings import BearingKeys, Rotation
from gearcad.kinds.pair.clock.keys import ClockGearKeys
from gearcad.rating.load import RatedLoad


class PairGear(BearingKeys, ClockGearKeys):
    """A gear of a pair."""


class PairLoad(Rotation, RatedLoad):
    """What the pinion carries."""
