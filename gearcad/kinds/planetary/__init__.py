"""Planetary sets: simple, with stepped planets, and with two rings."""

from gearcad.kinds.planetary.design import Planetary

__all__ = ["Planetary"]
