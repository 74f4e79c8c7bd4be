"""A cycloid reducer with every size decided."""

from dataclasses import dataclass
from functools import cached_property
from math import pi

import numpy as np

from gearcad.geometry.numerics import TURN, Array
from gearcad.teeth.trochoid.geometry.disk import Trochoid
from gearcad.teeth.trochoid.geometry.play import Play
from gearcad.teeth.trochoid.geometry.ring import Ring


@dataclass(frozen=True)
class Coupling:
    """The output pins, on a circle of `radius`, and the holes in which they run."""

    pins: int
    radius: float
    pin_diameter: float
    clearance: float
    eccentricity: float

    @property
    def hole_diameter(self) -> float:
        return self.pin_diameter + 2 * self.eccentricity + self.clearance

    @property
    def spacing(self) -> float:
        return 2 * self.radius * np.sin(pi / self.pins)

    def centers(self, turn: float = 0.0) -> Array:
        return self.radius * np.exp(1j * (turn + TURN * np.arange(self.pins) / self.pins))

    def turn_to(self, angle: Array) -> Array:
        """The output's turn until a pin at `angle` from the line of centers meets its hole."""
        # The pin's center runs on its circle, and stays within `room` of the hole's center.
        hole = self.radius + self.eccentricity * np.exp(-1j * angle)
        room = self.eccentricity + self.clearance / 2
        cosine = (self.radius**2 + np.abs(hole) ** 2 - room**2) / (2 * self.radius * np.abs(hole))
        return np.angle(hole) + np.arccos(np.clip(cosine, -1, 1))

    def angles(self, positions: Array) -> Array:
        """Of each pin (columns) from the line of centers, at these shares of their pitch."""
        return TURN * (np.arange(self.pins) + positions[:, None]) / self.pins

    @property
    def play(self) -> float:
        """The greatest total turn of the output against one disk."""
        angles = self.angles(np.arange(48) / 48)
        return float((self.turn_to(angles).min(1) + self.turn_to(-angles).min(1)).max())


@dataclass(frozen=True)
class Reducer:
    """The first disk runs up from z = 0, with its cam toward +X."""

    disk: Trochoid
    ring: Ring
    coupling: Coupling
    disks: int
    face_width: float
    gap: float
    bore: float
    rim_diameter: float

    @property
    def exact(self) -> Trochoid:
        return self.ring.exact

    @cached_property
    def play(self) -> Play:
        return Play(self.exact, self.disk)

    @property
    def names(self) -> list[str]:
        return [f"disk_{k + 1}" for k in range(self.disks)] if self.disks > 1 else ["disk"]

    @property
    def height(self) -> float:
        """Over all the disks."""
        return self.level(self.disks) - self.gap

    def level(self, number: int) -> float:
        return number * (self.face_width + self.gap)

    def cam_center(self, number: int) -> complex:
        return self.disk.eccentricity * complex(np.exp(1j * TURN * number / self.disks))

    def hole_angle(self, number: int) -> float:
        """From a lobe to a hole. A cam that leads turns its disk back, and the holes must stay."""
        return TURN * number / self.disks / self.disk.lobes
