"""Rating cut gears: pairs, chains with idlers, and planetary sets."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearcad.elements.blank.mass import mass_figures
from gearcad.elements.cylindrical.mesh_report import mesh_forces
from gearcad.elements.cylindrical.meshing import CutMesh
from gearcad.rating import findings
from gearcad.rating.figures import LimitFigures, RatingFigures
from gearcad.rating.gears import rated_gear, rated_mesh
from gearcad.rating.iso6336.mesh import rate_mesh
from gearcad.rating.load import RatedLoad
from gearcad.results.common import PartFigures
from gearcad.results.report import Figures, Finding, plain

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


@dataclass(frozen=True)
class Strength:
    """Figures to add to each mesh and, by name, to each part: forces, the rating, the mass."""

    meshes: list[Figures]
    parts: dict[str, Figures]
    findings: list[Finding]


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
        still = any(item.speed == 0 for item in loaded)
        cause = ", because the teeth do not roll" if still else "; add load.speed"
        message = f"no strength rating was made{cause}"
        return Strength(figures, parts, [Finding("rating", "note", None, message)])
    if not all(pair.transverse_contact_ratio > 0 and pair.face_width > 0 for pair in pairs):
        message = "no strength rating was made, because some teeth do not meet"
        return Strength(figures, parts, [Finding("rating", "note", None, message)])

    asked = load.given("min_contact_safety", "min_bending_safety")
    others = [name for name, gear in gears.items() if not gear.make.material.kind.contact]
    found = [findings.unrated(cuts[n].keys.chosen_material.kind, n, asked) for n in others]
    for name, gear in gears.items():
        own = gear.make.material
        parts[name] = PartFigures(mass=gear.mass)
        # With web_ratio, the blank that is rated is not the one that is drawn.
        if not cuts[name].keys.given("web_ratio"):
            parts[name] |= mass_figures(cuts[name].body, own.density)
        if name not in others:
            parts[name] |= LimitFigures(
                contact_limit=own.contact_limit, bending_limit=own.bending_limit
            )
    kept = [k for k, item in enumerate(loaded) if not {c.name for c in item.mesh.cuts} & {*others}]
    if not kept:
        return Strength(figures, parts, found)
    loaded, duties = [loaded[k] for k in kept], [duties[k] for k in kept]
    entries, rated = [figures[k] for k in kept], [name for name in gears if name not in others]

    names = [[cut.name for cut in item.mesh.cuts] for item in loaded]
    meshes = [rated_mesh(item.mesh, (gears[a], gears[b])) for item, (a, b) in zip(loaded, names)]
    loads = [np.abs([item.torque, item.speed or 0.0]) for item in loaded]
    ratings = [rate_mesh(mesh, duty, *at) for mesh, duty, at in zip(meshes, duties, loads)]
    if planets and load.dynamic_factor is None:
        # A planet carries the vibration of either mesh into the other.
        largest = max(float(rating["dynamic_factor"]) for rating in ratings)
        duties = [replace(duty, dynamic_factor=largest) for duty in duties]
        ratings = [rate_mesh(mesh, duty, *at) for mesh, duty, at in zip(meshes, duties, loads)]

    pinions = [min(mesh.gears, key=lambda gear: abs(gear.teeth)) for mesh in meshes]
    found += findings.load_notes(load, all(pinion.make.bending for pinion in pinions))
    found += findings.gear_notes([cuts[n] for n in rated], [gears[n] for n in rated])
    if sharing > 1 and load.mesh_load_factor is None:
        message = f"mesh_load_factor set to {sharing:g} for this number of planets"
        found.append(Finding("rating", "note", None, message))
    for pair_names, mesh, duty, rating, entry in zip(names, meshes, duties, ratings, entries):
        found += findings.safety_findings(pair_names, rating, load)
        found += findings.resonance_findings(pair_names, rating)
        found += findings.range_findings(pair_names, mesh, duty, rating)
        factors = plain({name: value for name, value in rating.items() if value is not None})
        entry |= {name: factors.pop(name) for name in ("contact_safety", "bending_safety")}
        entry["rating"] = RatingFigures(standard=load.standard, **factors)
    return Strength(figures, parts, found)
