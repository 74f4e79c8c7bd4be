"""Lobed disks on a crank, between a ring of pins and an output."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from gearcad.design.base import MountedDesign, Solution
from gearcad.design.component import findings_of, solution_of
from gearcad.design.quantities import key
from gearcad.elements.blank.seat import SeatFigures
from gearcad.elements.blank.web import BoltFigures
from gearcad.errors import Problem
from gearcad.kinds.cycloid import report, views
from gearcad.kinds.cycloid.keys import CycloidKeys
from gearcad.kinds.cycloid.loads import PinLoads, pin_loads
from gearcad.kinds.cycloid.parts import PinRing, members_of
from gearcad.kinds.cycloid.placing import mechanism_of
from gearcad.kinds.cycloid.sizing import Sizes
from gearcad.kinematics.mechanism import Mechanism
from gearcad.kinematics.mounting import named_mesh
from gearcad.results.common import COMMON
from gearcad.results.documents import Document, Plot
from gearcad.results.figures import Catalog
from gearcad.results.report import Finding
from gearcad.teeth.trochoid.report import LobeFigures, clearance_findings
from gearcad.teeth.trochoid.views import curvature_plot, profile_table

if TYPE_CHECKING:
    from gearcad.sweep.engine import Rig, Shape


class Cycloid(CycloidKeys, MountedDesign):
    """One to three disks, a `ring`, a `crank` and an `output`.

    `[mounting]` displaces a disk with its cam, by default the first.
    """

    catalog = COMMON | Catalog(
        (LobeFigures, report.ReducerPartFigures, SeatFigures, BoltFigures),
        (report.PinMeshFigures, report.PinForceFigures),
        (report.ReducerFigures,),
    )

    kind: Literal["cycloid"] = key("cycloid", "The kind of design.")

    @classmethod
    def missing_keys(cls, keys: Mapping[str, Any]) -> Iterable[Problem]:
        if "pins" not in keys and "ratio" not in keys:
            yield Problem("pins", "missing; add this key or ratio")
        if "pin_circle_diameter" not in keys and "outside_diameter" not in keys:
            yield Problem("pin_circle_diameter", "missing; add this key or outside_diameter")

    @cached_property
    def _sizes(self) -> Sizes:
        return Sizes(self)

    @cached_property
    def _jams(self) -> list[Finding]:
        return [*clearance_findings(self._sizes.reducer.play, "pin_clearance or circle_clearance")]

    @cached_property
    def _loads(self) -> PinLoads | None:
        reducer = self._sizes.reducer
        runs = not self._jams and reducer.disk.sharpest_radius > 0
        return pin_loads(reducer, self.load) if self.load and runs else None

    def solve(self) -> Solution:
        sizes, reducer = self._sizes, self._sizes.reducer
        members = members_of(sizes, self)
        findings = [*self._jams, *sizes.notes, *findings_of(members)]
        if self.load and self._loads:
            findings += report.load_findings(self._loads, self.load)
        return solution_of(
            members,
            mechanism_of(reducer, self.fixed),
            [report.mesh_figures(reducer, name, self._loads) for name in reducer.names],
            findings,
            report.set_figures(reducer, self.fixed, self.load),
        )

    def swept_shapes(self, displaced: bool) -> "dict[str, Shape]":
        """The ring is measured with its loose pins in their grooves."""
        shapes = super().swept_shapes(displaced)
        if self.loose_pins:
            shapes["ring"] = PinRing(self._sizes, self).plain_body(with_pins=True)
        return shapes

    def refitted(self, rig: "Rig", displaced: Mechanism) -> Mechanism:
        """The output pins keep the disk's phase, and its cam is taken to have moved with it."""
        cam = ("crank", named_mesh(displaced, self.mounting.mesh)[1])
        return replace(displaced, excused=(*displaced.excused, cam))

    def plots(self) -> list[Plot]:
        reducer = self._sizes.reducer
        return [
            views.layout_plot(reducer),
            curvature_plot(reducer.disk),
            views.play_plot(reducer),
            *(views.load_plots(reducer, self._loads) if self._loads else ()),
        ]

    def documents(self) -> dict[str, Document]:
        reducer = self._sizes.reducer
        documents: dict[str, Document] = {"profile.csv": profile_table(reducer.disk)}
        if self._loads:
            documents["pin-loads.csv"] = views.load_table(reducer, self._loads)
        return documents
