"""The load cases of cylindrical gears: pairs, chains with idlers, and planetary sets."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearcad.elements.blank.mass import mass_figures
from gearcad.elements.cylindrical.cutting import CutGear
from gearcad.elements.cylindrical.mesh_report import mesh_forces
from gearcad.elements.cylindrical.meshing import CutMesh
from gearcad.rating.equivalent import DEFAULT_RIM, RatedGear
from gearcad.rating.findings import gear_defaults, load_notes, not_made
from gearcad.rating.gears import REVERSED_BENDING, rated_gear, rated_mesh
from gearcad.rating.load import RatedLoad
from gearcad.rating.method import LoadCase
from gearcad.rating.pipeline import Strength, method_for, rate_cases
from gearcad.results.common import PartFigures
from gearcad.results.report import Figures, Finding

# K gamma by the number of planets; each one past the table adds 0.07.
_PLANET_SHARING = (1.0, 1.1, 1.1, 1.25, 1.35, 1.44, 1.47)


@dataclass(frozen=True)
class LoadedMesh:
    """`torque` in N m is what the first gear passes through this one mesh.

    `speed` in rpm is the first gear's, relative to the line of centers; None if unknown.
    """

    mesh: CutMesh
    torque: float
    speed: float | None


@dataclass(frozen=True)
class Planets:
    """`count` planets mesh with each `central` gear, sun or ring, of which one may be `held`."""

    count: int
    central: Collection[str]
    held: str | None = None

    @property
    def sharing(self) -> float:
        known = min(self.count, len(_PLANET_SHARING))
        return round(_PLANET_SHARING[known - 1] + 0.07 * (self.count - known), 2)


@np.errstate(all="ignore")
def rate_meshes(
    loaded: Sequence[LoadedMesh], load: RatedLoad, planets: Planets | None = None
) -> Strength:
    """Forces and strength. A gear that is in two meshes is bent both ways, as an idler is."""
    cuts = {cut.name: cut for item in loaded for cut in item.mesh.cuts}
    uses = Counter(cut.name for item in loaded for cut in item.mesh.cuts)
    gears = {
        name: rated_gear(cut, mates=planets.count, held=name == planets.held)
        if planets and name in planets.central
        else rated_gear(cut, idler=uses[name] > 1)
        for name, cut in cuts.items()
    }
    sharing = planets.sharing if planets else 1.0
    duties, parts = load.duties(len(loaded), sharing), {name: Figures() for name in gears}
    pairs = [item.mesh.pair for item in loaded]
    figures = [
        mesh_forces(pair.first, abs(item.torque), pair.working_pressure_angle)
        for item, pair in zip(loaded, pairs)
    ]
    if not all(item.speed for item in loaded):
        cause = "the teeth do not roll" if any(item.speed == 0 for item in loaded) else ""
        return Strength(figures, parts, [not_made(cause)])
    if not all(pair.transverse_contact_ratio > 0 and pair.face_width > 0 for pair in pairs):
        return Strength(figures, parts, [not_made("some teeth do not meet")])

    cases = []
    for item, duty in zip(loaded, duties):
        names = [cut.name for cut in item.mesh.cuts]
        mesh = rated_mesh(item.mesh, (gears[names[0]], gears[names[1]]))
        cases.append(LoadCase(names, mesh, duty, *np.abs([item.torque, item.speed or 0.0])))
    rated = [(method, case) for case in cases if (method := method_for(case))]
    if planets and rated and load.dynamic_factor is None:
        # A planet carries the vibration of either mesh into the other.
        largest = max(float(method.rate(case)["dynamic_factor"]) for method, case in rated)
        cases = [replace(case, duty=replace(case.duty, dynamic_factor=largest)) for case in cases]

    notes = [*_load_notes(load, [case for _, case in rated]), *_gear_notes(cuts, gears)]
    if sharing > 1 and load.mesh_load_factor is None:
        message = f"mesh_load_factor set to {sharing:g} for this number of planets"
        notes.append(Finding("rating", "note", None, message))
    strength = rate_cases(cases, load, notes)
    for name, gear in gears.items():
        parts[name] = PartFigures(mass=gear.mass)
        # With web_ratio, the blank that is rated is not the one that is drawn.
        if not cuts[name].keys.given("web_ratio"):
            parts[name] |= mass_figures(cuts[name].body, gear.material.density)
        parts[name] |= strength.parts[name]
    return Strength([a | b for a, b in zip(figures, strength.meshes)], parts, strength.findings)


def _load_notes(load: RatedLoad, cases: Sequence[LoadCase]) -> Iterator[Finding]:
    yield from load_notes(load, load.standard)
    pinions = [min(case.mesh.gears, key=lambda gear: abs(gear.teeth)) for case in cases]
    if load.face_load_factor is None and not all(gear.manufacturing.bending for gear in pinions):
        message = (
            "face_load_factor is estimated for a pinion midway between its bearings; give it "
            "for one that is overhung or off center"
        )
        yield Finding("rating", "note", None, message)


def _gear_notes(cuts: Mapping[str, CutGear], gears: Mapping[str, RatedGear]) -> Iterator[Finding]:
    """Gears for which the same was assumed share one note."""
    alike: dict[str, list[str]] = {}
    for name, gear in gears.items():
        if not gear.material.kind.contact:
            continue
        keys, web = cuts[name].keys, cuts[name].web.figures
        assumed = list(gear_defaults(keys))
        if keys.web_ratio < 1 and not gear.internal:
            rim = "" if keys.rim_thickness else f" under a rim of {DEFAULT_RIM:g} modules"
            assumed.append(f"a web{rim}, which the solid model lacks")
        if keys.reversed_bending_factor is None and gear.manufacturing.reversed_bending_factor < 1:
            assumed.append(f"reversed_bending_factor = {REVERSED_BENDING:g}")
        if assumed:
            alike.setdefault(", ".join(assumed), []).append(name)
        yield from keys.chosen_material.findings(name)
        if keys.rim_thickness and keys.web_ratio == 1 and "rim_thickness" not in web:
            message = "rim_thickness has no effect on a solid gear; add web_ratio, or remove it"
            yield Finding("rating", "warning", name, message)
    for text, names in alike.items():
        yield Finding("rating", "note", None, f"rated {', '.join(names)} with {text}")
