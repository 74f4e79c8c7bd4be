"""The kind `gear`."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from gearcad.design.base import Design, Solution
from gearcad.design.load import Load
from gearcad.design.quantities import key
from gearcad.elements.cylindrical.cutting import CutGear, cut_gear, nominal_gear
from gearcad.elements.cylindrical.figures import (
    CYLINDRICAL,
)
from gearcad.elements.cylindrical.gear_report import gear_figures, gear_findings
from gearcad.elements.cylindrical.keys import GearKeys, missing_gear_keys
from gearcad.elements.cylindrical.mesh_report import tooth_forces
from gearcad.elements.cylindrical.plots import profile_plot
from gearcad.errors import Problem
from gearcad.grinding import GRINDING, Grinding, GrindingPlan, involute_workpiece
from gearcad.kinematics.links import Placement
from gearcad.kinematics.mechanism import Mechanism
from gearcad.results.common import ForceFigures
from gearcad.results.documents import Document, Plot
from gearcad.results.figures import Catalog

if TYPE_CHECKING:
    import cadquery
    import trimesh


class Gear(GearKeys, Design):
    """One spur or helical gear. Its part is called `gear`."""

    catalog = CYLINDRICAL | GRINDING | Catalog((ForceFigures,))

    kind: Literal["gear"] = key("gear", "The kind of design.")
    load: Load | None = key(None, "What the gear carries; gives the tooth forces.")
    grinding: Grinding | None = key(None, "The disk that grinds or mills the teeth.")

    @classmethod
    def missing_keys(cls, keys: Mapping[str, Any]) -> Iterable[Problem]:
        return missing_gear_keys(keys)

    @cached_property
    def _cut(self) -> CutGear:
        return cut_gear("gear", self, nominal_gear(self))

    @cached_property
    def _grinding(self) -> GrindingPlan:
        return GrindingPlan(self.grinding, [involute_workpiece(self._cut)])

    def solve(self) -> Solution:
        cut, gear = self._cut, self._cut.gear
        figures = gear_figures(cut)
        if self.load:
            figures |= tooth_forces(gear, self.load.input_torque, gear.transverse_pressure_angle)
        solution = Solution(
            {"gear": cut.part()},
            Mechanism((Placement("gear", "gear"),)),
            {"gear": figures},
            findings=list(gear_findings(cut)),
            figures={"load": self.load.figures()} if self.load else {},
        )
        return self._grinding.added_to(solution)

    def plots(self) -> list[Plot]:
        return [profile_plot(self._cut), *self._grinding.plots()]

    def documents(self) -> dict[str, Document]:
        return self._grinding.documents()

    def solid(self) -> "cadquery.Solid":
        """The exact solid."""
        return self.parts["gear"].solid()

    def mesh(self, tolerance: float | None = None) -> "trimesh.Trimesh":
        """Watertight triangles within `tolerance` mm of the surface (default: module / 500)."""
        return self.parts["gear"].mesh(tolerance)
