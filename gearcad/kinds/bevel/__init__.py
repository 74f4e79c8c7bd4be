"""Straight, zerol and spiral bevel gears."""

from gearcad.kinds.bevel.design import Bevel

__all__ = ["Bevel"]
