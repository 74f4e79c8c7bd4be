"""The whole rating of one mesh."""

from math import prod

import numpy as np

from gearcad.geometry.numerics import Real
from gearcad.rating.equivalent import Duty, Factors, ManufacturingData, RatedGear, RatedMesh
from gearcad.rating.iso6336 import accuracy, bending, distribution, dynamics, pitting


@np.errstate(all="ignore")
def rate_mesh(mesh: RatedMesh, duty: Duty, torque: Real, speed: Real) -> Factors:
    """Every factor, stress and safety factor, by name. NaN where the method has no answer.

    `torque` in N m is what the first gear passes through this one mesh, and `speed` is that
    gear's, in rpm, relative to the line of centers.
    """
    first = mesh.gears[0]
    force, velocity = force_and_velocity(first.reference * mesh.module, torque, speed)
    factors = pitting.contact_stress_factors(mesh, duty)
    loads = _load_factors(mesh, duty, force, velocity, speed, factors["contact_ratio_factor"])
    on_flank, on_root = load_products(duty, loads)
    nominal = pitting.nominal_contact_stress(mesh, factors, force / mesh.face_width)
    gears = []
    for index, (gear, mate) in enumerate(zip(mesh.gears, mesh.gears[::-1])):
        cycles = load_cycles(gear.manufacturing, duty, speed * first.teeth / np.abs(gear.teeth))
        stress = nominal * factors["single_contact_factor"][index] * np.sqrt(on_flank)
        flank = pitting.contact_strength(
            gear.manufacturing, mate.manufacturing, duty, cycles, velocity, mesh.curvature_radius
        )
        flank["contact_safety"] = flank["limiting_contact_stress"] / stress
        root = root_safety(gear, duty, cycles, _nominal_root(mesh, index, duty, force), on_root)
        gears.append({"contact_stress": stress, "cycles": cycles, **flank, **root})
    both = {name: (value, gears[1][name]) for name, value in gears[0].items()}
    return {**loads, **factors, "nominal_contact_stress": nominal, **both}


def force_and_velocity(diameter: Real, torque: Real, speed: Real) -> tuple[Real, Real]:
    """On the reference circle, in N and m/s."""
    return 2000 * torque / diameter, np.pi * diameter * speed / 60_000


def load_cycles(made: ManufacturingData, duty: Duty, speed: Real) -> Real:
    """On each flank. An idler's two meshes load opposite flanks, so each counts once."""
    return 60 * duty.life * made.mates * speed


def load_products(duty: Duty, loads: Factors) -> tuple[Real, Real]:
    """What all the load factors together make of the nominal load, on the flank and the root."""
    common = duty.application_factor * duty.mesh_load_factor * loads["dynamic_factor"]
    on_flank = common * loads["face_load_factor"] * loads["transverse_load_factor"]
    return on_flank, common * loads["root_face_load_factor"] * loads["root_transverse_load_factor"]


def _load_factors(
    mesh: RatedMesh, duty: Duty, force: Real, velocity: Real, speed: Real, z_epsilon: Real
) -> Factors:
    first = mesh.gears[0]
    load = force * duty.application_factor * duty.mesh_load_factor / mesh.face_width
    pitches, forms, slopes = zip(*(accuracy.tolerances(gear, duty.edition) for gear in mesh.gears))
    pitch, form = np.maximum(*pitches) * first.cos_transverse, np.maximum(*forms)
    worn_pitch, worn_form = (accuracy.running_in(mesh, f, velocity) for f in (pitch, form))

    springs, mass = dynamics.stiffness(mesh, load), dynamics.reduced_mass(mesh)
    resonance = 30_000 / (np.pi * first.teeth) * np.sqrt(springs["mesh_stiffness"] / mass)
    start, compliance = dynamics.resonance_start(load), springs["single_stiffness"] / load
    own = dynamics.dynamic_factor(
        speed / resonance, start, mesh.total_ratio, compliance * (pitch - worn_pitch),
        compliance * (form - worn_form), dynamics.relief_term(mesh, compliance),
    )  # fmt: skip
    dynamic = duty.dynamic_factor or own

    gap, face = None, duty.face_load_factor
    if face is None:
        gap = distribution.misalignment(mesh, load * dynamic, slopes, velocity)
        face = distribution.face_load_factor(gap, springs["face_stiffness"], load * dynamic)
    deviation = np.maximum(pitch, form) * (0.5 if duty.flank_correction == "analysis" else 1)
    uneven = springs["mesh_stiffness"] * (deviation - worn_pitch) / (load * dynamic * face)
    flank, root = distribution.transverse_load_factors(mesh, uneven, z_epsilon)
    return {
        "velocity": velocity,
        "pitch_error": pitches,
        "profile_form_error": forms,
        "helix_slope_error": slopes,
        "run_in_pitch_error": worn_pitch,
        "run_in_form_error": worn_form,
        "alignment_error": gap,
        **springs,
        "reduced_mass": mass,
        "resonance_speed": resonance,
        "resonance_ratio": speed / resonance,
        "resonance_start_ratio": start,
        "application_factor": duty.application_factor,
        "mesh_load_factor": duty.mesh_load_factor,
        "calculated_dynamic_factor": own,
        "dynamic_factor": dynamic,
        "face_load_factor": face,
        "root_face_load_factor": distribution.root_face_load_factor(mesh, face),
        "transverse_load_factor": duty.transverse_load_factor or flank,
        "root_transverse_load_factor": duty.transverse_load_factor or root,
    }


def _nominal_root(mesh: RatedMesh, index: int, duty: Duty, force: Real) -> Factors:
    gear = mesh.gears[index]
    root = bending.root_stress_factors(mesh, index, duty)
    root["rim_factor"] = bending.rim_factor(gear)
    # A root that is wider than the contact helps by one module on each side at the most.
    overhang = gear.face_width - np.minimum(*(each.face_width for each in mesh.gears))
    width = mesh.face_width + np.minimum(overhang, 2 * mesh.module)
    shape = prod(root[name] for name in (*bending.STRESS_FACTORS, "rim_factor"))
    return root | {"nominal_root_stress": force / (width * mesh.module) * shape}


def root_safety(gear: RatedGear, duty: Duty, cycles: Real, root: Factors, on_root: Real) -> Factors:
    """`root`, a section with its nominal stress, and the strength and the safety that follow."""
    section = root["notch_ratio"], root["stress_correction_factor"]
    root = root | {"root_stress": root["nominal_root_stress"] * on_root}
    root |= bending.root_strength(gear.manufacturing, duty, cycles, gear.module, *section)
    return root | {"bending_safety": root["limiting_root_stress"] / root["root_stress"]}


def loss_factor(mesh: RatedMesh) -> Real:
    """The share of the power that sliding costs, over the coefficient of friction.

    The load spreads evenly over the lines of contact. For a contact ratio from 1 to 2 with the
    pitch point in single contact, this is Ohlendorf's tooth loss factor.
    """
    first, second = mesh.gears
    recess, approach = (g.teeth * (g.tip_roll - mesh.tan_working) / (2 * np.pi) for g in mesh.gears)
    sliding = 1 - mesh.contact_ratio + recess**2 + approach**2
    return np.pi * (1 / first.teeth + 1 / second.teeth) / first.cos_base_helix * sliding
