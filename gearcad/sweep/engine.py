"""Sweeping a whole mechanism: its meshes, and all the parts that should never touch."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from gearcad.geometry.body import Body, Facets
from gearcad.geometry.motion import Engagement, Mechanism
from gearcad.geometry.numerics import length
from gearcad.geometry.transforms import moved
from gearcad.meshes.build import facets_of
from gearcad.results.progress import Progress
from gearcad.sweep.couple import Couple, Member, Poses
from gearcad.sweep.cycle import Cycle, cycle_of, runs_alike, tooth_drift
from gearcad.sweep.envelopes import envelope_gap
from gearcad.sweep.exact import ExactSurface
from gearcad.sweep.faceted import FacetSurface
from gearcad.sweep.measure import Approach, Running, least_clearance, run_mesh
from gearcad.sweep.overlap import overlap
from gearcad.sweep.play import Play, play_of, shared_turns
from gearcad.sweep.surface import Surface

DEFAULT_STEPS = 48


@dataclass(frozen=True, eq=False)
class Encounter:
    """What the sweep found for two placements. Only a mesh has `running`.

    Parts whose swept volumes stay apart have no `approach`; `apart` is under their distance.
    A `twin` runs exactly as an earlier pair does, and has that pair's results.
    """

    names: tuple[str, str]
    cycle: Cycle | None = None
    approach: Approach | None = None
    running: Running | None = None
    apart: float = 0.0
    drift: float = 0.0
    overlap_volume: float = 0.0
    overlap: Facets | None = None
    twin: bool = False

    @property
    def interferes(self) -> bool:
        return self.approach is not None and self.approach.interferes


class Rig:
    """The surfaces of a set's parts, ready to be measured in any mechanism.

    Shapes that an `earlier` rig has too keep their surfaces.
    """

    def __init__(self, shapes: Mapping[str, Body | Facets], earlier: "Rig | None" = None) -> None:
        self._shapes: Mapping[str, Body | Facets] = shapes
        ready = {earlier._shapes[n]: s for n, s in earlier.surfaces.items()} if earlier else {}
        self.surfaces: dict[str, Surface] = {
            name: ready.get(shape) or _surface(shape) for name, shape in shapes.items()
        }
        self._plays: dict[Hashable, tuple[Play, float]] = {}

    def couple(self, mechanism: Mechanism, first: str, second: str) -> Couple:
        """Two placements that are not meant to mesh."""
        a, b = (Member(self.surfaces[mechanism[n].part], mechanism[n]) for n in (first, second))
        return Couple(a, b)

    def mesh(self, mechanism: Mechanism, engagement: Engagement) -> tuple[Couple, Cycle]:
        members = self.couple(mechanism, engagement.first, engagement.second).members
        cycle = cycle_of(Couple(*members, meshing=True))
        radius = engagement.pitch_radius or _pitch_radius(*members, cycle)
        return Couple(*members, radius, cycle.rhythms[1].pitch * radius, meshing=True), cycle

    def play(self, mechanism: Mechanism, engagement: Engagement) -> Play:
        """Measured once for each position of the axes, since turning the gears only shifts it."""
        first, second = mechanism[engagement.first], mechanism[engagement.second]
        lead = second.phase - _speed_ratio(mechanism, engagement) * first.phase
        places = np.array([first.frame, first.seat, second.frame, second.seat]).tobytes()
        key = engagement, places, first.speed, second.speed, first.speed or first.phase
        if key not in self._plays:
            self._plays[key] = play_of(*self.mesh(mechanism, engagement)), lead
        play, measured_at = self._plays[key]
        return play.after(lead - measured_at)

    def phased(self, mechanism: Mechanism, free: Collection[str]) -> Mechanism:
        """Turn each `free` placement to the middle of its play in the first mesh that drives it.

        Where meshes close a loop, as those of planets do, they then share what play there is.
        """
        turned: list[str] = []
        for engagement in mechanism.engagements:
            if engagement.second in free and engagement.second not in turned:
                turned.append(engagement.second)
                mechanism = mechanism.turned(turned[-1], self.play(mechanism, engagement).middle)
        if len(turned) in (0, len(mechanism.engagements)):
            return mechanism
        shafts = {p.name: n for n, name in enumerate(turned) for p in mechanism.fixed_to(name)}
        plays, levers = [], []
        for each in mechanism.engagements:
            if np.isfinite((play := self.play(mechanism, each)).spare):
                ends = {each.first: -_speed_ratio(mechanism, each), each.second: 1.0}
                plays.append(play)
                levers.append({shafts[name]: x for name, x in ends.items() if name in shafts})
        for name, turn in zip(turned, shared_turns(plays, levers, len(turned)) if plays else ()):
            mechanism = mechanism.turned(name, float(turn))
        return mechanism

    def teeth_gap(self, mechanism: Mechanism, first: str, second: str) -> float:
        """How far the flanks of two placements are from reaching into each other's circles."""
        couple = self.couple(mechanism, first, second)
        own, other = (member.surface for member in couple.members)
        seen = moved(Poses(couple, np.zeros(1)).across[0][0], own.flank_probes.points)
        flanks = KDTree(other.meridian(other.flank_probes.points))
        return float(flanks.query(other.meridian(seen))[0].min()) - couple.module / 4

    def sweep(self, mechanism: Mechanism, steps: int | None, progress: Progress) -> list[Encounter]:
        """The meshes in their order, then every other pair of placements."""
        others = mechanism.idle_pairs()
        total, found = len(mechanism.engagements) + len(others) / 10, list[Encounter]()
        for number, engagement in enumerate(mechanism.engagements):
            pair = engagement.first, engagement.second

            def done(share: float, number: int = number, pair: tuple[str, str] = pair) -> None:
                progress(f"Sweeping {pair[0]} and {pair[1]}", (number + share) / total)

            done(0.0)
            if twin := self._twin(mechanism, pair, found):
                found.append(twin)
                continue
            couple, cycle = self.mesh(mechanism, engagement)
            running = run_mesh(
                couple, cycle, steps or (DEFAULT_STEPS if cycle.pitches == 1 else 1), done
            )
            drift = tooth_drift(couple, cycle.rhythms)
            found.append(Encounter(pair, cycle, running.approach, running, drift=drift))
        for number, pair in enumerate(others):
            progress(f"Checking {pair[0]} and {pair[1]}", 1 - (len(others) - number) / 10 / total)
            earlier = found[len(mechanism.engagements) :]
            found.append(self._twin(mechanism, pair, earlier) or self.bystanders(mechanism, pair))
        return [self._with_overlap(mechanism, encounter) for encounter in found]

    def _twin(
        self, mechanism: Mechanism, names: tuple[str, str], earlier: list[Encounter]
    ) -> Encounter | None:
        couple = self.couple(mechanism, *names)
        for encounter in earlier:
            if runs_alike(self.couple(mechanism, *encounter.names), couple):
                return replace(encounter, names=names, twin=True)
        return None

    def bystanders(self, mechanism: Mechanism, names: tuple[str, str]) -> Encounter:
        couple = self.couple(mechanism, *names)
        if (gap := envelope_gap(couple)) > 0:
            return Encounter(names, apart=gap)
        cycle = cycle_of(couple)
        return Encounter(names, cycle, least_clearance(couple, cycle))

    def _with_overlap(self, mechanism: Mechanism, encounter: Encounter) -> Encounter:
        if encounter.approach is None or not encounter.interferes or encounter.twin:
            return encounter
        first, second = (mechanism[name] for name in encounter.names)
        time, depth = encounter.approach.time, -encounter.approach.clearance
        shapes = self._shapes[first.part], self._shapes[second.part]
        volume, facets = overlap(shapes, (first.pose(time), second.pose(time)), depth)
        return replace(encounter, overlap_volume=volume, overlap=facets)


def _speed_ratio(mechanism: Mechanism, engagement: Engagement) -> float:
    speed = mechanism[engagement.first].speed
    return mechanism[engagement.second].speed / speed if speed else 0.0


def _surface(shape: Body | Facets) -> Surface:
    if isinstance(shape, Facets):
        return FacetSurface(shape)
    return ExactSurface(shape) if shape.bands else FacetSurface(facets_of(shape), shape.module)


def _pitch_radius(first: Member, second: Member, cycle: Cycle) -> float:
    """On parallel axes, where both move alike; otherwise the middle of the second's flanks."""
    a, b = first.placement, second.placement
    slip = a.speed * (a.axis @ b.axis) - b.speed
    if length(np.cross(a.axis, b.axis)) < 1e-3 and a.speed and b.speed and slip:
        radius = float(length(np.cross(b.origin - a.origin, b.axis)) * abs(a.speed / slip))
        if abs(radius - cycle.rhythms[1].radius) < 3 * second.surface.module:
            return radius
    return cycle.rhythms[1].radius or 10 * second.surface.module
