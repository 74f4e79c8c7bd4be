"""Sweeping a design, and writing what was found."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from gearcad import limits
from gearcad.design.solving import Solvable
from gearcad.errors import RuleError, bad_key
from gearcad.kinematics.mechanism import Mechanism
from gearcad.kinematics.ratio import reduction
from gearcad.results.documents import Plot, Table
from gearcad.results.page import Page
from gearcad.results.progress import Progress
from gearcad.results.report import Finding, Report, plain
from gearcad.sweep import approach
from gearcad.sweep.approach import VERDICTS, Demand
from gearcad.sweep.encounter import Encounter
from gearcad.sweep.engine import Rig
from gearcad.sweep.figures import (
    SWEEP,
    VerdictFigures,
)
from gearcad.sweep.flexing.encounters import sweep_flexing
from gearcad.sweep.margins import mounting_margins
from gearcad.sweep.report import summary
from gearcad.sweep.report.faults import findings_of
from gearcad.workflows.corners import Corner
from gearcad.workflows.page import page_of
from gearcad.workflows.stale import stale_files
from gearcad.workflows.sweep_page import marks_of, sections_of
from gearcad.writers.documents import write_document, write_json
from gearcad.writers.folder import Folder, default_folder, file_stems
from gearcad.writers.junit import Verdict, is_a_sweeps, write_junit
from gearcad.writers.page import framed, write_page
from gearcad.writers.stl import write_stl

# For what a design's fitting finds; any other error there leaves something unproven.
_VERDICT_OF_RULE: dict[str, approach.Verdict] = {"not_engaged": "disengaged"}
_MESH_VERDICT_OF_RULE: dict[str, approach.Verdict] = _VERDICT_OF_RULE | {"locked": "unproven"}


@dataclass(frozen=True, eq=False)
class SweepResult:
    """`report` is that of `check`, with the sweep's figures added to each mesh.

    `mechanism` is the set as it was swept: displaced by `[mounting]`, and phased.
    """

    design: Solvable
    report: Report
    mechanism: Mechanism
    encounters: Sequence[Encounter] = ()
    rig: Rig | None = field(default=None, repr=False)

    @property
    def ok(self) -> bool:
        return self.report.ok

    @property
    def verdict(self) -> str:
        """`clear`, `interference`, `disengaged` or `unproven`."""
        return self.report.figures["verdict"]

    def curves(self) -> dict[tuple[str, str], Table]:
        """Clearance, backlash and transmission error over the cycle, for each distinct mesh."""
        return {e.names: summary.curves(e) for e in self.encounters if e.running and not e.twin}

    def plots(self) -> list[Plot]:
        """Of the tightest engagement of each mesh."""
        tightest = map(summary.worst, _by_parts(self.mechanism, self.encounters).values())
        return [plot for e in tightest for plot in summary.plots_of(e).values()]

    def beside(self, folder: str | Path | None = None) -> "SweepResult":
        """With a warning if `folder` holds a report and geometry of another design."""
        path = self._folder(folder)
        found = stale_files(self.report, path) if (path / "report.json").exists() else []
        return replace(self, report=self.report.with_findings(found))

    def _folder(self, folder: str | Path | None) -> Path:
        return Path(folder) if folder is not None else default_folder(self.report.name)

    def write(
        self, folder: str | Path | None = None, *, details: bool = True, html: bool = True
    ) -> tuple[Path, ...]:
        """Write the reports and, with `details`, curves, plots, overlaps and JUnit XML."""
        warned = self.beside(folder)
        with Folder(self._folder(folder)) as files:
            write_json(warned.report.to_dict(), files.file("report.json"))
            if html:
                write_page(warned.page(), files.file("report.html"))
            else:
                files.outdate("report.html")
            if details:
                self._write_details(files)
            elif is_a_sweeps(files.path / "junit.xml"):
                # An earlier sweep's pass must not stand beside this report.
                files.outdate("junit.xml")
        return files.written

    def page(self) -> Page:
        """What report.html shows."""
        rig, mechanism = self.rig, self.mechanism
        marks = list(marks_of(rig, mechanism, self.encounters))
        page = page_of(self.design, self.report, self.plots(), mechanism, marks)
        tightest = list(map(summary.worst, _by_parts(mechanism, self.encounters).values()))
        return replace(page, sections=list(sections_of(rig, mechanism, tightest)) if rig else ())

    def __getstate__(self) -> dict[str, object]:
        # Search trees cannot be pickled, and only the page's sections need them.
        return vars(self) | {"rig": None}

    def _repr_html_(self) -> str:
        return framed(self.page())

    def _write_details(self, files: Folder) -> None:
        measured = [encounter for encounter in self.encounters if not encounter.twin]
        labels = ["-".join(encounter.names) for encounter in measured]
        tightest = [
            summary.worst(group) for group in _by_parts(self.mechanism, self.encounters).values()
        ]
        verdicts, swept = [], list[str]()
        for encounter, stem in zip(measured, file_stems(labels)):
            if encounter.running:
                write_document(summary.curves(encounter), files.file(f"{stem}-curves.csv"))
            if table := summary.pattern_table(encounter):
                write_document(table, files.file(f"{stem}-pattern.csv"))
            if encounter in tightest:
                for word, plot in summary.plots_of(encounter).items():
                    write_document(plot, files.file(f"{stem}-{word}.svg"))
            if encounter.overlap and len(encounter.overlap.faces):
                placed = replace(
                    encounter.overlap, vertices=encounter.in_frame(encounter.overlap.vertices)
                )
                write_stl(placed, files.file(f"{stem}-overlap.stl"))
            else:
                files.outdate(f"{stem}-overlap.stl")
            found = findings_of(encounter)
            swept += (errors := [f.message for f in found if f.severity == "error"])
            verdicts.append(Verdict(" and ".join(encounter.names), errors, word=encounter.verdict))
        # A worst case puts its corner's name before each message.
        rules = [f.line for f in self.report.errors if not f.message.endswith(tuple(swept))]
        verdicts.insert(0, Verdict("design rules", rules))
        write_junit(self.report.name, verdicts, files.file("junit.xml"), self.verdict)


def sweep_design(
    design: Solvable,
    steps: int | None,
    margins: bool,
    demand: Demand,
    progress: Progress,
    corner: Corner | None = None,
) -> SweepResult:
    limits.check_steps(steps)
    limits.check_demand(demand.min_clearance, demand.allowed_overlap)
    design.prepare(progress)
    report, demand = replace(design.check(), catalog=design.catalog | SWEEP), design.demand(demand)
    try:
        parts = design.parts.values()
        if len(design.mechanism.placements) < 2 and not any(part.from_file for part in parts):
            raise bad_key("kind", "a single part has nothing to run against; sweep a set of gears")
        progress("Preparing the surfaces", 0.0)
        shapes, flexure = design.swept_shapes(design.displaced), design.solution.flexure
        if corner:
            limited = ((part.name, part.make_at_limit) for part in parts)
            shapes = design.swept_shapes(True) | {n: at(corner.limit) for n, at in limited if at}
        rig = Rig({} if flexure else shapes)
    except RuleError as error:
        known = any(finding.rule == error.rule for finding in report.errors)
        found = [] if known else [Finding(error.rule, "error", error.part, error.message)]
        skipped = Finding("not_swept", "note", None, "a part has no solid, so nothing was swept")
        report = replace(
            report,
            figures=report.figures | VerdictFigures(verdict="unproven", mesh_verdict="unproven"),
        )
        return SweepResult(design, report.with_findings([*found, skipped]), Mechanism(()))
    mechanism, notes = (
        (design.refitted(rig, corner.mechanism), []) if corner else design.fitted(rig)
    )
    if flexure:
        encounters = sweep_flexing(shapes, mechanism, flexure, steps, progress, demand)
    else:
        encounters = rig.sweep(mechanism, steps, progress, demand)
    meshes = [dict(mesh) for mesh in report.meshes]
    for pair, group in _by_parts(mechanism, encounters).items():
        entry = next((mesh for mesh in meshes if set(mesh["parts"]) == pair), None)
        if entry is None:
            meshes.append(entry := {"parts": [mechanism[name].part for name in group[0].names]})
        entry |= summary.mesh_figures(group)
    verdicts = [encounter.verdict for encounter in encounters]
    verdicts += [_VERDICT_OF_RULE.get(f.rule, "unproven") for f in notes if f.severity == "error"]
    mesh_verdicts = [each.teeth_verdict for each in encounters if each.running]
    mesh_verdicts += [
        _MESH_VERDICT_OF_RULE[f.rule] for f in notes if f.rule in _MESH_VERDICT_OF_RULE
    ]
    meshing = [each for each in encounters if each.running] or encounters
    figures = report.figures | VerdictFigures(
        verdict=min(verdicts or ["unproven"], key=VERDICTS.index),
        mesh_verdict=min(mesh_verdicts or ["unproven"], key=VERDICTS.index),
        links=summary.link_figures(mechanism),
        allowed_overlap=max((e.approach.allowed for e in meshing), default=None),
    )
    if "ratio" not in figures and (ratio := reduction(mechanism)):
        figures["ratio"] = ratio
    if demand.min_clearance is not None:
        figures["required_clearance"] = demand.min_clearance
    if others := [summary.other_pair_figures(e) for e in encounters if not e.running]:
        figures["other_pairs"] = others
    if margins and flexure:
        notes.append(Finding("margins", "note", None, "margins are found for rigid parts only"))
    elif margins and mechanism.engagements and figures["verdict"] != "interference":
        hasty = Rig(shapes if corner else design.swept_shapes(True), rig, coarse=True)
        refit = partial(design.refitted, hasty)
        figures["margins"] = mounting_margins(
            hasty, mechanism, encounters, refit, demand, progress, design.mounted_mesh
        )
    elif margins:
        notes.append(Finding("margins", "note", None, "a set that does not run has no margins"))
    findings = [finding for e in encounters for finding in findings_of(e)]
    sizes = {name: own | design.found(mechanism, name) for name, own in report.parts.items()}
    report = replace(report, parts=plain(sizes), meshes=plain(meshes), figures=plain(figures))
    return SweepResult(
        design,
        report.with_findings([*notes, *findings]),
        mechanism,
        encounters,
        None if flexure else rig,
    )


def _by_parts(
    mechanism: Mechanism, encounters: Sequence[Encounter]
) -> dict[frozenset[str], list[Encounter]]:
    """The meshes, grouped by the two parts that make them."""
    groups: dict[frozenset[str], list[Encounter]] = {}
    for encounter in (encounter for encounter in encounters if encounter.running):
        parts = frozenset(mechanism[name].part for name in encounter.names)
        groups.setdefault(parts, []).append(encounter)
    return groups
