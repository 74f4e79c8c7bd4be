"""Two involute gears in mesh on parallel axes (ISO 21771). The second may be a ring."""

from dataclasses import dataclass
from math import acos, cos, pi, sin, sqrt, tan

import numpy as np

from gearcad.errors import RuleError
from gearcad.geometry.numerics import Real, inverse_involute, involute
from gearcad.teeth.involute.gear import InvoluteGear


def _tooth_sum(first: InvoluteGear, second: InvoluteGear) -> int:
    return first.teeth + second.sign * second.teeth


def _working_involute(first: InvoluteGear, second: InvoluteGear) -> Real:
    gained = 2 * tan(first.pressure_angle) * (first.shift + second.shift)
    return involute(first.transverse_pressure_angle) + gained / _tooth_sum(first, second)


def least_center_distance(first: InvoluteGear, second: InvoluteGear) -> float:
    """Where the base circles touch."""
    return abs(first.base_diameter + second.sign * second.base_diameter) / 2


def meshing_distance(first: InvoluteGear, second: InvoluteGear) -> Real:
    """`tight_center_distance` for arrays of gears; the least distance where they cannot mesh."""
    angle = inverse_involute(_working_involute(first, second))
    return least_center_distance(first, second) / np.cos(angle)


def tight_center_distance(first: InvoluteGear, second: InvoluteGear) -> float:
    """The distance at which the shifted teeth, before thinning, mesh without play."""
    if _working_involute(first, second) <= 1e-9:
        alpha, teeth = first.transverse_pressure_angle, _tooth_sum(first, second)
        limit = -involute(alpha) * teeth / (2 * tan(first.pressure_angle))
        raise RuleError(
            "shift_sum",
            f"the shifts add up to {first.shift + second.shift:.4f}, so the teeth are too "
            f"{'thick' if second.internal else 'thin'} to mesh at any center distance; keep the "
            f"sum {'below' if second.internal else 'above'} {limit:.4f}",
        )
    return float(meshing_distance(first, second))


def working_pressure_angle(first: InvoluteGear, second: InvoluteGear, distance: float) -> float:
    least = least_center_distance(first, second)
    if distance <= least:
        raise RuleError(
            "center_distance",
            f"no involutes of these gears mesh at {distance:.4f} mm; center_distance must exceed "
            f"{least:.4f} mm, or change the teeth or the module",
        )
    return acos(least / distance)


def shift_sum(first: InvoluteGear, second: InvoluteGear, distance: float) -> float:
    """The sum of both shifts that gives `distance`."""
    gained = involute(working_pressure_angle(first, second, distance))
    gained -= involute(first.transverse_pressure_angle)
    return float(gained * _tooth_sum(first, second) / (2 * tan(first.pressure_angle)))


def mating_phase(
    first: InvoluteGear, second: InvoluteGear, first_phase: float, direction: float
) -> float:
    """The second gear's turn about Z that centers its tooth space on the first gear's tooth.

    `direction` points from the first gear's axis to the pitch point. The faces are centered on
    each other, and each phase is that of the gear's own z = 0 section.
    """
    inset = (first.face_width - second.face_width) / 2
    own = first_phase + first.twist(max(inset, 0.0)) - direction
    if second.internal:
        angle = direction + (first.teeth * own - pi) / second.teeth
    else:
        angle = direction + pi + (pi - first.teeth * own) / second.teeth
    return float(angle - second.twist(max(-inset, 0.0))) % (2 * pi / second.teeth)


