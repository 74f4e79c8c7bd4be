"""Set screws in a hub, and the slots for their nuts."""

from collections.abc import Iterator
from math import asin, ceil, degrees, hypot, radians, sqrt

import numpy as np

from gearcad.elements.blank.geometry.threads import metric_threads, read_thread
from gearcad.elements.blank.keys import SetScrews
from gearcad.geometry.body import Cut, Prism
from gearcad.geometry.outline import Outline
from gearcad.geometry.transforms import spin, translation
from gearcad.results.report import Finding

# A tool's x, y and z, as the part's y, z and x.
_RADIAL = np.eye(4)[[2, 0, 1, 3]]
# In thread diameters: the least wall beside a hole or a nut, and the least length of thread.
_WALL, _THREAD = 0.1, 0.25
# Room for a nut in its slot, in mm, beside any bore_clearance.
_NUT_PLAY = 0.1


class Screws:
    """In a hub of that `radius` and `length`, around a `bore`."""

    def __init__(
        self, keys: SetScrews, bore: Outline, radius: float, length: float, clearance: float
    ) -> None:
        self.keys, self.thread = keys, read_thread(keys.thread)
        self.angle = keys.angle or (90.0 if keys.count == 2 else 360 / keys.count)
        self._radius, self._length = radius, length
        self._reach = float(np.abs(bore.corners).max())
        self._narrowest = bore.inner_radius
        self._wall = _WALL * self.thread.diameter
        self._nut_width = self.thread.nut_width + _NUT_PLAY + clearance
        self._nut_depth = self.thread.nut_thickness + _NUT_PLAY + clearance

    @property
    def _nut_room(self) -> float:
        """Radial room that the slot leaves between the bore and the hub's outside."""
        outside = sqrt(max(self._radius**2 - self._nut_width**2 / 4, 0))
        return outside - self._reach - self._nut_depth

    @property
    def _nut_start(self) -> float:
        """The screw pushes its nut outward, so most of the wall goes there."""
        return self._reach + self._nut_room / 3

    def faults(self, part: str) -> Iterator[Finding]:
        thread, nut = self.thread, self.keys.nut_trap

        def fault(message: str, margin: float) -> Finding:
            return Finding("set_screws", "error", part, f"{thread.name} {message}", margin)

        length = (2 * self._nut_width / sqrt(3) if nut else thread.diameter) + 2 * self._wall
        if self._length < length:
            yield fault(f"needs a hub_length of {_up(length)} mm", self._length - length)
        radius = self._reach + _THREAD * thread.diameter
        if nut:
            radius = hypot(self._reach + self._nut_depth + 3 * self._wall, self._nut_width / 2)
        if self._radius < radius:
            message = f"needs a hub_diameter of {_up(2 * radius)} mm{' for its nut' * nut}"
            yield fault(message, self._radius - radius)
            return
        if (spare := 1.98 * self._narrowest - thread.tap_drill) < 0:
            fits = [t.name for t in metric_threads() if t.tap_drill < 1.98 * self._narrowest]
            fix = f"the largest that fits is {fits[0]}" if fits else "raise the bore"
            yield fault(f"is drilled wider than the bore; {fix}", spare)
        elif self.keys.count > 1:
            half = asin(min(thread.tap_drill / 2 / self._reach, 1))
            half = max(half, np.arctan2(self._nut_width / 2, self._nut_start) * nut)
            least = ceil(degrees(2 * half) + 1)
            apart = min(self.angle, 360 - self.angle * (self.keys.count - 1))
            if apart < least:
                message = f"screws run into each other; keep them {least} degrees apart, by "
                yield fault(message + "set_screws.angle and count", apart - least)

    def cuts(self, end: float, outward: int) -> list[Cut]:
        """For a hub that ends at z = `end`, and points along +Z or -Z."""
        tools = [Prism(Outline.circle(self.thread.tap_drill), 0.0, 1.01 * self._radius)]
        if self.keys.nut_trap:
            half, top = self._nut_width / 2, 0.51 * self._length
            point = half / sqrt(3)
            slot = [(0, -2 * point), (half, -point), (half, top), (-half, top), (-half, -point)]
            start = self._nut_start
            tools.append(
                Prism(Outline.polygon(outward * np.array(slot)), start, start + self._nut_depth)
            )
        middle = translation(z=end - outward * self._length / 2) @ _RADIAL
        turns = (spin(radians(self.angle * number)) for number in range(self.keys.count))
        return [Cut(tool, turn @ middle) for turn in turns for tool in tools]


def _up(size: float) -> str:
    return f"{ceil(size * 100) / 100:g}"
