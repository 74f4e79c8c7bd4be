"""Tooth root strength (ISO 6336-3, method B)."""

import numpy as np

from gearcad.geometry.numerics import Real
from gearcad.rating.equivalent import Duty, Factors, Manufacturing, RatedGear, RatedMesh
from gearcad.rating.iso6336.life import life_factor
from gearcad.rating.iso6336.root_form import root_form

# Under these the rim breaks before the tooth, and the method does not apply.
THINNEST_RIM = 0.5  # tooth depths
THINNEST_RING = 1.75  # modules
# The size factor by group of materials: constant, loss for each mm of module, and floor.
_SIZE = {"hardened": (1.05, 0.01, 0.8), "steel": (1.03, 0.006, 0.85), "iron": (1.075, 0.015, 0.7)}
STRESS_FACTORS = "form_factor", "stress_correction_factor", "root_helix_factor", "deep_tooth_factor"


def root_stress_factors(mesh: RatedMesh, index: int, duty: Duty) -> Factors:
    """YF, YS, Y beta and YDT of one gear, which do not depend on the module, and the section."""
    gear, ratio, overlap = mesh.gears[index], mesh.virtual_ratio, mesh.overlap
    root = root_form(gear, ratio, duty.edition)
    helix = np.minimum(np.abs(gear.helix_angle), np.pi / 6)
    helix_factor = 1 - overlap * np.degrees(helix) / 120
    if duty.edition == 2019:
        shared = np.sqrt((1 - overlap) * np.where(ratio < 2, 1, 0.5) + overlap / ratio)
        shared = np.where((overlap == 0) & (ratio >= 2), 0.7, shared)
        root["form_factor"] = root["form_factor"] * shared
        helix_factor = helix_factor / np.cos(helix) ** 3
    precise = max(each.manufacturing.accuracy_grade for each in mesh.gears) <= 4
    deep = precise and duty.flank_correction == "analysis"
    return root | {
        "root_helix_factor": helix_factor,
        "deep_tooth_factor": np.clip(2.366 - 0.666 * ratio, 0.7, 1) if deep else 1.0,
    }


def rim_ratio(gear: RatedGear) -> Real:
    """The rim over the thinnest that the method covers; infinite on a gear without any hole."""
    if gear.internal:
        return gear.rim / (THINNEST_RING * gear.module)
    if gear.manufacturing.web_ratio == 1 and not gear.manufacturing.bore:
        return np.inf
    hollow = gear.inner_diameter > 1e-9 * gear.module
    return np.where(hollow, gear.rim / (THINNEST_RIM * gear.depth * gear.module), np.inf)


def rim_factor(gear: RatedGear) -> Real:
    """YB."""
    slope, reach = (1.15, 8.324 / THINNEST_RING) if gear.internal else (1.6, 2.242 / THINNEST_RIM)
    return np.maximum(slope * np.log(np.maximum(reach / rim_ratio(gear), 1)), 1)


def root_strength(
    made: Manufacturing,
    duty: Duty,
    cycles: Real,
    module: Real,
    notch_ratio: Real,
    correction: Real,
) -> Factors:
    """sigma FG of one gear with its factors. It never falls as qs or YS rise."""
    material = made.material
    life, fatigue = life_factor(material.kind.bending_curve, cycles, duty.long_life_factor)
    layer, (constant, loss, floor) = material.slip_layer, _SIZE[material.kind.group]
    notch = (1 + np.sqrt(layer * (1 + 2 * notch_ratio) / 5)) / (1 + np.sqrt(1.2 * layer))
    a, b, c, polished = material.kind.root_finish
    surface = polished if made.root_roughness < 1 else a - b * (made.root_roughness + 1) ** c
    size = np.clip(constant - loss * module, floor, 1)
    if np.any(fatigue < 1):
        static = 1 + material.static_notch * (correction - 2)
        notch = notch**fatigue * static ** (1 - fatigue)
        surface, size = surface**fatigue, size**fatigue
    # The limit was measured on a test gear with a stress correction factor of 2.
    limit = 2 * material.bending_limit * made.reversed_bending_factor
    return {
        "bending_life_factor": life,
        "notch_sensitivity_factor": notch,
        "root_surface_factor": surface,
        "root_size_factor": size,
        "reversed_bending_factor": made.reversed_bending_factor,
        "limiting_root_stress": limit * life * notch * surface * size,
    }
