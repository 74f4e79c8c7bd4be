"""What a rating assumed, where it left the method's range, and what is too weak."""

from collections.abc import Iterator, Sequence
from math import degrees, isfinite

from gearcad.elements.cylindrical.cutting import CutGear
from gearcad.elements.material import DEFAULT_MATERIAL
from gearcad.rating.gears import REVERSED_BENDING
from gearcad.rating.iso6336.bending import rim_ratio
from gearcad.rating.iso6336.dynamics import RESONANCE_END
from gearcad.rating.iso6336.inputs import DEFAULT_RIM, Duty, Factors, RatedGear, RatedMesh
from gearcad.rating.load import RatedLoad
from gearcad.results.report import Finding, Severity

_CURES = {
    "contact": "raise the diameters or face_width, or choose a harder material",
    "bending": "raise module, face_width or shift, or choose a stronger material",
}


def load_notes(load: RatedLoad, bearings_known: bool) -> Iterator[Finding]:
    shown = {
        "standard": load.standard,
        "life": f"{load.life:g} hours",
        "application_factor": f"{load.application_factor:g}",
        "oil_viscosity": f"{load.oil_viscosity:g} mm2/s",
    }
    assumed = [f"{name} = {text}" for name, text in shown.items() if not load.given(name)]
    if assumed:
        yield Finding("rating", "note", None, f"the rating assumes {', '.join(assumed)}")
    if load.face_load_factor is None and not bearings_known:
        message = (
            "face_load_factor is estimated for a pinion midway between its bearings; give it "
            "for one that is overhung or off center"
        )
        yield Finding("rating", "note", None, message)


def unrated(material: str, part: str, asked: bool, standard: str = "ISO 6336") -> Finding:
    """A safety that was `asked` for and cannot be shown is an error."""
    message = (
        f"{standard} does not rate {material}, so its meshes have forces and no safety factors; "
        "use the material maker's data" + ", and remove the least safeties" * asked
    )
    return Finding("not_rated", "error" if asked else "warning", part, message)


def gear_notes(cuts: Sequence[CutGear], gears: Sequence[RatedGear]) -> Iterator[Finding]:
    """Gears for which the same was assumed share one note."""
    alike: dict[str, list[str]] = {}
    for cut, gear in zip(cuts, gears):
        if assumed := ", ".join(_assumed(cut, gear)):
            alike.setdefault(assumed, []).append(cut.name)
        yield from cut.keys.chosen_material.findings(cut.name)
        if (
            cut.keys.rim_thickness
            and cut.keys.web_ratio == 1
            and "rim_thickness" not in cut.web.figures
        ):
            message = "rim_thickness has no effect on a solid gear; add web_ratio, or remove it"
            yield Finding("rating", "warning", cut.name, message)
    for assumed, names in alike.items():
        yield Finding("rating", "note", None, f"rated {', '.join(names)} with {assumed}")


def _assumed(cut: CutGear, gear: RatedGear) -> Iterator[str]:
    keys, make = cut.keys, gear.make
    if keys.material is None:
        yield f"material = {DEFAULT_MATERIAL}"
    for name in ("contact_limit", "bending_limit"):
        if keys.material is None or not keys.material.given(name):
            yield f"{name} = {getattr(make.material, name):.0f} MPa"
    for name, unit in (
        ("accuracy_grade", ""),
        ("flank_roughness", " um"),
        ("root_roughness", " um"),
    ):
        if not keys.given(name):
            yield f"{name} = {getattr(keys, name):g}{unit}"
    if keys.web_ratio < 1 and not gear.internal:
        rim = "" if keys.rim_thickness else f" under a rim of {DEFAULT_RIM:g} modules"
        yield f"a web{rim}, which the solid model lacks"
    if keys.reversed_bending_factor is None and make.reversed_bending_factor < 1:
        yield f"reversed_bending_factor = {REVERSED_BENDING:g}"


def safety_findings(names: Sequence[str], factors: Factors, load: RatedLoad) -> Iterator[Finding]:
    for kind, cure in _CURES.items():
        least = getattr(load, f"min_{kind}_safety")
        severity: Severity = "error" if load.given(f"min_{kind}_safety") else "warning"
        for name, mate, safety in zip(names, names[::-1], factors[f"{kind}_safety"]):
            if not isfinite(safety):
                message = f"ISO 6336 has no {kind} safety for a tooth of this form"
                yield Finding(f"{kind}_safety", severity, name, message)
            elif safety < least - 1e-9:
                message = (
                    f"the {kind} safety in the mesh with {mate} is {safety:.3f}, under "
                    f"{least:g}; {cure}"
                )
                yield Finding(f"{kind}_safety", severity, name, message, float(safety - least))


def resonance_findings(names: Sequence[str], factors: Factors) -> Iterator[Finding]:
    ratio, start = float(factors["resonance_ratio"]), float(factors["resonance_start_ratio"])
    if start < ratio <= RESONANCE_END:
        message = (
            f"{' and '.join(names)} run in their main resonance, at {ratio:.2f} times its speed; "
            f"change the speed, the teeth or the blanks to stay under {start:.2f} or over "
            f"{RESONANCE_END:g}"
        )
        margin = max(start - ratio, ratio - RESONANCE_END)
        yield Finding("resonance", "warning", None, message, margin)


def range_findings(
    names: Sequence[str], mesh: RatedMesh, duty: Duty, factors: Factors
) -> Iterator[Finding]:
    """Where the standard does not vouch for its own formulas."""
    first, second = mesh.gears
    checks: list[tuple[str | None, str, float, float, float]] = [
        (None, "pressure angle", degrees(first.pressure_angle), 15, 25),
        (None, "helix angle", degrees(first.helix_angle), 0, 30),
        (None, "transverse contact ratio", mesh.contact_ratio, 1, 2.5 if mesh.overlap == 1 else 2),
        (None, "module", mesh.module, 0.5, 70),
        (None, "oil viscosity", duty.oil_viscosity, 10, 500),
    ]
    if not second.internal:
        checks.append((None, "sum of the shifts", first.shift + second.shift, -0.5, 2))
    elif duty.edition == 2006:
        message = (
            "the 2006 edition overstates a ring's root radius; the 2019 one rates its real root"
        )
        yield Finding("rating", "note", names[1], message)
    for name, gear, notch in zip(names, mesh.gears, factors["notch_ratio"]):
        checks.append((name, "notch ratio qs", notch, 1, 8))
        checks.append((name, "root roughness", gear.make.root_roughness, 0, 40))
        if rim_ratio(gear) < 1:
            message = (
                f"the rim is {gear.rim:.3f} mm thick, and ISO 6336 rates none under "
                f"{gear.rim / rim_ratio(gear):.3f} mm; thicken it"
            )
            yield Finding("rating_range", "warning", name, message)
    for part, what, value, low, high in checks:
        margin = float(min(value - low, high - value))
        if margin < -1e-9:
            message = (
                f"the {what} is {value:.4g}, and the method holds from {low:g} to {high:g}; "
                f"confirm the safety of {' and '.join(names)} by test or experience"
            )
            yield Finding("rating_range", "warning", part, message, margin)
