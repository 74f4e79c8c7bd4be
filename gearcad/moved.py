"""The modules and names of earlier releases, which lead to where each is now."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

_MOVED = {
    "design.build": "design.steps.build",
    "design.kerf": "design.steps.kerf",
    "design.page": "design.steps.page",
    "design.stale": "design.steps.stale",
    "design.sweeping": "design.steps.sweeping",
    "geometry.arc_rack": "kinds.pump.geometry.arc_rack",
    "geometry.bevel_blank": "kinds.bevel.geometry.blank",
    "geometry.bevel_gear": "kinds.bevel.geometry.gear",
    "geometry.bevel_pair": "kinds.bevel.geometry.pair",
    "geometry.bevel_profile": "kinds.bevel.geometry.profile",
    "geometry.bevel_tooth": "kinds.bevel.geometry.tooth",
    "geometry.epicyclic": "kinds.planetary.geometry",
    "geometry.face_blank": "kinds.face.geometry.blank",
    "geometry.face_contact": "kinds.face.geometry.contact",
    "geometry.face_envelope": "kinds.face.geometry.envelope",
    "geometry.face_passing": "kinds.face.geometry.passing",
    "geometry.face_pinion": "kinds.face.geometry.pinion",
    "geometry.face_shaper": "kinds.face.geometry.shaper",
    "geometry.face_tooth": "kinds.face.geometry.tooth",
    "geometry.grinding_disk": "features.grinding.geometry.disk",
    "geometry.grinding_space": "features.grinding.geometry.space",
    "geometry.grinding_trace": "features.grinding.geometry.trace",
    "geometry.hobbed": "involute.hobbed",
    "geometry.inspection": "involute.inspection",
    "geometry.involute_gear": "involute.gear",
    "geometry.involute_pair": "involute.pair",
    "geometry.involute_tooth": "involute.tooth",
    "geometry.keyway": "features.blank.geometry.bores",
    "geometry.pump_flow": "kinds.pump.geometry.flow",
    "geometry.rack": "involute.rack",
    "geometry.ring_cutter": "involute.ring_cutter",
    "geometry.ring_mesh": "involute.ring_mesh",
    "geometry.shaped": "involute.shaped",
    "geometry.tip_path": "involute.tip_path",
    "kinds.assembly.files": "kinds.assembly.loading",
    "kinds.bearings": "features.bearings",
    "kinds.bevel.cutting": "kinds.bevel.parts",
    "kinds.bevel.forces": "kinds.bevel.loads.forces",
    "kinds.bevel.proportions": "kinds.bevel.sizing",
    "kinds.cylindrical": "features.cylindrical",
    "kinds.cylindrical.cutting": "features.cylindrical.cutting",
    "kinds.cylindrical.gear_report": "features.cylindrical.gear_report",
    "kinds.cylindrical.keys": "features.cylindrical.keys",
    "kinds.cylindrical.mesh_report": "features.cylindrical.mesh_report",
    "kinds.cylindrical.meshing": "features.cylindrical.meshing",
    "kinds.cylindrical.placing": "features.cylindrical.placing",
    "kinds.cylindrical.plots": "features.cylindrical.plots",
    "kinds.cylindrical.rim": "features.cylindrical.rim",
    "kinds.cylindrical.ring_report": "features.cylindrical.ring_report",
    "kinds.cylindrical.shaping": "features.cylindrical.shaping",
    "kinds.face.conical": "kinds.face.parts.conical",
    "kinds.face.documents": "kinds.face.views.documents",
    "kinds.face.drive": "kinds.face.parts.drive",
    "kinds.face.mesh_report": "kinds.face.report",
    "kinds.face.pinion": "kinds.face.parts.pinion",
    "kinds.face.plots": "kinds.face.views.plots",
    "kinds.face.shaper": "kinds.face.sizing.shaper",
    "kinds.face.wheel": "kinds.face.parts.wheel",
    "kinds.grinding": "features.grinding",
    "kinds.grinding.cures": "features.grinding.cures",
    "kinds.grinding.job": "features.grinding.job",
    "kinds.grinding.keys": "features.grinding.keys",
    "kinds.grinding.plan": "features.grinding.plan",
    "kinds.grinding.workpiece": "features.grinding.workpiece",
    "kinds.planetary.carrier": "kinds.planetary.parts",
    "kinds.planetary.coaxial": "kinds.planetary.sizing.coaxial",
    "kinds.planetary.drive": "kinds.planetary.sizing.drive",
    "kinds.planetary.gearing": "kinds.planetary.sizing.gearing",
    "kinds.planetary.plots": "kinds.planetary.views",
    "kinds.planetary.spacing": "kinds.planetary.sizing.spacing",
    "kinds.pump.documents": "kinds.pump.views",
    "kinds.pump.rotor": "kinds.pump.parts",
    "kinds.shaft": "features.blank.seat",
    "kinds.strength": "features.strength",
    "kinds.strength.findings": "features.strength.findings",
    "kinds.strength.gears": "features.strength.gears",
    "kinds.strength.keys": "features.material",
    "kinds.strength.load": "features.strength.load",
    "kinds.strength.rate": "features.strength.rate",
    "kinds.train.layout": "kinds.train.placing",
    "sweep.exact": "sweep.surfaces.exact",
    "sweep.faceted": "sweep.surfaces.faceted",
    "sweep.patch_table": "sweep.surfaces.patch_table",
    "sweep.measure": "sweep.running.measure",
    "sweep.pattern": "sweep.running.pattern",
    "sweep.play": "sweep.running.play",
    "sweep.summary": "sweep.report.summary",
    "sweep.surface": "sweep.surfaces.base",
}
# For a module as it is called now: the names that have left it, by the module that has them.
_LEFT = {
    "batch.pools": {"batch.cluster": "cluster_pool"},
    "cli.design_commands": {"cli.schema_command": "schema"},
    "cli.terminal": {"cli.printing": "print_table"},
    "design.base": {"design.solving": "DESIGN_FORMAT finding_of"},
    "features.strength.gears": {"features.material": "DEFAULT_MATERIAL"},
    "geometry.arcs": {"geometry.offsets": "offset"},
    "kinds.face.sizing": {"kinds.face.sizing.teeth": "Limits Size choose_size"},
    "kinds.pair": {"kinds.pair.keys": "PairGear PairLoad"},
    "kinds.planetary.loads": {"kinds.planetary.loads.forces": "mesh_motion pin_loads strength_of"},
    "kinds.rack": {"kinds.rack.keys": "RackKeys"},
    "solids.build": {
        "solids.boundary": "FIT_TOLERANCE",
        "solids.wrapping": "build_assembly build_solid",
    },
    "solids.carriers": {"solids.kernel": "Native", "solids.native": "location"},
    "sweep.engine": {"sweep.running.measure": "DEFAULT_STEPS"},
    "sweep.running.play": {"sweep.running.sharing": "shared_turns"},
}


def _find_name(module: str, name: str) -> object:
    for home, names in _LEFT[module.removeprefix("gearcad.")].items():
        if name in names.split():
            return getattr(import_module(f"gearcad.{home}"), name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _forwarding(spec: ModuleSpec) -> ModuleType:
    """An empty module that looks up what it lacks. Importing those names would make circles."""
    module = ModuleType(spec.name)
    if spec.name.removeprefix("gearcad.") in _LEFT:
        vars(module)["__getattr__"] = partial(_find_name, spec.name)
    return module


class _OldPaths:
    def find_spec(self, name: str, folders: Sequence[str] | None, *_: object) -> ModuleSpec | None:
        package, _dot, path = name.partition(".")
        if package != "gearcad":
            return None
        if path in _LEFT and (spec := PathFinder.find_spec(name, folders)):
            vars(spec.loader)["create_module"] = _forwarding
            return spec
        return ModuleSpec(name, self) if path in _MOVED else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        new = _MOVED[module.__name__.removeprefix("gearcad.")]
        sys.modules[module.__name__] = import_module(f"gearcad.{new}")


def keep_old_paths() -> None:
    # Ahead of the others, which would load a moved package's modules a second time.
    sys.meta_path.insert(0, _OldPaths())
