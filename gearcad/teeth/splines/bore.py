"""A hub spline as the bore of any part."""

from dataclasses import dataclass
from math import pi

from gearcad.geometry.outline import Outline
from gearcad.results.report import Figures, Finding
from gearcad.teeth.splines.designation import read_designation
from gearcad.teeth.splines.keys import SplineBoreKeys
from gearcad.teeth.splines.member import Member
from gearcad.teeth.splines.report import spline_report


@dataclass(frozen=True, eq=False)
class SplineBore:
    """`outline` is closed and counterclockwise, with a space centered on +X.

    `figures` are `SplineFigures`. They share names with a gear's own, so nest them.
    """

    outline: Outline
    tip_diameter: float
    root_diameter: float
    figures: Figures
    findings: tuple[Finding, ...]


def spline_bore(
    keys: SplineBoreKeys, length: float, part: str, table: str = "bore_spline"
) -> SplineBore:
    """The bore of that `length` in `part`, whose keys stand in `table`.

    Raises `InputError` where a table value is needed, and `RuleError` where no tooth is left.
    """
    member = Member(read_designation(keys.designation), "hub", keys, length, part, table)
    figures, findings = spline_report(member)
    gear = member.gear
    outline = member.tooth.outline().placed(-pi / gear.teeth)
    return SplineBore(outline, gear.tip_diameter, gear.root_diameter, figures, tuple(findings))
