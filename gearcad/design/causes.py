"""The key at fault in a finding: the one that an engineer would change first."""

from collections.abc import Iterator
from dataclasses import replace

from gearcad.design.keys import Keys
from gearcad.results.report import Finding

# Keys, and the rules that they govern. The first key that the design has counts; `a?` only if a was
# given, and `a?b` stands for b then. `kind:rule` holds for one kind. A rule's last resort is the
# key of its own name.
_RULES_OF_KEYS = {
    "addendum": "contact_ratio cutter_involute_interference double_arc face:pointed_tip "
    "fillet_interference involute_interference no_involute thin_tip tip_interference "
    "trimming_interference",
    "addendum deflection": "tip_overlap",
    "tip_rounding? tip_chamfer?addendum tip_relief?addendum crowning?addendum tip_diameter "
    "addendum": "pointed_space pointed_tip",
    "crowning? addendum": "bevel:pointed_tip bevel:thin_tip",
    "thickness_tolerance": "backlash_limits",
    "tip_diameter": "ogive spline_depth spline:tip_clearance",
    "dedendum": "pointed_tool tip_clearance",
    "shift transverse_pressure_angle": "undercut trochoid_interference",
    "teeth": "coaxial cutter_trimming_interference cutter_trochoid_interference face:contact_ratio "
    "narrow_face offset pitch_angle ring_teeth root_diameter severed_tooth short_rack thin_root",
    "teeth center_distance": "train:center_distance worm:center_distance",
    "module": "bending_safety bevel:contact_safety thinning",
    "face_width": "contact_pressure contact_safety pump:contact_ratio",
    "backlash": "flank_overlap worm:fillet_interference",
    "backlash? thinning": "backlash",
    "root_radius": "bevel:fillet_interference spline_form",
    "center_distance": "uneven_motion uneven_torque weak_drive worm_diameter",
    "helix_angle": "helix_hand crossed:efficiency",
    "friction": "efficiency",
    "spiral_angle": "cutter_radius thrust",
    "cutter_teeth": "cutter",
    "cutter_radius": "taper",
    "ball_diameter? wire_diameter?": "measurement",
    "accuracy_grade drawing.runout": "flank_errors runout",
    "bore": "carrier plate_bore web",
    "rim_diameter? bore": "thin_rim",
    "rim_diameter": "rim",
    "rim_diameter? output_pin_diameter": "thin_wall",
    "rim_diameter? diameter bore output_pin_diameter": "wall",
    "hub_diameter": "hub_clearance",
    "bolt_circle_diameter": "bolts",
    "span": "bearing_place",
    "web_ratio": "rating",
    "load.speed": "bevel:rating",
    "planets": "planet_clearance planet_spacing tight_planets",
    "outer": "face_pointing",
    "inner": "face_trimming face_undercut",
    "shaper.teeth": "contact_ellipse shaper_teeth",
    "shaper.addendum": "face:pointed_tool",
    "shaper.shift": "edge_contact",
    "eccentricity": "lobe_undercut",
    "pin_diameter": "pin_seat pin_spacing",
    "pin_clearance": "clearance",
    "cam_diameter": "cam",
    "root_diameter": "root_clearance root_land",
    "deflection": "no_flank",
    "grinding.dresser_radius": "dresser_radius",
    "grinding.disk_width": "grinding_width",
    "grinding.hob_allowance": "hob",
}
_KEYS = {rule: keys.split() for keys, rules in _RULES_OF_KEYS.items() for rule in rules.split()}


def located(design: Keys, finding: Finding, *keys: str) -> Finding:
    """With its `key` and its `parts`, unless it has them. `keys` go before those of its rule."""
    rule, part = finding.rule, finding.part
    governing = _KEYS.get(f"{member(design, 'kind')}:{rule}") or _KEYS.get(rule, [])
    found = _dotted(design, part or "", [*keys, *governing, rule] * (finding.severity != "note"))
    parts = finding.parts or ((part,) if part else ())
    return replace(finding, key=finding.key or next(found, None), parts=parts)


def _dotted(design: Keys, part: str, keys: list[str]) -> Iterator[str]:
    """A part's own key goes before the one at the top level, unless only that one was given."""
    table = member(design, part)
    for key in keys:
        condition, conditional, other = key.partition("?")
        given = design.given(condition) or (isinstance(table, Keys) and table.given(condition))
        if conditional and not given:
            continue
        head, _, tail = (name := other or condition).partition(".")
        if isinstance(table, Keys) and name in type(table).model_fields:
            yield name if design.given(name) and not table.given(name) else f"{part}.{name}"
        elif head in type(design).model_fields and bool(tail) == isinstance(
            member(design, head), Keys
        ):
            yield name


def member(design: Keys, name: str) -> object:
    return getattr(design, name) if name in type(design).model_fields else None
