"""What a page shows of a sweep: the places of its findings, and cuts through its meshes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from gearcad.kinematics.mechanism import Mechanism
from gearcad.results.colors import part_colors
from gearcad.results.documents import Plot, Series
from gearcad.results.page import Mark, MeshSection
from gearcad.results.report import Finding
from gearcad.sweep.encounter import Encounter
from gearcad.sweep.engine import Rig
from gearcad.sweep.pair import PartPair
from gearcad.sweep.report.section import REACH, frames_of, view_of

_MOST_SECTIONS, _MOST_FRAMES = 4, 24


def _pair(rig: Rig, mechanism: Mechanism, encounter: Encounter) -> PartPair:
    engagement = next(each for each in mechanism.engagements if each.names == encounter.names)
    return rig.mesh(mechanism, engagement)[0]


def marks_of(
    rig: Rig | None, mechanism: Mechanism, faults: Mapping[Encounter, Sequence[Finding]]
) -> Iterator[Mark]:
    for each in sorted(faults, key=lambda each: each.approach.clearance):
        placed = ("interference", "unproven", "coarse_mesh", "unknown_motion")
        if subjects := [f.subject for f in faults[each] if f.rule in placed]:
            time, place = each.approach.time, each.approach.place
            normal = each.placements[0].axis
            if rig and each.running:
                normal = view_of(_pair(rig, mechanism, each), time, place)[2, :3]
            place, ahead = each.in_frame(np.array([place, place + normal]))
            shared = each.overlap and replace(
                each.overlap, vertices=each.in_frame(each.overlap.vertices)
            )
            size = 16 * each.cycle.module
            yield Mark(subjects, each.interferes, time, place, ahead - place, size, shared)


def sections_of(
    rig: Rig, mechanism: Mechanism, meshes: Sequence[Encounter]
) -> Iterator[MeshSection]:
    """Of the tightest meshes, each with the moment at which it is tightest."""
    colors = part_colors(rig.surfaces)
    for each in sorted(meshes, key=lambda each: each.approach.clearance)[:_MOST_SECTIONS]:
        assert each.running
        running, approach, pair = each.running, each.approach, _pair(rig, mechanism, each)
        spread = np.linspace(0, len(running.times) - 1, _MOST_FRAMES + 1).round().astype(int)
        rows = np.union1d(spread, np.abs(running.times - approach.time).argmin())
        clearance, degrees = running.clearance[rows], each.angle_at(1.0)
        view = view_of(pair, approach.time, approach.place)
        frames = frames_of(pair, view, running.times[rows], clearance < -approach.allowed)
        curve = Series("clearance", degrees * running.times, running.clearance)
        noise = max(4 * approach.uncertainty, 0.05 * abs(approach.clearance))
        axis = f"turn of {each.names[0]}, degrees"
        plot = Plot("", axis, "clearance, mm", [curve], least_span=noise)
        own = [colors[mechanism[name].part] for name in each.names]
        angles = degrees * running.times[rows]
        yield MeshSection(each.names, own, REACH * pair.module, frames, angles, clearance, plot)
