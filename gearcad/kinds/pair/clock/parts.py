"""A clock wheel or pinion on its blank."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import inf

from gearcad.design.drawings import transverse_drawing
from gearcad.design.part import Part
from gearcad.elements.blank.mass import mass_figures
from gearcad.elements.blank.seat import Seat
from gearcad.elements.blank.web import Webbed
from gearcad.geometry.body import Body
from gearcad.geometry.profile import helical_bands
from gearcad.kinds.pair.clock.keys import ClockGearKeys
from gearcad.results.report import Figures, Finding, raise_first_error
from gearcad.teeth.clock.tooth import ClockTooth


@dataclass(frozen=True, eq=False)
class ClockGear:
    name: str
    keys: ClockGearKeys
    tooth: ClockTooth

    @property
    def face_width(self) -> float:
        return self.keys.face_width or 0.0

    @cached_property
    def _seat(self) -> Seat:
        return Seat(self.keys, self.name, self.face_width)

    @cached_property
    def _web(self) -> Webbed:
        return Webbed(self.keys, self._seat, self._plain_body)

    def _seat_findings(self) -> list[Finding]:
        tooth = self.tooth
        return self._seat.findings(tooth.root_radius, tooth.addendum + tooth.dedendum, inf)

    def findings(self) -> Iterator[Finding]:
        yield from (*self._seat_findings(), *self._web.notes)

    def figures(self) -> Figures:
        """Those of the blank."""
        figures = self._seat.figures() | self._web.figures
        if material := self.keys.material:
            figures |= mass_figures(self.body, material.properties.density) | material.figures
        return figures

    def _plain_body(self) -> Body:
        raise_first_error(self._seat_findings())
        bands = helical_bands(self.tooth.profile, 0.0, self.face_width, lambda z: 0 * z)
        return self._seat.body(self.tooth.module, self.tooth.teeth, bands)

    def body(self) -> Body:
        return self._web.body()

    def part(self) -> Part:
        return Part(self.name, self.body, lambda: transverse_drawing(self.body()))
