"""How the load spreads over the face and between the teeth (ISO 6336-1)."""

import numpy as np

from gearcad.geometry.numerics import Real
from gearcad.rating.accuracy import running_in
from gearcad.rating.inputs import RatedMesh


def misalignment(
    mesh: RatedMesh, line_load: Real, slopes: tuple[Real, Real], velocity: Real
) -> Real:
    """F beta y in um, by method C, for a pinion midway between its bearings."""
    first, second = mesh.gears
    mates = first.make.mates
    # A sun twists under the torque of all its planets.
    sun = (2 * mates - 1) / first.reference**2
    twist = np.maximum(sun, 1 / second.reference**2) * (mesh.face_width / mesh.module) ** 2
    made = np.hypot(*slopes)
    crowned = first.make.crowning + second.make.crowning >= made / 2
    initial = 1.33 * 0.023 * line_load * twist + np.where(crowned, 0.5, 1) * made
    initial = np.maximum(initial, np.maximum(0.005 * line_load, np.maximum(*slopes) / 2))
    return initial - running_in(mesh, initial, velocity, lengthwise=True)


def face_load_factor(gap: Real, face_stiffness: Real, line_load: Real) -> Real:
    """KH beta. From 2 on, part of the face carries nothing."""
    tilt = gap * face_stiffness / (2 * line_load)
    return np.where(tilt < 1, 1 + tilt, 2 * np.sqrt(tilt))


def root_face_load_factor(mesh: RatedMesh, flank_factor: Real) -> Real:
    """KF beta, from KH beta."""
    widths = [gear.face_width / (mesh.helices * gear.depth * gear.module) for gear in mesh.gears]
    slender = np.maximum(np.minimum(*widths), 3)
    return flank_factor ** (slender**2 / (1 + slender + slender**2))


def transverse_load_factors(mesh: RatedMesh, uneven: Real, z_epsilon: Real) -> tuple[Real, Real]:
    """KH alpha and KF alpha. `uneven` is the effective pitch deviation over the deflection."""
    total, transverse = mesh.total_ratio, mesh.contact_ratio
    many = 0.9 + 0.4 * uneven * np.sqrt(2 - 2 / np.maximum(total, 2))
    factor = np.where(total <= 2, total / 2 * (0.9 + 0.4 * uneven), many)
    flank, root = total / (transverse * z_epsilon**2), total / (0.25 * transverse + 0.75)
    return np.maximum(np.minimum(factor, flank), 1), np.maximum(np.minimum(factor, root), 1)
