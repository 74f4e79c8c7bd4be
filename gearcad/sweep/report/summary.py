"""The sweep's encounters as report figures, findings, tables and plots."""

from collections.abc import Sequence

import numpy as np

from gearcad.geometry.precision import SLIGHT
from gearcad.kinematics.links import FRAME, Link
from gearcad.kinematics.mechanism import Mechanism
from gearcad.results.documents import Plot, Series, Table
from gearcad.results.report import Figures
from gearcad.sweep.approach import VERDICTS
from gearcad.sweep.encounter import Encounter
from gearcad.sweep.envelopes.fits import Fit
from gearcad.sweep.figures import (
    ApproachFigures,
    FitFigures,
    LinkFigures,
    PatternFigures,
    RunningFigures,
)
from gearcad.sweep.report.maps import pattern_plot

# In pitches: times that span less than this are one pitch, but for rounding.
_ONE_PITCH = 1.001


def _approach_figures(encounter: Encounter) -> Figures:
    approach = encounter.approach
    figures: Figures = ApproachFigures(
        verdict=encounter.verdict,
        interference=encounter.interferes,
        clearance_bounds=approach.bounds,
        allowed_overlap=approach.allowed,
    )
    if encounter.apart:
        figures["clearance_over"] = approach.bounds[0]
    if not encounter.searched:
        return figures | ApproachFigures(min_clearance=None)
    return figures | ApproachFigures(
        min_clearance=approach.clearance,
        min_clearance_angle=encounter.angle_at(approach.time),
        min_clearance_place=encounter.in_frame(approach.place),
        min_clearance_teeth=approach.teeth,
        contact_kind=approach.kind,
        overlap_volume=encounter.overlap_volume,
        uncertainty=approach.uncertainty,
    )


def worst(encounters: Sequence[Encounter]) -> Encounter:
    return min(encounters, key=lambda encounter: encounter.approach.clearance)


def mesh_figures(encounters: Sequence[Encounter]) -> Figures:
    """One entry for all the engagements between two parts: the worst of each figure."""
    runs = [encounter.running for encounter in encounters if encounter.running]
    tightest, engaged = worst(encounters), all(run.engaged for run in runs)
    assert tightest.running
    pattern, free = tightest.running.pattern, [run.free for run in runs if run.free is not None]
    figures = RunningFigures(engaged=engaged) | _approach_figures(tightest)
    figures |= RunningFigures(
        verdict=min((encounter.verdict for encounter in encounters), key=VERDICTS.index),
        interference=any(encounter.interferes for encounter in encounters),
        clearance_bounds=np.min([encounter.approach.bounds for encounter in encounters], axis=0),
        mesh_teeth=[count or None for count in tightest.cycle.teeth],
        backlash=min(run.backlash.min() for run in runs),
        max_backlash=max(run.backlash.max() for run in runs),
        backlash_radius=tightest.running.radius,
        transmission_error=1e3 * max(np.ptp(run.lead) for run in runs) if engaged else None,
        contact_pattern=pattern.figures() if pattern else PatternFigures(),
        uncertainty=max(encounter.approach.uncertainty for encounter in encounters),
        cycle_angle=tightest.angle_at(_shown_time(tightest)),
        position_count=len(tightest.running.times),
    )
    first, second = tightest.placements
    if not (first.slides or second.slides) and abs(first.axis @ second.axis) > 1 - SLIGHT:
        figures["tight_center_distance"] = tightest.running.tight_distance
    if free:
        figures["turns_when_free"] = all(free)
    if len(encounters) > 1:
        figures |= RunningFigures(engagement_count=len(encounters), tightest=list(tightest.names))
    return figures


def _shown_time(encounter: Encounter) -> float:
    """One pitch stands for the cycle where every other measured alike."""
    assert encounter.running
    cycle, span = encounter.cycle, float(np.ptp(encounter.running.times))
    return span if span < _ONE_PITCH * cycle.tooth_time else cycle.period


def _fit_figures(fit: Fit) -> Figures:
    if not fit.is_round:
        return FitFigures(form="flat", clearance=fit.clearance)
    shaft = max(fit.faces, key=lambda face: face.outward)
    return FitFigures(form="round", diameter=2 * shaft.at, clearance=2 * fit.clearance)


def link_figures(mechanism: Mechanism) -> list[LinkFigures]:
    def shown(link: Link | None) -> str:
        """A link that stands still is part of the frame."""
        return link.name if link and (link.speed or link.parent) else FRAME

    links = []
    for name in dict.fromkeys(map(shown, mechanism.links.values())):
        parts = [each.name for each in mechanism.placements if shown(each.joint) == name]
        figures = LinkFigures(name=name or "frame", parts=parts, parent=None, axis=None, speed=0.0)
        if name != FRAME:
            link = mechanism.links[name]
            figures |= LinkFigures(
                parent=shown(link.parent) or "frame",
                speed=link.speed,
                axis=link.way,
                origin=link.frame[:3, 3],
                joint="sliding" if link.slides else "turning",
            )
        if undecided := [part for part in parts if mechanism.attachment(part)]:
            figures["open_parts"] = undecided
        links.append(figures)
    return links


def other_pair_figures(encounter: Encounter) -> Figures:
    figures = {"parts": list(encounter.names)} | _approach_figures(encounter)
    if encounter.fits:
        figures["fits"] = list(map(_fit_figures, encounter.fits))
    # A twin is as near, but at another place and time.
    own = ("min_clearance_angle", "min_clearance_place", "min_clearance_teeth", "overlap_volume")
    return {key: value for key, value in figures.items() if not (encounter.twin and key in own)}


def curves(encounter: Encounter) -> Table:
    running = encounter.running
    assert running
    known = running.lead[np.isfinite(running.lead)]
    return Table(
        {
            "angle_deg": encounter.angle_at(1.0) * running.times,
            "clearance_mm": running.clearance,
            "backlash_mm": np.where(np.isfinite(running.backlash), running.backlash, np.nan),
            "transmission_error_um": 1e3 * (running.lead - (known.max() if len(known) else 0)),
        }
    )


def pattern_table(encounter: Encounter) -> Table | None:
    pattern = encounter.running.pattern if encounter.running else None
    if pattern is None:
        return None
    along, across = pattern.points.T
    return Table({"along_face_mm": along, "across_face_mm": across, "gap_um": 1e3 * pattern.gaps})


def plots_of(encounter: Encounter) -> dict[str, Plot]:
    """By a word for each plot's file name."""
    columns, (first, second) = curves(encounter).columns, encounter.names
    angle, axis = columns["angle_deg"], f"turn of {first}, degrees"

    assert encounter.running
    noise = 4 * encounter.approach.uncertainty
    backlash = [Series(name, angle, columns[f"{name}_mm"]) for name in ("clearance", "backlash")]
    error = [Series("transmission error", angle, columns["transmission_error_um"])]
    both = f"{first} and {second}"
    plots = {
        "clearance": Plot(
            f"Clearance and backlash: {both}", axis, "mm", backlash, least_span=noise
        ),
        "transmission-error": Plot(
            f"Transmission error: {both}", axis, "um", error, least_span=1e3 * noise
        ),
    }
    if pattern := encounter.running.pattern:
        plots["pattern"] = pattern_plot(pattern, f"Contact pattern: {second}, driven by {first}")
    return plots
