"""Sweeping every corner of a design's tolerances, and reporting the worst."""

from dataclasses import replace
from math import inf

from gearcad.design.solving import Solvable
from gearcad.results.progress import Progress
from gearcad.results.report import Figures, plain
from gearcad.sweep.approach import VERDICTS, Demand
from gearcad.sweep.figures import CornerFigures
from gearcad.workflows.corners import corners_of, uncovered
from gearcad.workflows.sweeping import SweepResult, sweep_design


def sweep_worst_case(
    design: Solvable, steps: int | None, margins: bool, demand: Demand, progress: Progress
) -> SweepResult:
    checked = design.check()
    if not checked.parts or len(design.mechanism.placements) < 2:
        return sweep_design(design, steps, margins, demand, progress)
    corners, results = corners_of(design, checked), {}
    for number, corner in enumerate(corners):

        def shown(text: str, share: float, number: int = number) -> None:
            progress(f"{corners[number].name}: {text}", (number + share) / len(corners))

        results[corner.name] = sweep_design(
            design, steps, margins and not number, demand, shown, corner
        )
    rows = [_summary(name, result) for name, result in results.items()]
    worst = min(rows, key=_gravity)
    result = results[worst["corner"]]
    findings = [
        replace(finding, message=f"{name}: {finding.message}")
        for name, each in results.items()
        for finding in each.report.findings
        if finding not in checked.findings
    ]
    plays: dict[tuple[str, ...], float] = {}
    for mesh in (mesh for each in results.values() for mesh in each.report.meshes):
        if mesh.get("engaged") and mesh.get("backlash") is not None:
            names = tuple(mesh["parts"])
            plays[names] = min(plays.get(names, inf), mesh["backlash"])
    open_points = list(uncovered(checked, design.drawing, plays))
    verdicts = [result.verdict, *("unproven" for f in open_points if f.severity == "error")]
    figures = next(iter(results.values())).report.figures | result.report.figures
    figures |= {"verdict": min(verdicts, key=VERDICTS.index), "corners": plain(rows)}
    teeth = (each.report.figures["mesh_verdict"] for each in results.values())
    figures["mesh_verdict"] = min([*teeth, *verdicts[1:]], key=VERDICTS.index)
    figures["worst_corner"] = worst["corner"]
    meshes = [
        min(each, key=_gravity) for each in zip(*(each.report.meshes for each in results.values()))
    ]
    report = replace(result.report, meshes=meshes, figures=figures, findings=checked.findings)
    return replace(result, report=report.with_findings([*findings, *open_points]))


def _gravity(figures: Figures) -> tuple[int, float]:
    return VERDICTS.index(figures.get("verdict", "unproven")), figures.get("min_clearance") or 0.0


def _summary(name: str, result: SweepResult) -> CornerFigures:
    meshes = result.report.meshes
    known = (mesh["min_clearance"] for mesh in meshes if mesh.get("min_clearance") is not None)
    return CornerFigures(
        corner=name,
        verdict=result.verdict,
        min_clearance=min(known, default=None),
        backlash=[mesh.get("backlash") for mesh in meshes],
    )
