"""A clock wheel or pinion on its blank."""

from math import inf

from gearcad.elements.blank.part import Room, SeatedPart
from gearcad.geometry.body import Body
from gearcad.geometry.profile import straight_bands
from gearcad.kinds.pair.clock.keys import ClockGearKeys
from gearcad.results.report import Figures
from gearcad.teeth.clock.tooth import ClockTooth


class ClockGear(SeatedPart):
    def __init__(self, name: str, keys: ClockGearKeys, tooth: ClockTooth) -> None:
        self.tooth, self.face_width = tooth, keys.face_width or 0.0
        super().__init__(name, keys, self.face_width)

    def room(self) -> Room:
        return Room(self.tooth.root_radius, self.tooth.addendum + self.tooth.dedendum, inf)

    def figures(self) -> Figures:
        return super().figures() | self.material_figures()

    def plain_body(self) -> Body:
        bands = straight_bands(self.tooth.profile, 0.0, self.face_width)
        return self.turned(self.tooth.module, self.tooth.teeth, bands)
