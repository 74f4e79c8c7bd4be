"""Tooth stiffness and the dynamic factor KV (ISO 6336-1, method B)."""

import numpy as np

from gearcad.geometry.numerics import Real, between
from gearcad.rating.equivalent import Factors, RatedGear, RatedMesh

# Resonance ratios at which the main resonance ends and the supercritical range begins.
RESONANCE_END = 1.15
SUPERCRITICAL = 1.5


def _blank_factor(gear: RatedGear) -> Real:
    if gear.manufacturing.web_ratio == 1:
        return 1.0
    rim = np.clip(gear.rim / gear.module, 1, 500)
    return 1 + np.log(max(gear.manufacturing.web_ratio, 0.2)) / (5 * np.exp(rim / 5))


def stiffness(mesh: RatedMesh, line_load: Real) -> Factors:
    """In N/(mm um), for a `line_load` in N/mm that includes KA and K gamma."""
    first, second = mesh.gears
    # The standard's fit counts the gear with fewer teeth first, and a ring as a rack.
    a, b = 1 / first.virtual_teeth, 0.0 if second.internal else 1 / second.virtual_teeth
    small, large = np.maximum(a, b), np.minimum(a, b)
    in_order = (first.teeth <= second.teeth) | second.internal
    x1: Real = np.where(in_order, first.shift, second.shift)
    x2 = first.shift + second.shift - x1
    flexibility = (
        0.04723 + 0.15551 * small + 0.25791 * large
        + x1 * (0.00529 * x1 - 0.00635 - 0.11654 * small)
        + x2 * (0.00182 * x2 - 0.00193 - 0.24188 * large)
    )  # fmt: skip
    rack = 1 + 0.5 * (1.2 - (first.dedendum + second.dedendum) / 2)
    rack = rack * (1 - 0.02 * (20 - np.degrees(first.pressure_angle)))
    blank = (_blank_factor(first) + _blank_factor(second)) / 2
    modulus = 2 / sum(1 / gear.material.elastic_modulus for gear in mesh.gears)
    light = np.sqrt(np.sqrt(np.minimum(line_load / 100, 1)))
    single = 0.8 * modulus / 206_000 * blank * rack * first.cos_helix / flexibility * light
    whole = single * (0.75 * mesh.contact_ratio + 0.25)
    return {
        "basic_rack_factor": rack,
        "blank_factor": blank,
        "single_stiffness": single,
        "mesh_stiffness": whole,
        "face_stiffness": 0.85 * whole,
    }


def reduced_mass(mesh: RatedMesh) -> Real:
    """In kg for each mm of face, on the line of action. A sun's or ring's mates share its mass."""
    lightness = 0.0
    for gear in mesh.gears:
        if not gear.manufacturing.held:
            inertia = np.abs(np.square(gear.mean_diameter**2) - np.square(gear.inner_diameter**2))
            mass = np.pi / 8e9 * gear.material.density * inertia
            lightness = lightness + gear.manufacturing.mates * (gear.base * gear.module) ** 2 / mass
    return 1 / lightness


def resonance_start(line_load: Real) -> Real:
    """The resonance ratio at which the main resonance begins."""
    return 0.5 + 0.35 * np.sqrt(np.minimum(line_load / 100, 1))


def relief_term(mesh: RatedMesh, compliance: Real) -> Real:
    """Bk: how far the tip relief, or what running-in makes of one, misses the deflection."""
    gears = [gear.manufacturing for gear in mesh.gears]
    if max(gear.accuracy_grade for gear in gears) >= 6:
        return 1.0
    worn = sum((gear.material.contact_limit / 97 - 18.45) ** 2 / 18 + 1.5 for gear in gears) / 2
    return np.abs(1 - compliance * (min(gear.tip_relief for gear in gears) or worn))


def dynamic_factor(
    resonance_ratio: Real, start: Real, total_ratio: Real, pitch: Real, form: Real, relief: Real
) -> Real:
    """KV below, in and above the main resonance; `pitch`, `form`, `relief` are Bp, Bf and Bk."""
    low, eps = total_ratio <= 2, np.maximum(total_ratio, 2)
    errors = 0.32 * pitch + np.where(low, 0.34, 0.57 / (eps - 0.3)) * form
    below = 1 + resonance_ratio * (errors + np.where(low, 0.23, 0.096 / (eps - 1.56)) * relief)
    cv4 = np.maximum(np.where(low, 0.9, (0.57 - 0.05 * eps) / (eps - 1.44)), 0)
    cv7 = 0.875 + 0.125 * np.sin(np.pi * (np.clip(total_ratio, 1.5, 2.5) - 2))
    above = 0.47 * pitch + np.where(low, 0.47, 0.12 / (eps - 1.74)) * form + cv7
    past = np.clip((resonance_ratio - RESONANCE_END) / (SUPERCRITICAL - RESONANCE_END), 0, 1)
    beyond = between(1 + errors + cv4 * relief, above, past)
    return np.maximum(np.where(resonance_ratio <= start, below, beyond), 1)
