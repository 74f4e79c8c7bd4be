"""The corners of a design's tolerances: its thickest and thinnest teeth, nearest and farthest."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import radians, tan

from gearcad.design.solving import Solvable
from gearcad.design.title_block import TitleBlock
from gearcad.drafting.limits import limits_of
from gearcad.errors import bad_key
from gearcad.kinematics.mechanism import Engagement, Mechanism
from gearcad.kinematics.mounting import Misalignment, misaligned
from gearcad.results.report import Figures, Finding, Report


@dataclass(frozen=True)
class Corner:
    """`limit` is 0 for the thickest teeth and 1 for the thinnest."""

    name: str
    limit: int
    mechanism: Mechanism


def corners_of(design: Solvable, report: Report) -> list[Corner]:
    mechanism = design.mechanism
    toleranced = any(part.make_at_limit for part in design.parts.values())
    if not toleranced and all("center_distance_limits" not in mesh for mesh in report.meshes):
        message = (
            "--worst-case needs tolerances; give thickness_tolerance or "
            "center_distance_tolerance, which spur and helical gears take"
        )
        raise bad_key("thickness_tolerance", message)
    spans = {each: _allowances(mechanism, each, report) for each in mechanism.engagements}
    if len({each.second for each in spans}) == len(spans):
        corners = []
        for limit, name in enumerate(("tightest", "loosest")):
            spread = mechanism
            for each, span in spans.items():
                spread = misaligned(spread, Misalignment(span[limit]), each.names, onward=True)
            corners.append(Corner(name, limit, spread))
        return corners
    # A planet that nears the sun leaves the ring, so either way is tight for one of its meshes.
    ways = dict(zip(next(iter(spans.values())), ("a planet inward", "a planet outward")))
    return [
        Corner(f"{name}, {way}" if step else name, limit, misaligned(mechanism, Misalignment(step)))
        for limit, name in enumerate(("thickest", "thinnest"))
        for step, way in ways.items()
    ]


def _allowances(mechanism: Mechanism, each: Engagement, report: Report) -> tuple[float, float]:
    """The change of center distance that tightens the mesh, and the one that loosens it."""
    parts = [mechanism[name].part for name in (each.first, each.second)]
    mesh = next((mesh for mesh in report.meshes if set(mesh["parts"]) == set(parts)), {})
    if "center_distance_limits" not in mesh:
        return 0.0, 0.0
    upper, lower = (limit - mesh["center_distance"] for limit in mesh["center_distance_limits"])
    return (upper, lower) if report.parts[parts[1]].get("internal") else (lower, upper)


def uncovered(
    report: Report, drawing: TitleBlock, least_play: Mapping[tuple[str, ...], float]
) -> Iterator[Finding]:
    """What a part that passes inspection may have, and no corner has."""
    for names, play in least_play.items():
        gears: list[Figures] = [report.parts[name] for name in names]
        for name in (name for name, gear in zip(names, gears) if "thickness_limits" not in gear):
            message = "it has no thickness_tolerance, so it was swept at its nominal size alone"
            yield Finding("worst_case", "warning", name, message)
        classes = [gear["flank_tolerances"] for gear in gears if "flank_tolerances" in gear]
        slope = tan(
            radians(gears[0].get("transverse_pressure_angle") or gears[0]["pressure_angle"])
        )
        # What the drawing allows, which is the flank class's runout where there is one.
        runout = slope * sum(
            limits_of(drawing, g, g["module"], g.get("tip_diameter") or 0).runout for g in gears
        )
        kinds = ("single_pitch", "total_profile", "total_helix")
        every = runout + sum(flank[kind] for flank in classes for kind in kinds) / 1000
        start = f"{' and '.join(names)} keep {play:.3f} mm of play at the least, and"
        cure = "thin the teeth more, or give a finer accuracy_grade or drawing.runout"
        if 0 <= play < runout:
            message = f"{start} the runout on their drawings can take {runout:.3f}; {cure}"
            yield Finding("runout", "error", None, message, play - runout)
        elif 0 <= play < every:
            message = f"{start} all flank errors at their limits at once would take {every:.3f}"
            yield Finding("flank_errors", "warning", None, f"{message}; {cure}", play - every)
