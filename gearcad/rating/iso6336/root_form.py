"""The critical section of a tooth's root, and the load on it (ISO 6336-3, method B).

The work is in modules, on the virtual spur gear, in the standard's symbols.
"""

import numpy as np

from gearcad.geometry.numerics import Real, find_root, inverse_involute, involute
from gearcad.rating.equivalent import Factors, RatedGear

# The 2006 edition rates the nominal tooth while the thinning stays within this, in modules.
NEGLIGIBLE_THINNING = 0.05


def root_form(gear: RatedGear, virtual_ratio: Real, edition: int) -> Factors:
    """The section in mm, with YF and YS for a load at the outer point of single contact."""
    thinning = gear.thinning
    if edition == 2006:
        thinning = np.where(thinning > NEGLIGIBLE_THINNING + 1e-9, thinning, 0.0)
    # A thicker tool tooth cuts what the standard one would at less shift and less depth.
    sunk = thinning / (2 * gear.tan_pressure)
    x = gear.shift - sunk
    if gear.internal and edition == 2019:
        chord, height, radius = _by_cutter(gear)
    else:
        chord, height, radius = _by_rack(gear, x, gear.dedendum - sunk)

    sign, zn = -1 if gear.internal else 1, gear.virtual_teeth
    rb = zn * gear.cos_pressure / 2
    ra = zn / 2 + gear.addendum + gear.shift - gear.idle_tip
    back = np.pi * gear.cos_pressure * np.maximum(virtual_ratio - 1, 0)
    roll = (sign * np.sqrt(np.maximum(ra**2 - rb**2, 0)) - back) / rb
    half = (np.pi / 2 + 2 * x * gear.tan_pressure) / zn + gear.tan_pressure - gear.pressure_angle
    # The line of action touches the base circle, so it crosses the tooth's middle at rb / cos.
    load_angle = roll - half
    arm = rb / np.cos(load_angle) - height
    slim, notch = chord / arm, chord / (2 * radius)
    return {
        "root_chord_length": chord * gear.module,
        "bending_arm_length": arm * gear.module,
        "root_fillet_radius": radius * gear.module,
        "load_angle": np.degrees(load_angle),
        "notch_ratio": notch,
        "form_factor": 6 * arm * np.cos(load_angle) / (chord**2 * gear.cos_pressure),
        "stress_correction_factor": (1.2 + 0.13 * slim) * notch ** (1 / (1.21 + 2.3 / slim)),
    }


def _by_rack(gear: RatedGear, x: Real, depth: Real) -> tuple[Real, Real, Real]:
    """Chord, its distance from the axis, and fillet radius: 30 degree tangent, 60 on a ring."""
    zn, rho, T = gear.virtual_teeth, gear.root_radius, np.pi / 3
    if gear.cutter:
        z0, x0 = gear.cutter
        rho, T = rho + np.maximum(x0 + depth - rho, 0) ** 1.95 / (3.156 * 1.036**z0), np.pi / 6
    sin_pressure = gear.tan_pressure * gear.cos_pressure
    E = np.pi / 4 - depth * gear.tan_pressure - (1 - sin_pressure) * rho / gear.cos_pressure
    G = rho - depth + x
    H, slope = 2 / zn * (np.pi / 2 - E) - T, 2 * G / zn
    theta = -H
    for _ in range(6):  # Newton's method on the standard's fixed point equation
        tangent = np.tan(theta)
        theta = theta - (theta - slope * tangent + H) / (1 - slope * (1 + tangent**2))
    tangent = np.tan(theta)
    cosine = np.where(np.abs(theta - slope * tangent + H) < 1e-6, (1 + tangent**2) ** -0.5, np.nan)
    W = G / cosine - rho
    chord = zn * np.sin(T - theta) + 2 * np.sin(T) * W
    height = zn / 2 * np.cos(T - theta) + np.cos(T) * W
    return chord, height, rho + 2 * G**2 / (cosine * (np.abs(zn) * cosine**2 - 2 * G))


def _by_cutter(gear: RatedGear) -> tuple[Real, Real, Real]:
    """The same for a ring in the 2019 edition, from the path of the pinion cutter's tip."""
    assert gear.cutter
    (z0, x0), zn, rho, T = gear.cutter, gear.virtual_teeth, gear.root_radius, np.pi / 3
    u0, x = z0 / gear.teeth, gear.shift
    zv, unwound = u0 * zn, involute(gear.pressure_angle)
    working = inverse_involute(unwound + 2 * (x0 + x) * gear.tan_pressure / (zv + zn))
    rw = zn / 2 * gear.cos_pressure / np.cos(working)
    rw0, rb0 = u0 * rw, zv / 2 * gear.cos_pressure
    # The cutter is tall enough to reach the ring's root circle, and thicker by the thinning.
    rM = (gear.dedendum - x - zn / 2) + (rw + rw0) - rho
    D = (np.pi / 2 + 2 * x0 * gear.tan_pressure + gear.thinning) / zv - rho / rb0 + unwound
    D = D - involute(np.arccos(rb0 / rM))

    def turn(psi: Real) -> Real:
        return np.arccos(np.minimum(rw0 * np.cos(psi) / rM, 1)) - psi - D

    psi = find_root(lambda psi: (psi - np.pi / zn - T) / u0 - turn(psi), 0.0, np.pi / 2)
    omega = turn(psi)
    K = (rM * np.cos(D) - rw0 * np.cos(omega)) / np.sin(psi + omega)
    chord = 2 * (rw * np.sin(psi - T) - (K + rho) * np.cos(T))
    height = rw * np.cos(psi - T) - (K + rho) * np.sin(T)
    return chord, height, rho + K**2 / (K + np.sin(psi) * rw0 * rw / (rw0 + rw))
