"""Applies the rating methods to the load cases that a kind supplies."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from gearcad.design.load import Load
from gearcad.rating import findings
from gearcad.rating.figures import LimitFigures
from gearcad.rating.iso6336.method import Iso6336
from gearcad.rating.iso10300.method import Iso10300
from gearcad.rating.method import LoadCase, Method
from gearcad.results.report import Figures, Finding, plain

# A mesh is rated by the first that takes its type and applies.
METHODS: Sequence[Method] = (Iso6336(), Iso10300())


@dataclass(frozen=True)
class Strength:
    """Figures to add to each mesh and, by name, to each part."""

    meshes: list[Figures]
    parts: dict[str, Figures]
    findings: list[Finding]


def _candidates(case: LoadCase) -> list[Method]:
    return [method for method in METHODS if isinstance(case.mesh, method.takes)]


def method_for(case: LoadCase) -> Method | None:
    return next((method for method in _candidates(case) if method.applies(case)), None)


def rate_cases(cases: Sequence[LoadCase], load: Load, notes: Iterable[Finding]) -> Strength:
    """`load` has the least safeties. The kind's `notes` on what it assumed go with any rating."""
    methods = [method_for(case) for case in cases]
    parts: dict[str, Figures] = {}
    unrated = {}
    for case, method in zip(cases, methods):
        for name, gear in zip(case.names, case.mesh.gears):
            own, parts[name] = gear.material, {}
            if own.kind.contact:
                parts[name] = LimitFigures(
                    contact_limit=own.contact_limit, bending_limit=own.bending_limit
                )
            elif not method:
                unrated[name] = findings.unrated(_candidates(case)[0], own.name, name, load)
    found = [*unrated.values(), *(notes if any(methods) else ())]
    meshes: list[Figures] = [{} for _ in cases]
    for case, method, figures in zip(cases, methods, meshes):
        if method:
            factors = method.rate(case)
            found += findings.safety_findings(method, case, factors, load)
            found += findings.resonance_findings(method, case, factors)
            found += method.remarks(case)
            found += findings.range_findings(method, case, factors)
            factors = plain({name: value for name, value in factors.items() if value is not None})
            figures |= {f"{mode}_safety": factors.pop(f"{mode}_safety") for mode, _ in method.fixes}
            figures["rating"] = method.figures(**factors)
    return Strength(meshes, parts, found)
