"""A splined shaft, and its hub."""

from collections.abc import Iterator

from gearcad.design.drawings import transverse_drawing
from gearcad.design.part import Part
from gearcad.elements.blank.seat import Seat
from gearcad.elements.cylindrical.rim import Rim
from gearcad.geometry.body import Band, Body, Prism
from gearcad.geometry.profile import helical_bands
from gearcad.kinds.spline.keys import SplineHubKeys, SplineShaftKeys
from gearcad.results.report import Figures, Finding, raise_first_error
from gearcad.teeth.splines.member import Member


def _bands(member: Member) -> list[Band]:
    start, end = (0.0, member.length)[:: member.sign]
    return helical_bands(member.tooth.profile, start, end, twist=lambda z: 0 * z)


class Shaft:
    def __init__(self, member: Member, keys: SplineShaftKeys) -> None:
        self.member, self.seat = member, Seat(keys, "shaft")

    def figures(self) -> Figures:
        return self.seat.figures()

    def findings(self) -> Iterator[Finding]:
        gear = self.member.gear
        depth = (gear.tip_diameter - gear.root_diameter) / 2
        yield from self.seat.findings(gear.root_diameter / 2, depth)

    def body(self) -> Body:
        raise_first_error(self.findings())
        gear, seat = self.member.gear, self.seat
        return seat.drilled(seat.body(gear.module, gear.teeth, _bands(self.member)))

    def part(self) -> Part:
        return Part("shaft", self.body, lambda: transverse_drawing(self.body()))


class Hub:
    def __init__(self, member: Member, keys: SplineHubKeys) -> None:
        self.member = member
        self.rim = Rim(keys, "hub", member.gear.root_diameter, member.gear.module)

    def figures(self) -> Figures:
        return self.rim.figures()

    def findings(self) -> Iterator[Finding]:
        return self.rim.findings()

    def body(self) -> Body:
        raise_first_error(self.findings())
        gear = self.member.gear
        rim = [(self.rim.diameter / 2, z) for z in (0.0, gear.face_width)]
        bolts = tuple(Prism(hole, 0.0, gear.face_width) for hole in self.rim.holes)
        return Body(gear.module, gear.teeth, (*rim, *_bands(self.member)), bolts)

    def part(self) -> Part:
        return Part("hub", self.body, lambda: transverse_drawing(self.body(), self.rim.diameter))
