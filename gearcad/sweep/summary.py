"""The sweep's encounters as report figures, findings, tables and plots."""

from collections.abc import Iterator, Sequence
from math import degrees

import numpy as np

from gearcad.geometry.motion import Mechanism
from gearcad.results.documents import Plot, Series, Table
from gearcad.results.report import Figures, Finding
from gearcad.sweep.cycle import ROUNDED_SPEED
from gearcad.sweep.engine import Encounter

# More transmission error than this, in modules, is beyond any relief.
_UNEVEN = 0.015


def _angle(mechanism: Mechanism, encounter: Encounter, time: float) -> float:
    """How far the first of the two has turned, or the second if the first stands still."""
    speeds = (abs(mechanism[name].speed) for name in encounter.names if not mechanism[name].slides)
    return degrees(next((speed for speed in speeds if speed), 0.0) * time)


def _approach_figures(mechanism: Mechanism, encounter: Encounter) -> Figures:
    approach = encounter.approach
    if approach is None:
        return {"interference": False, "min_clearance": None, "clearance_over": encounter.apart}
    return {
        "interference": approach.interferes,
        "min_clearance": approach.clearance,
        "min_clearance_angle": _angle(mechanism, encounter, approach.time),
        "min_clearance_place": approach.place,
        "contact_kind": approach.kind,
        "overlap_volume": encounter.overlap_volume,
        "uncertainty": approach.uncertainty,
    }


def worst(encounters: Sequence[Encounter]) -> Encounter:
    return min(encounters, key=lambda e: e.approach.clearance if e.approach else np.inf)


def mesh_figures(mechanism: Mechanism, encounters: Sequence[Encounter]) -> Figures:
    """One entry for all the engagements between two parts: the worst of each figure."""
    runs = [encounter.running for encounter in encounters if encounter.running]
    tightest, engaged = worst(encounters), all(run.engaged for run in runs)
    assert tightest.running and tightest.cycle
    pattern = tightest.running.pattern
    figures = {"engaged": engaged} | _approach_figures(mechanism, tightest)
    figures |= {
        "interference": any(encounter.interferes for encounter in encounters),
        "backlash": min(run.backlash.min() for run in runs),
        "max_backlash": max(run.backlash.max() for run in runs),
        "backlash_radius": tightest.running.radius,
        "transmission_error": 1e3 * max(np.ptp(run.lead) for run in runs) if engaged else None,
        "contact_pattern": pattern.figures() if pattern else {},
        "uncertainty": max(run.approach.uncertainty for run in runs),
        "cycle_angle": _angle(mechanism, tightest, tightest.cycle.period),
        "position_count": len(tightest.running.times),
    }
    if len(encounters) > 1:
        figures |= {"engagement_count": len(encounters), "tightest": list(tightest.names)}
    return figures


def bystander_figures(mechanism: Mechanism, encounter: Encounter) -> Figures:
    figures = {"parts": list(encounter.names)} | _approach_figures(mechanism, encounter)
    # A twin is as near, but at another place and time.
    own = ("min_clearance_angle", "min_clearance_place", "overlap_volume") if encounter.twin else ()
    return {key: value for key, value in figures.items() if key not in own}


