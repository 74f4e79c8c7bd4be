"""Flank tolerances of ISO 1328-1:2013, in micrometers."""

from math import degrees, floor, hypot, sqrt

from gearcad.teeth.involute.gear import InvoluteGear

STANDARD = "ISO 1328-1:2013"


def outside_range(gear: InvoluteGear, grade: int) -> str | None:
    """What the standard does not cover, in words. It must not be extrapolated."""
    for name, value, low, high in (
        ("classes", grade, 1, 11),
        ("teeth", gear.teeth, 5, 1000),
        ("reference diameters", gear.reference_diameter, 5, 15_000),
        ("modules", gear.module, 0.5, 70),
        ("face widths", _helix_width(gear), 4, 1200),
        ("helix angles", abs(degrees(gear.helix_angle)), 0, 45),
    ):
        if not low - 1e-9 <= value <= high + 1e-9:
            return f"{name} from {low:g} to {high:g}, not {value:.6g}"
    return None


def _helix_width(gear: InvoluteGear) -> float:
    return (gear.face_width - gear.center_gap) / (2 if gear.herringbone else 1)


def flank_tolerances(gear: InvoluteGear, grade: int) -> dict[str, float]:
    d, m, b = gear.reference_diameter, gear.module, _helix_width(gear)
    profile = 0.001 * d + 0.4 * m + 4, 0.55 * m + 5
    helix = 0.05 * sqrt(d) + 0.35 * sqrt(b) + 4, 0.07 * sqrt(d) + 0.45 * sqrt(b) + 4
    pitch = 0.002 * d + 0.55 * sqrt(d) + 0.7 * m + 12
    of_class_5 = {
        "single_pitch": 0.001 * d + 0.4 * m + 5,
        "total_pitch": pitch,
        "profile_slope": profile[0],
        "profile_form": profile[1],
        "total_profile": hypot(*profile),
        "helix_slope": helix[0],
        "helix_form": helix[1],
        "total_helix": hypot(*helix),
        "runout": 0.9 * pitch,
    }
    return {name: _rounded(value * 2 ** ((grade - 5) / 2)) for name, value in of_class_5.items()}


def _rounded(value: float) -> float:
    steps = 1 if value > 10 else 2 if value >= 5 else 10
    return floor(value * steps + 0.5) / steps
