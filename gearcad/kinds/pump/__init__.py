"""Continuous-contact helical pump gears."""

from gearcad.kinds.pump.design import Pump

__all__ = ["Pump"]
