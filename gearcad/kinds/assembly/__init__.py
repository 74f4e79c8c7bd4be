"""Gears from any CAD program, each with an axis and a speed, to be swept."""

from gearcad.kinds.assembly.design import Assembly as Assembly
