"""How far a disk with clearance turns before it meets the pins."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import pi

import numpy as np

from gearcad.geometry.numerics import TURN, Array
from gearcad.teeth.trochoid.geometry.disk import Trochoid

# Positions of the crank, from one pin to the next.
POSITIONS = 48


@dataclass(frozen=True)
class Play:
    """The `disk` as it is cut, in the pins of `exact`. No small angles are assumed."""

    exact: Trochoid
    disk: Trochoid

    @cached_property
    def _fence(self) -> tuple[Array, Array]:
        """Radii and angles, from tip to root, of the curve that a pin's center cannot cross."""
        fence = replace(self.disk, pin_radius=self.disk.pin_radius - self.exact.pin_radius)
        radius, angle = fence.polar(fence.phase_at(np.linspace(0, 1, 1501)))
        # A pin that is too thick for the root stops on both flanks, where the fence crosses itself.
        if len(past := np.flatnonzero(angle > pi / fence.lobes * (1 + 1e-12))):
            end = past[0] + 1
            radius, angle = radius[:end], angle[:end]
            radius[-1] = np.interp(pi / fence.lobes, angle[-2:], radius[-2:])
            angle[-1] = pi / fence.lobes
        return np.minimum.accumulate(radius), angle

    def turn_to(self, phase: Array) -> Array:
        """The disk's turn onto the pins at these phases; infinite where it passes under one."""
        radius, angle = replace(self.exact, pin_radius=0.0).polar(phase)
        radii, angles = self._fence

        def steady(value: Array) -> Array:
            # The angle grows as a square root at tip and root, and evenly in this measure.
            return np.arccos(np.clip(2 * (value - radii[-1]) / np.ptp(radii) - 1, -1, 1))

        met = np.interp(steady(radius), steady(radii), angles)
        return np.where(radius > radii[0] + 1e-12 * radii[0], np.inf, angle - met)

    @cached_property
    def phases(self) -> Array:
        """Of each pin (columns) at each position (rows). The first row has the crank on a pin."""
        steps = np.arange(self.exact.pins) + np.arange(POSITIONS)[:, None] / POSITIONS
        return (pi - TURN * steps / self.exact.pins) % TURN

    @cached_property
    def turns(self) -> Array:
        """The turn onto each of those pins."""
        return self.turn_to(self.phases)

    @cached_property
    def forward(self) -> Array:
        """At each position, the turn from the middle onto the first pin."""
        return self.turns.min(1)

    @property
    def total(self) -> Array:
        """At each position, from the one stop to the other."""
        return self.forward + np.roll(self.forward[::-1], 1)

    @property
    def radial_gap(self) -> float:
        return self.exact.tip_radius - self.disk.tip_radius

    @property
    def flank_gap(self) -> float:
        """The least turn onto a pin, as a length on the pitch circle."""
        return float(self.forward.min()) * self.exact.pitch_radius
