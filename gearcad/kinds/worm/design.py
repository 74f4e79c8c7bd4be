"""The kind `worm`."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from math import pi
from typing import Any, Literal

from gearcad.design.base import MountedDesign, Solution
from gearcad.design.quantities import Number, key
from gearcad.elements.bearings import BearingFigures, Shaft
from gearcad.elements.blank.seat import SeatFigures
from gearcad.elements.cylindrical.keys import missing_gear_keys
from gearcad.elements.sliding import crossing_wheel
from gearcad.errors import Problem
from gearcad.geometry.body import Body
from gearcad.grinding import GRINDING, Grinding, GrindingPlan, Workpiece
from gearcad.kinds.worm import report, views
from gearcad.kinds.worm.keys import MODULE_KEYS, DriveKeys, WormLoad
from gearcad.kinds.worm.loads import Friction, FrictionFigures
from gearcad.kinds.worm.parts import Blanks
from gearcad.kinds.worm.sizing import Sizing
from gearcad.kinematics.links import Placement
from gearcad.kinematics.mechanism import Engagement, Mechanism, gear_pair
from gearcad.results.common import COMMON
from gearcad.results.documents import Document, Plot
from gearcad.results.figures import Catalog
from gearcad.results.report import Figures, Finding


class Worm(DriveKeys, MountedDesign):
    """A cylindrical `worm`, and the throated `wheel` that its hob cuts, at right angles."""

    catalog = COMMON | GRINDING | Catalog(
        (report.WormFigures, SeatFigures, BearingFigures), (report.WormMeshFigures, FrictionFigures)
    )  # fmt: skip

    kind: Literal["worm"] = key("worm", "The kind of design.")
    friction: Number | None = key(
        None, "Coefficient while running. Default: DIN 3996's, from [load].", ge=0, le=1
    )
    static_friction: Number = key(0.1, "Coefficient at rest, for self-locking.", ge=0, le=1)
    load: WormLoad | None = key(None, "What the worm carries.")
    grinding: Grinding | None = key(None, "The disk that grinds or mills the worm.")

    @classmethod
    def missing_keys(cls, keys: Mapping[str, Any]) -> Iterable[Problem]:
        if not any(name in keys for name in MODULE_KEYS):
            yield Problem("axial_module", "missing; add this key, or module for the normal one")
        yield from missing_gear_keys(keys, report.NAMES, [("teeth",)])

    @cached_property
    def _sizing(self) -> Sizing:
        return Sizing(self, self.grinding.disk_diameter if self.grinding else None)

    @cached_property
    def _friction(self) -> Friction:
        return Friction(self._sizing, self.load, self.friction, self.static_friction)

    @cached_property
    def _shafts(self) -> list[Shaft]:
        sizing, load, contact = self._sizing, self.load, self._friction.contact
        senses = load.senses if load and contact.efficiency() else ()
        forces = [contact.forces(load.input_torque, sense) for sense in senses] if load else []
        worm, wheel, drive = sizing.worm, sizing.wheel, sizing.drive
        members = (
            ("worm", worm, worm.shaft_diameter or worm.bore, drive.length),
            ("wheel", wheel, wheel.bore, drive.wheel.wall.blank.face_width),
        )
        return [
            Shaft(name, keys.bearings, diameter, width, tuple(each[index] for each in forces))
            for index, (name, keys, diameter, width) in enumerate(members)
            if keys.bearings
        ]

    @cached_property
    def _grinding(self) -> GrindingPlan:
        thread = self._sizing.drive.worm
        flank = thread.flank
        workpiece = Workpiece(
            ("worm",), lambda: thread.profile, flank.starts, flank.module, flank.radius,
            self._sizing.drive.hand * (pi / 2 - flank.lead_angle), hobbed=False,
        )  # fmt: skip
        return GrindingPlan(self.grinding, [workpiece])

    def _mechanism(self) -> Mechanism:
        drive = self._sizing.drive
        flank, teeth = drive.worm.flank, drive.wheel.teeth
        middles = drive.length / 2, drive.wheel.wall.blank.face_width / 2
        # Half way along the worm, a thread and a space of the wheel lie on the X axis.
        worm = Placement("worm", "worm", phase=-drive.hand * middles[0] / flank.screw)
        wheel = crossing_wheel(drive.center_distance, drive.hand * pi / 2, middles, pi + pi / teeth)
        radius, ratio = drive.running.rolling_radius, Fraction(-flank.starts, teeth)
        return gear_pair(worm, wheel, Engagement("worm", "wheel", radius, middles[1], ratio=ratio))

    def solve(self) -> Solution:
        sizing, blanks = self._sizing, Blanks(self._sizing)
        dimensions = {"worm": report.worm_figures(sizing), "wheel": report.wheel_figures(sizing)}
        findings = [*report.findings(sizing), *self._friction.findings()]
        for name, seat in blanks.seats.items():
            dimensions[name] |= seat.figures()
            findings += blanks.findings(name)
        for shaft in self._shafts:
            dimensions[shaft.part] |= shaft.figures()
            findings += shaft.findings("note")
        if self.load and self.load.given("direction") and not self._shafts:
            message = "load.direction only changes bearing loads; add bearings, or remove it"
            findings.append(Finding("unused_key", "warning", None, message))
        figures: Figures = {"ratio": -sizing.teeth / sizing.starts}
        solution = Solution(
            blanks.parts(),
            self._mechanism(),
            dimensions,
            [report.mesh_figures(sizing) | self._friction.figures()],
            findings,
            figures | ({"load": self.load.figures()} if self.load else {}),
        )
        return self._grinding.added_to(solution)

    def plots(self) -> list[Plot]:
        drive = self._sizing.drive
        return [
            views.mesh_plot(drive),
            views.flank_plot(drive),
            views.land_plot(drive),
            *(plot for shaft in self._shafts for plot in shaft.plots()),
            *self._grinding.plots(),
        ]

    def documents(self) -> dict[str, Document]:
        sizing, wheel = self._sizing, self.parts["wheel"].shape
        drive, throat = sizing.drive, sizing.drive.wheel.wall.blank.throat_radius
        assert isinstance(wheel, Body)
        lowest = drive.wheel.wall.cutting.distance - throat - 0.25 * sizing.unit
        return {
            "worm-axial-section.dxf": views.thread_drawing(drive.worm, 0.0, "worm"),
            "hob-axial-section.dxf": views.thread_drawing(sizing.hob, lowest, "hob"),
            "wheel-middle-section.dxf": views.middle_drawing(drive, wheel),
            **self._grinding.documents(),
        }
