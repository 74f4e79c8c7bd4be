"""The corners of a design's tolerances: its thickest and thinnest teeth, nearest and farthest."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import radians, tan

from gearcad.design.solving import Solvable
from gearcad.drafting.limits import limits_of
from gearcad.errors import bad_key
from gearcad.kinematics.mechanism import Mechanism
from gearcad.kinematics.mounting import Misalignment, misaligned
from gearcad.results.report import Figures, Finding


@dataclass(frozen=True)
class Corner:
    """`limit` is 0 for the thickest teeth and 1 for the thinnest."""

    name: str
    limit: int
    mechanism: Mechanism


class _Tolerances:
    """Of a mesh, in mm. A kind gives them only as figures, and this alone reads those."""

    def __init__(self, design: Solvable, mesh: Figures) -> None:
        self.parts: tuple[str, ...] = tuple(mesh["parts"])
        self._mesh, self._drawing = mesh, design.drawing
        self._gears = {name: design.solution.dimensions[name] for name in self.parts}
        self.has_distance = "center_distance_limits" in mesh
        self.nominal = [name for name, g in self._gears.items() if "thickness_limits" not in g]

    def distance(self, second: str) -> tuple[float, float]:
        """The change of center distance that tightens the mesh, and the one that loosens it."""
        mesh = self._mesh
        upper, lower = (limit - mesh["center_distance"] for limit in mesh["center_distance_limits"])
        return (upper, lower) if self._gears[second].get("internal") else (lower, upper)

    def backlash_taken(self) -> tuple[float, float]:
        """By the runout that the drawings allow, and by that with all flank errors."""
        gears = list(self._gears.values())
        angle = gears[0].get("transverse_pressure_angle") or gears[0]["pressure_angle"]
        runout = tan(radians(angle)) * sum(
            limits_of(self._drawing, g, g["module"], g.get("tip_diameter") or 0).runout
            for g in gears
        )
        classes = [gear["flank_tolerances"] for gear in gears if "flank_tolerances" in gear]
        kinds = ("single_pitch", "total_profile", "total_helix")
        return runout, runout + sum(flank[kind] for flank in classes for kind in kinds) / 1000


def _tolerances(design: Solvable) -> dict[frozenset[str], _Tolerances]:
    return {frozenset(mesh["parts"]): _Tolerances(design, mesh) for mesh in design.solution.meshes}


def corners_of(design: Solvable) -> list[Corner]:
    mechanism = design.mechanism
    distances = {parts: own for parts, own in _tolerances(design).items() if own.has_distance}
    if not distances and not any(part.make_at_limit for part in design.parts.values()):
        message = (
            "--worst-case needs tolerances; give thickness_tolerance or "
            "center_distance_tolerance, which spur and helical gears take"
        )
        raise bad_key("thickness_tolerance", message)
    spans = {}
    for each in mechanism.engagements:
        parts = [mechanism[name].part for name in each.names]
        own = distances.get(frozenset(parts))
        spans[each] = own.distance(parts[1]) if own else (0.0, 0.0)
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


def uncovered(design: Solvable, backlash: Mapping[frozenset[str], float]) -> Iterator[Finding]:
    """What a part that passes inspection may have, and no corner has."""
    for parts, mesh in _tolerances(design).items():
        if (play := backlash.get(parts)) is None:
            continue
        for name in mesh.nominal:
            message = "it has no thickness_tolerance, so it was swept at its nominal size alone"
            yield Finding("worst_case", "warning", name, message)
        names, (runout, every) = mesh.parts, mesh.backlash_taken()
        start = f"{' and '.join(names)} keep {play:.3f} mm of play at the least, and"
        fix = "thin the teeth more, or give a finer accuracy_grade or drawing.runout"
        if 0 <= play < runout:
            message = f"{start} the runout on their drawings can take {runout:.3f}; {fix}"
            yield Finding("runout", "error", None, message, play - runout, parts=names)
        elif 0 <= play < every:
            message = f"{start} all flank errors at their limits at once would take {every:.3f}"
            message += f"; {fix}"
            yield Finding("flank_errors", "warning", None, message, play - every, parts=names)
