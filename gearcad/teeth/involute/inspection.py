"""Tooth thickness as the shop measures it: span, size over balls, and chord (ISO 21771)."""

from dataclasses import dataclass
from math import cos, pi, sin, tan

from gearcad.geometry.numerics import find_root, inverse_involute, involute
from gearcad.teeth.involute.gear import InvoluteGear


@dataclass(frozen=True)
class Span:
    teeth: int
    width: float
    contact_diameter: float


@dataclass(frozen=True)
class OverBalls:
    """`size` is over two balls in one transverse plane, or between them on a ring."""

    ball_diameter: float
    size: float
    size_over_pins: float
    center_diameter: float
    contact_diameter: float


def _base_half_angle(gear: InvoluteGear) -> float:
    """Half the angle between the involutes that bound a tooth, or a ring's space."""
    angle = float(gear.half_angle(gear.base_diameter))
    return pi / gear.teeth - angle if gear.internal else angle


def span(gear: InvoluteGear, aim_diameter: float, teeth: int | None = None) -> Span:
    """Base tangent length over `teeth`; by default as many as touch nearest `aim_diameter`."""
    squeeze = cos(gear.base_helix_angle)
    step = gear.base_pitch * squeeze
    single = gear.base_diameter * _base_half_angle(gear) * squeeze
    if teeth is None:
        wanted = 2 * gear.roll_length(aim_diameter) / squeeze
        teeth = max(1, 1 + round((wanted - single) / step))
    width = single + (teeth - 1) * step
    return Span(teeth, width, float(gear.diameter_at(width * squeeze / 2)))


def over_balls(gear: InvoluteGear, aim_diameter: float, ball: float | None = None) -> OverBalls:
    """By default the ball is the one that touches nearest `aim_diameter`, rounded."""
    squeeze, base = cos(gear.base_helix_angle), gear.base_diameter
    # The ball's center lies on the involute half a ball away from the flank.
    start = _base_half_angle(gear) - (0 if gear.internal else pi / gear.teeth)

    def center_angle(diameter: float) -> float:
        return inverse_involute(start + gear.sign * diameter / (base * squeeze))

    def contact_roll(diameter: float) -> float:
        return (base * tan(center_angle(diameter)) - gear.sign * diameter * squeeze) / 2

    if ball is None:
        aim = gear.roll_length(aim_diameter)
        # In a ring, a larger ball than this would have its center inside the base circle.
        largest = start * base * squeeze if gear.internal else 4 * gear.module
        smallest = (0.1 if gear.internal else 1) * gear.module
        ideal = find_root(lambda d: contact_roll(d) - aim, smallest, max(largest, smallest))
        ball = float(f"{ideal:.{2 if gear.teeth < 200 else 3}e}")
    center = base / cos(center_angle(ball))
    across = center * (cos(pi / (2 * gear.teeth)) if gear.teeth % 2 else 1)
    # Helical pins are long enough to lie opposite each other whatever the tooth count.
    pins = center if gear.helix_angle and not gear.internal else across
    contact = float(gear.diameter_at(max(contact_roll(ball), 0)))
    return OverBalls(ball, across + gear.sign * ball, pins + gear.sign * ball, center, contact)


def chord(gear: InvoluteGear) -> tuple[float, float]:
    """Normal chordal thickness at the reference circle, and its height below the tip."""
    radius = gear.reference_diameter / (2 * cos(gear.helix_angle) ** 2)
    angle = gear.normal_thickness / (2 * radius)
    height = gear.sign * (gear.tip_diameter - gear.reference_diameter) / 2
    return 2 * radius * sin(angle), height + gear.sign * radius * (1 - cos(angle))


def thinning_from_pins(gear: InvoluteGear, pin: float, size: float) -> float:
    """How much thinner than `gear`'s the teeth are that have this size over or between pins."""
    opposite = not gear.teeth % 2 or (gear.helix_angle and not gear.internal)
    center = (size - gear.sign * pin) / (1 if opposite else cos(pi / (2 * gear.teeth)))
    angle = involute(gear.pressure_angle_at(max(center, 1e-9)))
    start = _base_half_angle(gear) - (0 if gear.internal else pi / gear.teeth)
    own = start + gear.sign * pin / (gear.base_diameter * cos(gear.base_helix_angle))
    return float(gear.sign * (own - angle) * gear.module * gear.teeth)
