"""The worm and the wheel on their blanks."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from gearcad.design.drawings import transverse_drawing
from gearcad.design.part import Part
from gearcad.elements.blank.seat import Seat
from gearcad.errors import RuleError, bad_key
from gearcad.geometry.body import Band, Body, Corner, Prism
from gearcad.geometry.numerics import TURN
from gearcad.geometry.profile import SLIVER, helical_bands
from gearcad.kinds.worm.sizing import Sizing
from gearcad.kinds.worm.views import wheel_drawing
from gearcad.results.report import Finding, raise_first_error


class Blanks:
    """Both stand on z = 0. A hub is on the +Z side, and the worm's own shaft on both."""

    def __init__(self, sizing: Sizing) -> None:
        self._drive, self._keys = sizing.drive, sizing.worm
        self.seats = {"worm": Seat(sizing.worm, "worm"), "wheel": Seat(sizing.wheel, "wheel")}
        keys, least = sizing.worm, SLIVER * sizing.module
        if (keys.shaft_diameter or keys.shaft_length) and min(
            keys.shaft_diameter, keys.shaft_length
        ) < least:
            missing = "shaft_length" if keys.shaft_diameter else "shaft_diameter"
            raise bad_key(f"worm.{missing}", "a shaft needs both shaft_diameter and shaft_length")
        if keys.shaft_diameter and keys.hub_diameter:
            raise bad_key("worm.shaft_diameter", "the worm has a hub where it would go; keep one")

    def findings(self, name: str) -> Iterator[Finding]:
        drive, seat = self._drive, self.seats[name]
        if name == "wheel":
            depth = drive.wheel.wall.blank.throat_radius - drive.root_radius
            yield from seat.findings(drive.root_radius, depth)
            return
        root, radius = drive.worm.root_radius, self._keys.shaft_diameter / 2
        yield from seat.findings(root, drive.worm.tip_radius - root)
        room = min(radius - seat.reach, root - radius) - SLIVER * drive.wheel.module
        if radius and room < 0:
            message = (
                f"shaft_diameter must lie between {2 * seat.reach:.3f} mm (any bore) and "
                f"{2 * root:.3f} mm (the root)"
            )
            yield Finding("shaft", "error", name, message, room)

    def _body(self, name: str, teeth: int, bands: list[Band], width: float) -> Body:
        raise_first_error(self.findings(name))
        seat, shaft = self.seats[name], name == "worm" and self._keys.shaft_diameter
        radius, length = seat.hub_diameter / 2, seat.hub_length
        if shaft:
            radius, length = self._keys.shaft_diameter / 2, self._keys.shaft_length
        bottom, top = -length if shaft else 0.0, width + length
        outline: list[Band | Corner] = [(0.0, bottom)]
        outline += [(radius, z) for z in (bottom, 0.0) if shaft]
        outline += [*bands, *((radius, z) for z in (width, top) if length), (0.0, top)]
        holes = (Prism(seat.outline, bottom, top),) if seat.outline else ()
        return seat.drilled(Body(self._drive.wheel.module, teeth, tuple(outline), holes))

    def _worm(self) -> Body:
        drive, thread = self._drive, self._drive.worm
        if thread.tip_land < SLIVER * thread.flank.module:
            raise RuleError("pointed_tip", "the flanks meet before the tip; reduce the addendum")
        rate = drive.hand / thread.flank.screw
        # With no more than this of a turn to a band, the lands stay true cylinders.
        levels = np.linspace(0, drive.length, ceil(abs(rate) * drive.length / (0.55 * TURN)) + 1)
        bands = [
            band
            for low, high in zip(levels, levels[1:])
            for band in helical_bands(thread.profile, low, high, lambda z: rate * z)
        ]
        return self._body("worm", thread.flank.starts, bands, drive.length)

    def _wheel(self) -> Body:
        wheel = self._drive.wheel
        _, lands, necks = wheel.thicknesses
        if lands.min() < SLIVER * wheel.module:
            raise RuleError("pointed_tip", "the flanks meet before the tip; reduce the addendum")
        if necks.min() < SLIVER * wheel.module:
            message = "the undercut passes right through the tooth; raise shift or teeth"
            raise RuleError("severed_tooth", message)
        bands = wheel.bands(self._drive.hand)
        return self._body("wheel", wheel.teeth, bands, wheel.wall.blank.face_width)

    def parts(self) -> dict[str, Part]:
        return {
            "worm": Part("worm", self._worm, lambda: transverse_drawing(self._worm())),
            "wheel": Part("wheel", self._wheel, lambda: wheel_drawing(self._drive, self._wheel())),
        }
