"""The curve that a ring of pins leaves on a disk with one lobe fewer (Colbourne 1975)."""

from dataclasses import dataclass, replace
from math import asinh, pi, sqrt

import numpy as np

from gearcad.geometry.numerics import Array, Real
from gearcad.geometry.profile import Curve, Profile


@dataclass(frozen=True)
class Trochoid:
    """`pins` of `pin_radius` on a circle of `radius`, whose center is `eccentricity` away.

    A `phase` runs from 0 at the tip of the lobe on +X to pi at the root after it. The pin that
    touches there stands pi - phase from the line of centers.
    """

    pins: int
    radius: float
    eccentricity: float
    pin_radius: float

    @property
    def lobes(self) -> int:
        return self.pins - 1

    @property
    def module(self) -> float:
        return 2 * self.eccentricity

    @property
    def shortening(self) -> float:
        """K: the ring's pitch radius over its pin circle's. At 1 the pins' path has cusps."""
        return self.eccentricity * self.pins / self.radius

    @property
    def pitch_radius(self) -> float:
        """Of the disk."""
        return self.eccentricity * self.lobes

    @property
    def tip_radius(self) -> float:
        return self.radius + self.eccentricity - self.pin_radius

    @property
    def root_radius(self) -> float:
        return self.tip_radius - self.module

    @property
    def reach(self) -> float:
        """How far the tips come from the ring's axis."""
        return self.tip_radius + self.eccentricity

    @property
    def largest_pin_radius(self) -> float:
        """The least convex radius of the path of the pins' centers. A larger pin undercuts."""
        n, k = self.pins, self.shortening
        if k > (n - 2) / (2 * n - 1):
            return self.radius * sqrt(27 * max(1 - k * k, 0) * (n - 1) / (n + 1) ** 3)
        return self.radius * (1 + k) ** 2 / (n * k + 1)

    @property
    def sharpest_radius(self) -> float:
        return self.largest_pin_radius - self.pin_radius

    @property
    def hollow_radius(self) -> float:
        """At the bottom of a root, which is the largest cutter that fits. Infinite if convex."""
        bend = self.path_curvature(pi)
        return self.pin_radius - 1 / bend if bend < 0 else np.inf

    def eased(self, pin_clearance: float, circle_clearance: float = 0.0) -> "Trochoid":
        """As larger pins on a smaller circle would cut it."""
        radius = self.radius - circle_clearance
        return replace(self, radius=radius, pin_radius=self.pin_radius + pin_clearance)

    def _lean(self, phase: Real) -> Real:
        return 1 + self.shortening * np.exp(1j * phase)

    def polar(self, phase: Real) -> tuple[Real, Real]:
        lean = self._lean(phase)
        own = self.radius + self.eccentricity * np.exp(1j * phase)
        own = own - self.pin_radius * lean / np.abs(lean)
        return np.abs(own), phase / self.lobes + np.angle(own)

    def points(self, phase: Real) -> Real:
        radius, angle = self.polar(phase)
        return radius * np.exp(1j * angle)

    def path_curvature(self, phase: Real) -> Real:
        """Of the path of the pins' centers; positive is convex."""
        n, k = self.pins, self.shortening
        bend = 1 + n * k * k + k * (n + 1) * np.cos(phase)
        return bend / (self.radius * np.abs(self._lean(phase)) ** 3)

    def curvature(self, phase: Real) -> Real:
        path = self.path_curvature(phase)
        return path / (1 - self.pin_radius * path)

    def lever(self, phase: Real) -> Real:
        """The arm of a pin's force about the disk's center."""
        return self.pitch_radius * np.sin(phase) / np.abs(self._lean(phase))

    def phase_at(self, share: Real) -> Real:
        """From tip to root for 0..1, slowly near the root, where the normal swings fast."""
        width = max(1 - self.shortening, 1e-6) / sqrt(self.shortening)
        return pi - width * np.sinh(asinh(pi / width) * (1 - share))

    @property
    def profile(self) -> Profile:
        side = Curve("flank", lambda u: self.polar(self.phase_at(u)))
        return side.mirrored(), side

    def swept_outline(self) -> Array:
        """How far the disk gets between the pins, from the pin on +X to the middle of the space.

        A normal crosses the disk's pitch circle twice. When the one crossing is the pitch point,
        the disk touches a pin there; when the other is, it touches this envelope.
        """
        phase = self.phase_at(np.linspace(0, 1, 241))
        lean, turn = self._lean(phase), np.exp(1j * phase / self.lobes)
        normal, first = turn * lean / np.abs(lean), -turn * np.exp(1j * phase)
        second = first - 2 * (first / normal).real * normal
        seen = self.points(phase) + self.eccentricity * second
        half = pi / self.pins
        angle = np.angle(seen) - np.angle(-second) / self.pins
        return np.abs(seen) * np.exp(1j * np.abs((angle + half) % (2 * half) - half))
