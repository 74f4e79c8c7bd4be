"""Surface durability (ISO 6336-2, method B)."""

import numpy as np

from gearcad.geometry.numerics import Real, between
from gearcad.rating.equivalent import Duty, Factors, Manufacturing, RatedMesh
from gearcad.rating.iso6336.life import life_factor

# fZCa of the 2019 edition: the peak at the start of contact that flank corrections remove.
_UNCORRECTED = {"none": 1.2, "experience": 1.07, "analysis": 1.0}


def contact_stress_factors(mesh: RatedMesh, duty: Duty) -> Factors:
    """ZH, ZE, Z epsilon, Z beta, and ZB with ZD. None of them depends on the module."""
    first, eps, overlap = mesh.gears[0], mesh.contact_ratio, mesh.overlap
    return {
        "zone_factor": np.sqrt(2 * first.cos_base_helix / mesh.tan_working) / first.cos_transverse,
        "elasticity_factor": elasticity_factor(mesh),
        "contact_ratio_factor": np.sqrt((4 - eps) / 3 * (1 - overlap) + overlap / eps),
        # As corrected in 2008; the first print of the 2006 edition had the inverse.
        "helix_factor": 1 / np.sqrt(first.cos_helix),
        "single_contact_factor": tuple(_single_contact(mesh, index, duty) for index in (0, 1)),
    }


def elasticity_factor(mesh: RatedMesh) -> float:
    materials = [gear.material for gear in mesh.gears]
    return (np.pi * sum((1 - m.poisson_ratio**2) / m.elastic_modulus for m in materials)) ** -0.5


def _single_contact(mesh: RatedMesh, index: int, duty: Duty) -> Real:
    gear, mate = mesh.gears[index], mesh.gears[1 - index]
    if gear.internal:
        return 1.0
    # With a contact ratio under 1, one pair carries the load over the whole path.
    own = gear.tip_roll - np.minimum(mesh.contact_ratio, 1) * 2 * np.pi / gear.teeth
    other = mate.tip_roll - np.maximum(mesh.contact_ratio - 1, 0) * 2 * np.pi / mate.teeth
    spur = np.maximum(mesh.tan_working / np.sqrt(np.maximum(own * other, 1e-12)), 1)
    helical = _UNCORRECTED[duty.flank_correction] ** 0.5 if duty.edition == 2019 else 1.0
    return between(spur, helical, mesh.overlap)


def nominal_contact_stress(mesh: RatedMesh, factors: Factors, line_load: Real) -> Real:
    """sigma H0, for the nominal tangential force on each mm of face."""
    first, second = mesh.gears
    curvature = (1 / first.reference + 1 / second.reference) / mesh.module
    names = "zone_factor", "elasticity_factor", "contact_ratio_factor", "helix_factor"
    zone, elasticity, ratio, helix = (factors[name] for name in names)
    return zone * elasticity * ratio * helix * np.sqrt(line_load * curvature)


def contact_strength(
    made: Manufacturing, mate: Manufacturing, duty: Duty, cycles: Real, velocity: Real, radius: Real
) -> Factors:
    """sigma HG with its factors. It never falls as velocity or the `radius` of curvature rise."""
    material = made.material
    softer = min(max(min(material.contact_limit, mate.material.contact_limit), 850), 1200)
    oil, rough = 0.83 + 0.08 * (softer - 850) / 350, 0.32 - 0.0002 * softer
    life, fatigue = life_factor(material.kind.contact_curve, cycles, duty.long_life_factor)
    roughness = (made.flank_roughness + mate.flank_roughness) / 2 * np.cbrt(10 / radius)
    at_knee = {
        "lubricant_factor": oil + 4 * (1 - oil) / (1.2 + 134 / duty.oil_viscosity) ** 2,
        "velocity_factor": oil + 0.02 + 2 * (0.98 - oil) / np.sqrt(0.8 + 32 / velocity),
        "roughness_factor": (3 / roughness) ** rough,
        "work_hardening_factor": _work_hardening(made, mate, duty, velocity, radius),
    }
    factors = {"contact_life_factor": life}
    limit = material.contact_limit * life
    for name, value in at_knee.items():
        factors[name] = value if np.all(fatigue == 1) else value**fatigue
        limit = limit * factors[name]
    return factors | {"contact_size_factor": 1.0, "limiting_contact_stress": limit}


def _work_hardening(
    made: Manufacturing, mate: Manufacturing, duty: Duty, velocity: Real, radius: Real
) -> Real:
    """ZW: a smooth, hardened mate burnishes a soft steel flank."""
    if made.material.kind.group != "steel" or mate.material.kind.group != "hardened":
        return 1.0
    film = (1500 * 10 / (radius * duty.oil_viscosity * velocity)) ** 0.33
    roughness = mate.flank_roughness * (mate.flank_roughness / made.flank_roughness) ** 0.66 * film
    softness = 1.2 - (min(max(made.material.hardness, 130), 470) - 130) / 1700
    return np.maximum(softness * (3 / np.clip(roughness, 3, 16)) ** 0.15, 1)
