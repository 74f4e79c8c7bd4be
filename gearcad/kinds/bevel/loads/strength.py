"""A bevel pair's rating: its virtual gears, what was assumed, and what is too weak."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import cos, degrees, inf, isfinite, pi, radians, sin

from gearcad.elements.material import DEFAULT_MATERIAL, StrengthKeys
from gearcad.kinds.bevel.geometry.pair import BevelPair
from gearcad.kinds.bevel.keys import STRENGTH_KEYS, BevelLoad
from gearcad.kinds.bevel.loads.method import RESONANCE, VirtualPair, rate_pair
from gearcad.kinds.bevel.parts import CutBevel
from gearcad.rating.figures import LimitFigures, RatingFigures, SafetyFigures
from gearcad.rating.findings import unrated
from gearcad.rating.gears import make_of
from gearcad.rating.iso6336.inputs import Duty, Factors, RatedGear
from gearcad.results.figures import Numbers, figure
from gearcad.results.report import Figures, Finding, Severity, plain

STANDARD = "ISO 10300:2023"
# KH beta-be, by how the pattern is checked and by the number of gears that are overhung.
_MOUNTING = {
    "full-load": (1.0, 1.0, 1.0),
    "light-load": (1.05, 1.1, 1.25),
    "estimated": (1.2, 1.32, 1.5),
}
_OVERHUNG = ("neither", "one", "both")
# The least rim under the root that the method covers, in mean normal modules.
_THINNEST_RIM = 3.5
_CURES = {
    "contact": "raise module or teeth, or choose a harder material",
    "bending": "raise module, face_width or root_radius, or choose a stronger material",
}


class BevelRatingFigures(RatingFigures):
    velocity: float = figure("m/s", "On the pitch cone at mid-face.")
    virtual_diameter: Numbers = figure("mm", "dv, of the virtual helical gears.")
    virtual_teeth: Numbers = figure("", "zvn, of their normal sections.")
    virtual_contact_ratio: float = figure("", "Their transverse contact ratio.")
    virtual_overlap_ratio: float = figure("", "Their overlap ratio over the effective face.")
    curvature_radius: float = figure("mm", "Relative, across the line of contact.")
    contact_line_length: float = figure("mm", "lbm, of the middle line of contact.")
    mid_zone_factor: float = figure("", "ZM-B, from the pitch point to the point that counts.")
    load_sharing_factor: float = figure("", "ZLS; its square is the middle line's share, YLS.")
    bevel_gear_factor: float = figure("", "ZKP, which is part of the limiting contact stress.")
    root_contact_ratio_factor: float = figure("", "Y epsilon, from the tip to the real load.")
    spiral_angle_factor: float = figure("", "YBS, for the slant of the line of contact.")
    bending_arm_length: Numbers = figure("mm", "hFa, from that section to a load at the tip.")
    form_factor: Numbers = figure("", "YFa, for the tooth's form.")


class BevelSafetyFigures(SafetyFigures):
    rating: BevelRatingFigures = figure("", "The standard's factors and stresses.")


@dataclass(frozen=True, eq=False)
class BevelRating:
    cuts: tuple[CutBevel, CutBevel]
    pair: BevelPair
    load: BevelLoad

    def _virtual_gear(self, cut: CutBevel) -> RatedGear:
        gear, mean = cut.gear, self.pair.mean_distance
        spiral = gear.trace.spiral_angle if gear.trace else 0.0
        module = gear.module * mean / gear.heel * cos(spiral)
        return RatedGear(
            make_of(_strength(cut), idler=False),
            module,
            # A crown gear's is a rack, which many teeth stand in for.
            gear.teeth / max(cos(gear.pitch_angle), 1e-4),
            min(each.face_width for each in self.pair.gears),
            radians(cut.keys.pressure_angle),
            spiral,
            addendum=gear.tip_height(mean) / module,
            dedendum=-gear.root_height(mean) / module,
            root_radius=gear.root_radius,
            thinning=pi / 2 - gear.thickness / gear.module,
        )

    @cached_property
    def _virtual(self) -> VirtualPair:
        pinion, wheel = self.pair.gears
        mean = self.pair.mean_distance
        return VirtualPair(
            (self._virtual_gear(self.cuts[0]), self._virtual_gear(self.cuts[1])),
            (pinion.teeth, wheel.teeth),
            (2 * mean * sin(pinion.pitch_angle), 2 * mean * sin(wheel.pitch_angle)),
            self.load.effective_face_ratio,
            pinion.trace.cutter_radius / mean if pinion.trace else inf,
        )

    @property
    def _overhung(self) -> str:
        """Without bearings to tell, the pinion is overhung and the wheel is not."""
        count = sum(
            cut.keys.bearings.overhang is not None if cut.keys.bearings else cut.name == "pinion"
            for cut in self.cuts
        )
        return self.load.overhung or _OVERHUNG[count]

    @property
    def _unrated(self) -> list[CutBevel]:
        return [
            cut for cut in self.cuts if not _strength(cut).chosen_material.properties.kind.contact
        ]

    @cached_property
    def _factors(self) -> Factors | None:
        load = self.load
        if (
            not load.speed
            or self._unrated
            or min(self._virtual.mesh.contact_ratio, self.pair.total_contact_ratio) <= 0
        ):
            return None
        mounting = _MOUNTING[load.pattern_check][_OVERHUNG.index(self._overhung)]
        duty = Duty(
            2019,
            load.life,
            load.oil_viscosity,
            load.application_factor,
            dynamic_factor=load.dynamic_factor,
            face_load_factor=load.face_load_factor or 1.5 * mounting,
            transverse_load_factor=load.transverse_load_factor,
            long_life_factor=load.long_life_factor,
        )
        return rate_pair(self._virtual, duty, load.input_torque, load.speed)

    def figures(self) -> Figures:
        if self._factors is None:
            return {}
        factors = plain(self._factors)
        safeties = {name: factors.pop(name) for name in ("contact_safety", "bending_safety")}
        return BevelSafetyFigures(
            **safeties, rating=BevelRatingFigures(standard=STANDARD, **factors)
        )

    def limits(self, cut: CutBevel) -> Figures:
        if self._factors is None:
            return {}
        own = _strength(cut).chosen_material.properties
        return LimitFigures(contact_limit=own.contact_limit, bending_limit=own.bending_limit)

    def findings(self) -> Iterator[Finding]:
        asked = self.load.given("min_contact_safety", "min_bending_safety")
        if self._unrated:
            for cut in self._unrated:
                yield unrated(_strength(cut).chosen_material.kind, cut.name, asked, "ISO 10300")
            return
        if self._factors is None:
            cause = ", because the teeth do not meet" if self.load.speed else "; add load.speed"
            message = f"no strength rating was made{cause}"
            yield Finding("rating", "error" if asked else "note", None, message)
            return
        yield from self._assumptions()
        yield from self._safety_findings(self._factors)
        yield from self._range_findings(self._factors)

    def _assumptions(self) -> Iterator[Finding]:
        load = self.load
        shown = {
            "life": f"{load.life:g} hours",
            "application_factor": f"{load.application_factor:g}",
            "oil_viscosity": f"{load.oil_viscosity:g} mm2/s",
            "effective_face_ratio": f"{load.effective_face_ratio:g}",
        }
        if load.face_load_factor is None:
            shown |= {"overhung": self._overhung, "pattern_check": load.pattern_check}
        if assumed := [f"{name} = {text}" for name, text in shown.items() if not load.given(name)]:
            yield Finding("rating", "note", None, f"the rating assumes {', '.join(assumed)}")
        for cut, gear in zip(self.cuts, self._virtual.gears):
            if assumed := list(_assumed(cut, gear)):
                yield Finding("rating", "note", cut.name, f"rated with {', '.join(assumed)}")
            yield from _strength(cut).chosen_material.findings(cut.name)
        if load.direction == "both" and not any(c.keys.reversed_bending_factor for c in self.cuts):
            message = "rated for rare reversals; for frequent ones give reversed_bending_factor"
            yield Finding("rating", "note", None, message)
        if not any(gear.crowning for gear in self.pair.gears):
            message = (
                f"{STANDARD} presumes crowned teeth; add crowning, or these may bear on an end"
            )
            yield Finding("rating", "note", None, message)
        if self._virtual.mesh.overlap_ratio < 1:
            message = "with an overlap ratio under 1, no published example confirms this rating"
            yield Finding("rating", "note", None, message)

    def _safety_findings(self, factors: Factors) -> Iterator[Finding]:
        load = self.load
        usual = 1.3 if self._virtual.spiral > radians(5) else 1.5
        bending = usual if load.min_bending_safety is None else load.min_bending_safety
        for kind, least in (("contact", load.min_contact_safety), ("bending", bending)):
            rule = f"{kind}_safety"
            severity: Severity = "error" if load.given(f"min_{rule}") else "warning"
            for cut, safety in zip(self.cuts, factors[rule]):
                if not isfinite(safety):
                    message = f"ISO 10300 has no {kind} safety for a tooth of this form"
                    yield Finding(rule, severity, cut.name, message)
                elif safety < least - 1e-9:
                    message = f"the {kind} safety is {safety:.3f}, under {least:g}; {_CURES[kind]}"
                    yield Finding(rule, severity, cut.name, message, float(safety - least))

    def _range_findings(self, factors: Factors) -> Iterator[Finding]:
        virtual, ratio = self._virtual, factors["resonance_ratio"]
        if RESONANCE[0] < ratio <= RESONANCE[1]:
            message = (
                f"the gears run in their main resonance, at {ratio:.2f} times its speed; change "
                f"the speed or the teeth to stay under {RESONANCE[0]:g} or over {RESONANCE[1]:g}"
            )
            margin = max(RESONANCE[0] - ratio, ratio - RESONANCE[1])
            yield Finding("resonance", "warning", None, message, margin)
        checks: list[tuple[str | None, str, float, float, float]] = [
            (None, "pressure angle", degrees(virtual.gears[0].pressure_angle), 0, 30),
            (None, "spiral angle", degrees(virtual.spiral), 0, 45),
            (None, "virtual contact ratio", virtual.mesh.contact_ratio, 0, 2),
            (None, "face in normal modules", virtual.width / virtual.module, 0, 13),
            (None, "oil viscosity", self.load.oil_viscosity, 10, 500),
        ]
        for cut, notch in zip(self.cuts, factors["notch_ratio"]):
            rim = _rim(cut, self.pair.mean_distance) / virtual.module
            checks.append((cut.name, "notch ratio qs", notch, 1, 8))
            checks.append((cut.name, "root roughness", cut.keys.root_roughness, 0, 40))
            checks.append((cut.name, "rim in normal modules", rim, _THINNEST_RIM, inf))
        for part, what, value, low, high in checks:
            if (margin := float(min(value - low, high - value))) < -1e-9:
                bound = f"from {low:g}" if value < low else f"up to {high:g}"
                message = (
                    f"the {what} is {value:.4g}, and ISO 10300 holds {bound}; confirm the safety "
                    "by test or experience"
                )
                yield Finding("rating_range", "warning", part, message, margin)


def _strength(cut: CutBevel) -> StrengthKeys:
    own = {name: getattr(cut.keys, name) for name in STRENGTH_KEYS if cut.keys.given(name)}
    return StrengthKeys.model_construct(**own)


def _rim(cut: CutBevel, distance: float) -> float:
    """The metal under the root, square to the pitch cone, as far as the bore or the back face."""
    radius, z = cut.blank.root_corner(distance)
    sine, cosine = sin(cut.gear.pitch_angle), max(cos(cut.gear.pitch_angle), 1e-9)
    to_bore = (radius - cut.seat.bore / 2) / cosine if cut.seat.bore else inf
    to_back = (cut.blank.back + z) / sine
    if radius - to_back * cosine < cut.seat.hub_diameter / 2:
        to_back = (cut.blank.end + z) / sine
    return min(to_bore, to_back)


def _assumed(cut: CutBevel, gear: RatedGear) -> Iterator[str]:
    keys = cut.keys
    if keys.material is None:
        yield f"material = {DEFAULT_MATERIAL}"
    for name in ("contact_limit", "bending_limit"):
        if keys.material is None or not keys.material.given(name):
            yield f"{name} = {getattr(gear.make.material, name):.0f} MPa"
    units = {"accuracy_grade": "", "flank_roughness": " um", "root_roughness": " um"}
    for name, unit in units.items():
        if not keys.given(name):
            yield f"{name} = {getattr(keys, name):g}{unit}"