def findings_of(mechanism: Mechanism, encounter: Encounter) -> Iterator[Finding]:
    approach, running, cycle = encounter.approach, encounter.running, encounter.cycle
    if approach is None or cycle is None or encounter.twin:
        return
    first, second = encounter.names
    both = f"{first} and {second}"
    if approach.interferes:
        x, y, z = approach.place
        cure = (
            "these parts should never touch; move them apart" if running is None
            else "they have play, so check the phase, the speeds and the runout"
            if running.engaged and running.backlash.min() > approach.uncertainty
            else "add backlash or center distance" if approach.kind == "flank"
            else "shorten the tip, or check the center distance, the hands and the phase"
        )  # fmt: skip
        message = (
            f"{both} overlap by {-approach.clearance:.4f} mm ({approach.kind}) after "
            f"{_angle(mechanism, encounter, approach.time):.2f} degrees, at "
            f"({x:.3f}, {y:.3f}, {z:.3f}); {cure}"
        )
        yield Finding("interference", "error", None, message, approach.clearance)
    elif approach.clearance < approach.uncertainty and approach.uncertainty > 1e-3 * cycle.module:
        message = (
            f"{both} come within {approach.clearance:.4f} mm, and their triangles are only good to "
            f"{approach.uncertainty:.4f} mm; to be sure, export an STL file finer, or give a STEP "
            "part a smaller tolerance"
        )
        yield Finding(
            "coarse_mesh", "warning", None, message, approach.clearance - approach.uncertainty
        )
    if running and not running.engaged and not approach.interferes:
        message = (
            f"{second} can turn a whole pitch without touching {first} (least distance "
            f"{approach.clearance:.4f} mm); bring them into mesh"
        )
        yield Finding("not_engaged", "error", None, message)
    swing = float(np.ptp(running.lead)) if running and running.engaged else 0.0
    if swing > _UNEVEN * cycle.module + 2 * approach.uncertainty and not approach.interferes:
        message = (
            f"{second} turns unevenly by {swing:.4f} mm, so the flanks lose contact or run out; "
            "check the center distance, the contact ratio, the relief and the eccentricity"
        )
        yield Finding("uneven_motion", "warning", None, message, _UNEVEN * cycle.module - swing)
    if encounter.drift:
        teeth = [rhythm.teeth for rhythm in cycle.rhythms]
        message = (
            f"{both} have {teeth[0]} and {teeth[1]} teeth, but their speeds miss that ratio by "
            f'{abs(encounter.drift):.3%}; a fraction such as "{teeth[0]}/{teeth[1]}" is exact'
        )
        wrong = abs(encounter.drift) >= ROUNDED_SPEED
        yield Finding("speed_ratio", "error" if wrong else "warning", None, message)
    if not cycle.whole and not approach.interferes:
        message = f"{both} do not repeat within {cycle.pitches} teeth, and only those were swept"
        yield Finding("partial_cycle", "warning", None, message)


def curves(mechanism: Mechanism, encounter: Encounter) -> Table:
    running = encounter.running
    assert running
    known = running.lead[np.isfinite(running.lead)]
    return Table(
        {
            "angle_deg": _angle(mechanism, encounter, 1.0) * running.times,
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


def plots_of(mechanism: Mechanism, encounter: Encounter) -> dict[str, Plot]:
    """By a word for each plot's file name."""
    columns, (first, second) = curves(mechanism, encounter).columns, encounter.names
    angle, axis = columns["angle_deg"], f"turn of {first}, degrees"

    def line(name: str, column: str, decimals: int) -> Series:
        # Rounded to the searches' precision, so that a level curve does not show as noise.
        return Series(name, angle, np.round(columns[column], decimals))

    assert encounter.running and encounter.cycle
    decimals = int(np.ceil(-np.log10(encounter.running.approach.uncertainty)))
    play = [line("clearance", "clearance_mm", decimals), line("backlash", "backlash_mm", decimals)]
    error = [line("transmission error", "transmission_error_um", decimals - 3)]
    plots = {
        "clearance": Plot(f"Clearance and backlash: {first} and {second}", axis, "mm", play),
        "transmission-error": Plot(f"Transmission error: {first} and {second}", axis, "um", error),
    }
    if pattern := encounter.running.pattern:
        marked, clear = pattern.points[pattern.marked].T, pattern.points[~pattern.marked].T
        gaps = np.round(1e3 * pattern.gaps[pattern.marked], decimals - 3)
        series = [
            Series("no contact", clear[0], clear[1], "faint"),
            Series("gap, um", marked[0], marked[1], "dots", gaps),
        ]
        # Along a line of contact, the point that the search picks means nothing.
        if pattern.marked.mean() < 0.5:
            series.append(Series("path of contact", pattern.path[:, 0], pattern.path[:, 1], "dots"))
        title = f"Contact pattern: {second}, driven by {first}"
        plots["pattern"] = Plot(title, "along the face, mm", "across the face, mm", series, True)
    return plots
