"""The figures and the rules of a pump."""

from collections.abc import Iterator
from dataclasses import replace
from math import degrees, pi, tan

import numpy as np

from gearcad.design.load import power_of, torque_of
from gearcad.geometry import pump_flow
from gearcad.geometry.arc_rack import ArcGear
from gearcad.kinds.cylindrical.mesh_report import LOW_CONTACT_RATIO
from gearcad.kinds.pump.keys import PumpLoad
from gearcad.results.report import Figures, Finding, Severity


def gear_figures(gear: ArcGear) -> Figures:
    figures: Figures = {
        "teeth": gear.teeth,
        "module": gear.module,
        "transverse_module": gear.pitch / pi,
        "pressure_angle": round(degrees(gear.normal_pressure_angle), 12),
        "transverse_pressure_angle": round(degrees(gear.pressure_angle), 12),
        "helix_angle": round(degrees(gear.helix_angle), 12) + 0.0,
        "shift": 0.0,
        "face_width": gear.face_width,
        "reference_diameter": 2 * gear.pitch_radius,
        "base_diameter": 2 * gear.base_radius,
        "tip_diameter": 2 * gear.tip_radius,
        "root_diameter": 2 * gear.root_radius,
        "involute_start_diameter": 2 * gear.polar("flank", 1.0)[0],
        "involute_end_diameter": 2 * gear.polar("flank", 0.0)[0],
        "circular_pitch": gear.pitch,
        "arc_radius": gear.arc_radius,
        "arc_offset": gear.arc_offset,
    }
    if gear.helix_angle:
        figures["lead"] = 2 * pi / abs(gear.twist_rate)
    return figures


def mesh_figures(gear: ArcGear) -> Figures:
    return {
        "parts": ["driver", "driven"],
        "center_distance": 2 * gear.pitch_radius,
        "working_pressure_angle": round(degrees(gear.pressure_angle), 12),
        "backlash": gear.backlash,
        "tip_clearance": [2 * gear.opening] * 2,
        "transverse_contact_ratio": gear.transverse_contact_ratio,
        "overlap_ratio": gear.overlap_ratio,
        "total_contact_ratio": gear.transverse_contact_ratio + gear.overlap_ratio,
    }


def pump_figures(gear: ArcGear) -> Figures:
    return {
        "ratio": -1.0,
        "displacement": pump_flow.displacement(gear) / 1e3,
        "tooth_space_displacement": pump_flow.space_volume(gear) / 1e3,
        "ripple": round(pump_flow.ripple(gear), 12),
        "straight_tooth_ripple": pump_flow.ripple(replace(gear, helix_angle=0.0)),
        "involute_spur_ripple": pump_flow.involute_spur_ripple(gear.teeth, gear.pressure_angle),
    }


def load_figures(gear: ArcGear, load: PumpLoad) -> Figures:
    """Flow, torque and thrust without losses. Thrusts are along +Z, two if it turns both ways.

    A helicoid turns any torque about its axis into thrust in the ratio of its twist. The oil and
    the mesh each resist the driver with half the torque; on the driven gear they cancel.
    """
    figures: Figures = {}
    volume, torque = pump_flow.displacement(gear), load.torque
    if load.pressure:
        torque = volume * load.pressure / (2e3 * pi)
    if load.speed:
        figures |= {"speed": load.speed, "flow": volume * load.speed / 1e6}
        torque = torque_of(load.power, load.speed) if load.power else torque
    if torque is None:
        return figures
    thrust = 1e3 * torque * gear.twist_rate * np.squeeze(load.senses)
    figures |= {"pressure": load.pressure or 2e3 * pi * torque / volume, "torque": torque}
    if load.speed:
        figures["power"] = power_of(torque, load.speed)
    return figures | {
        "hydraulic_thrust": thrust / 2,
        "driver_thrust": thrust,
        "driven_thrust": 0.0,
    }


def contact_ratio_findings(gear: ArcGear) -> Iterator[Finding]:
    total = gear.transverse_contact_ratio + gear.overlap_ratio
    if total < LOW_CONTACT_RATIO:
        needed = (LOW_CONTACT_RATIO - gear.transverse_contact_ratio) * gear.pitch
        cure = "add a helix_angle"
        if gear.helix_angle:
            width = needed / abs(tan(gear.helix_angle))
            cure = f"raise face_width above {width:.5g} mm, or raise helix_angle"
        severity: Severity = "error" if total < 1 else "warning"
        effect = "the driver loses its hold" if total < 1 else f"aim for {LOW_CONTACT_RATIO}"
        message = f"the total contact ratio is {total:.3f}: {effect}; {cure}"
        margin = total - (1 if total < 1 else LOW_CONTACT_RATIO)
        yield Finding("contact_ratio", severity, None, message, margin)