@dataclass(frozen=True)
class InvolutePair:
    """`form_diameters` are where each gear's involute gives way to its fillet."""

    first: InvoluteGear
    second: InvoluteGear
    center_distance: float
    form_diameters: tuple[float, float]

    @property
    def gears(self) -> tuple[InvoluteGear, InvoluteGear]:
        return self.first, self.second

    @property
    def working_pressure_angle(self) -> float:
        return working_pressure_angle(self.first, self.second, self.center_distance)

    @property
    def working_diameters(self) -> tuple[float, float]:
        scale = 1 / cos(self.working_pressure_angle)
        return self.first.base_diameter * scale, self.second.base_diameter * scale

    @property
    def backlash(self) -> float:
        """Circumferential play on the working pitch circle."""
        taken = sum(d * gear.half_angle(d) for gear, d in zip(self.gears, self.working_diameters))
        return float(pi * self.working_diameters[0] / self.first.teeth - taken)

    @property
    def face_width(self) -> float:
        """The width over which the teeth meet."""
        gap = max(gear.center_gap for gear in self.gears)
        return min(gear.face_width for gear in self.gears) - gap

    def mate_roll(self, index: int, roll_length: float) -> float:
        """The other gear's roll length where it touches gear `index` at `roll_length`."""
        span = self.center_distance * sin(self.working_pressure_angle)
        if self.second.internal:
            return roll_length + (span if index == 0 else -span)
        return span - roll_length

    def reached_roll(self, index: int) -> float:
        """Gear `index`'s roll length at the mate's tip; negative beyond its base circle."""
        mate = self.gears[1 - index]
        return self.mate_roll(1 - index, float(mate.roll_length(mate.active_tip_diameter)))

    @property
    def path_of_contact(self) -> tuple[float, float]:
        """The first gear's roll lengths between which involute meets involute."""
        form = [float(g.roll_length(d)) for g, d in zip(self.gears, self.form_diameters)]
        tip = float(self.first.roll_length(self.first.active_tip_diameter))
        return max(self.reached_roll(0), form[0]), min(tip, self.mate_roll(1, form[1]))

    @property
    def transverse_contact_ratio(self) -> float:
        start, end = self.path_of_contact
        return max(end - start, 0.0) / self.first.base_pitch

    @property
    def overlap_ratio(self) -> float:
        """Of one helix on a herringbone, whose halves mesh in step."""
        width = self.face_width / (2 if self.first.herringbone else 1)
        return width * abs(sin(self.first.helix_angle)) / (pi * self.first.module)

    def active_root_diameter(self, index: int) -> float:
        """Where contact on gear `index` begins."""
        start, end = self.path_of_contact
        roll = start if index == 0 else self.mate_roll(0, end)
        return sqrt(self.gears[index].base_diameter ** 2 + 4 * roll**2)

    def tip_clearance(self, index: int) -> float:
        """Between the tip of gear `index` and its mate's root."""
        gear, mate = self.gears[index], self.gears[1 - index]
        reach = (gear.sign * gear.tip_diameter + mate.sign * mate.root_diameter) / 2
        return self.second.sign * self.center_distance - reach

    def specific_sliding(self, index: int) -> tuple[float, float] | None:
        """On gear `index`, at its root and at its tip; None where contact reaches a base circle."""
        rolls = [(own, self.mate_roll(0, own)) for own in self.path_of_contact]
        if min(min(pair) for pair in rolls) <= 1e-9 * self.first.module:
            return None
        speeds = [(a / self.first.teeth, b / self.second.teeth) for a, b in rolls]
        start, end = (1 - speed[1 - index] / speed[index] for speed in speeds)
        return (start, end) if index == 0 else (end, start)

    @property
    def displacement(self) -> float:
        """In mm3 for a turn of the first gear, as a pump whose trapped oil is let out.

        One pair of flanks seals at a time, over a base pitch about the pitch point; a helix
        spreads that in time and leaves the mean as it is.
        """
        own, mate = (diameter / 2 for diameter in self.working_diameters)
        tips, share = [gear.tip_diameter / 2 for gear in self.gears], own / mate
        sign = self.second.sign
        heads = tips[0] ** 2 - own**2 + sign * share * (tips[1] ** 2 - mate**2)
        return pi * self.face_width * (heads - (1 + sign * share) * self.first.base_pitch**2 / 12)
