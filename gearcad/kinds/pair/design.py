"""The kind `pair`."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Literal

from gearcad.contact import MeshDuty
from gearcad.design.base import MountedDesign, Solution
from gearcad.design.quantities import Length, key
from gearcad.elements.bearings import BearingFigures, Shaft, helical_forces
from gearcad.elements.cylindrical.cutting import nominal_gear
from gearcad.elements.cylindrical.figures import (
    CYLINDRICAL,
)
from gearcad.elements.cylindrical.gear_report import gear_figures, gear_findings
from gearcad.elements.cylindrical.keys import (
    ShareKeys,
    missing_gear_keys,
    part_keys,
    with_shared_module,
)
from gearcad.elements.cylindrical.mesh_report import mesh_figures, mesh_findings
from gearcad.elements.cylindrical.meshing import GearSet, Link, fit_gears, mating_gear
from gearcad.elements.cylindrical.placing import place_mate
from gearcad.elements.cylindrical.plots import mesh_plot, profile_plot
from gearcad.elements.cylindrical.sectors import with_sectors
from gearcad.errors import InputError, Problem
from gearcad.grinding import GRINDING, Grinding, GrindingPlan, involute_workpiece
from gearcad.kinds.pair.clock.keys import FormKeys, foreign_to_form, module_is_solved
from gearcad.kinds.pair.clock.pair import ClockPair
from gearcad.kinds.pair.clock.report import CLOCK
from gearcad.kinds.pair.keys import PairGear, PairLoad
from gearcad.kinematics.links import Placement
from gearcad.kinematics.mechanism import gear_pair
from gearcad.rating.duties import mesh_duty
from gearcad.rating.figures import STRENGTH
from gearcad.rating.rate import LoadedMesh, rate_meshes
from gearcad.results.documents import Document, Plot
from gearcad.results.figures import Catalog
from gearcad.results.report import Figures, Finding


class Pair(FormKeys, ShareKeys, PairGear, MountedDesign):
    """A `pinion` that drives a `wheel`. A gear's keys at the top level apply to both.

    With the cycloidal teeth of a clock, the wheel drives unless `driver` says otherwise.
    """

    catalog = CYLINDRICAL | STRENGTH | GRINDING | CLOCK | Catalog((BearingFigures,))

    kind: Literal["pair"] = key("pair", "The kind of design.")
    backlash: Length | None = key(
        None, "Total play on the working pitch circle. Default 0.04 module.", "mm", ge=0
    )
    center_distance: Length | None = key(None, "Solves any shift that is not given.", "mm", gt=0)
    pinion: PairGear = key(PairGear(), "The first gear.")
    wheel: PairGear = key(PairGear(), "The second gear.")
    load: PairLoad | None = key(None, "What the driving gear carries.")
    grinding: Grinding | None = key(None, "The disk that grinds or mills the teeth.")

    @classmethod
    def missing_keys(cls, keys: Mapping[str, Any]) -> Iterable[Problem]:
        missing = missing_gear_keys(keys, ("pinion", "wheel"))
        return (p for p in missing if not (p.key.endswith("module") and module_is_solved(keys)))

    @cached_property
    def _clock(self) -> ClockPair | None:
        """None with involute teeth."""
        if problems := list(foreign_to_form(self)):
            raise InputError(*problems)
        if self.tooth_form == "involute":
            return None
        keys = {"pinion": part_keys(self.pinion, self), "wheel": part_keys(self.wheel, self)}
        return ClockPair(keys, self, self.center_distance, self.backlash)

    @cached_property
    def _gears(self) -> GearSet:
        own = {"pinion": part_keys(self.pinion, self), "wheel": part_keys(self.wheel, self)}
        keys = with_shared_module(own)
        pinion = nominal_gear(keys["pinion"])
        nominal = {"pinion": pinion, "wheel": mating_gear(keys["wheel"], self.wheel, pinion)}
        link = Link(
            "pinion", "wheel", self.center_distance, self.backlash, self.shift_share, self, True
        )
        return fit_gears(keys, nominal, [link])

    @cached_property
    def _shafts(self) -> list[Shaft]:
        (mesh,), load = self._gears.meshes, self.load
        forces = (
            [helical_forces(mesh.pair, load.input_torque, s) for s in load.senses] if load else []
        )
        tables = part_keys(self.pinion, self), part_keys(self.wheel, self)
        return [
            Shaft(
                cut.name, keys.bearings, keys.bore, cut.gear.face_width, tuple(f[i] for f in forces)
            )
            for i, (cut, keys) in enumerate(zip(mesh.cuts, tables))
            if keys.bearings
        ]

    @cached_property
    def _grinding(self) -> GrindingPlan:
        return GrindingPlan(self.grinding, map(involute_workpiece, self._gears.cuts.values()))

    def solve(self) -> Solution:
        if self._clock:
            return self._clock.solution(self.load)
        cuts, (mesh,) = self._gears.cuts, self._gears.meshes
        pinion = Placement("pinion", "pinion")
        mechanism = gear_pair(pinion, *place_mate(mesh, pinion))
        findings = [finding for cut in cuts.values() for finding in gear_findings(cut)]
        findings += [*self._gears.findings, *mesh_findings(mesh)]
        dimensions = {name: gear_figures(cut) for name, cut in cuts.items()}
        meshing = mesh_figures(mesh)
        figures: Figures = {"ratio": 1 / mechanism["wheel"].speed}
        if not any(cut.keys.sector_teeth for cut in mesh.cuts):
            figures["displacement"] = mesh.pair.displacement / 1000
        if self.load:
            loaded = LoadedMesh(mesh, self.load.input_torque, self.load.speed)
            strength = rate_meshes([loaded], self.load)
            meshing |= strength.meshes[0]
            dimensions = {name: dimensions[name] | strength.parts[name] for name in cuts}
            findings += strength.findings
            figures["load"] = self.load.figures()
            if self.load.given("direction") and not self._shafts:
                message = "load.direction only changes bearing loads; add bearings, or remove it"
                findings.append(Finding("unused_key", "warning", None, message))
        for shaft in self._shafts:
            dimensions[shaft.part] |= shaft.figures()
            # The advice on spacing is meant for bevel gears, so here it is only a note.
            findings += shaft.findings("note")
        solution = Solution(
            {name: cut.part() for name, cut in cuts.items()},
            mechanism,
            dimensions,
            [meshing],
            findings,
            figures,
        )
        return self._grinding.added_to(with_sectors(solution, [mesh]))

    def mesh_duties(self) -> list[MeshDuty]:
        if self._clock:
            return super().mesh_duties()
        (mesh,), load = self._gears.meshes, self.load
        return [mesh_duty(mesh, load.input_torque, load.senses[0])] if load else []

    def plots(self) -> list[Plot]:
        if self._clock:
            return self._clock.plots()
        gears = self._gears
        return [
            mesh_plot(gears.meshes[0]),
            *(profile_plot(cut) for cut in gears.cuts.values()),
            *(plot for shaft in self._shafts for plot in shaft.plots()),
            *self._grinding.plots(),
        ]

    def documents(self) -> dict[str, Document]:
        return (self._clock or self._grinding).documents()
