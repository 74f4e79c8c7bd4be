"""The path by which earlier releases knew `gearcad.rating.equivalent`."""

from gearcad.rating.equivalent import *  # noqa: F403
