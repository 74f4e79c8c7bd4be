"""The path under which pair.py was released."""

from gearcad.sweep.pair import *  # noqa: F403
from gearcad.sweep.pair import PartPair as Couple  # noqa: F401
