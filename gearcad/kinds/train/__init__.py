"""Stages of spur or helical gears on parallel shafts."""

from gearcad.kinds.train.design import Train

__all__ = ["Train"]
