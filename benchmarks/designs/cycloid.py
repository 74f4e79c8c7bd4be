"""Random designs of the kind `cycloid`."""

from math import pi, sin

from benchmarks.designs.dice import Dice, Keys

WEIGHT = 2


def keys(dice: Dice) -> Keys:
    pins, eccentricity = dice.teeth((9, 30), (4, 80)), dice.module / 2
    radius = eccentricity * pins / dice.span((0.45, 0.75), (0.15, 0.97))
    keys = {"disks": dice.randint(1, 3), "loose_pins": dice.random() < 0.3}
    if dice.random() < 0.25:
        return keys | {"ratio": pins - 1, "outside_diameter": 2.4 * radius}
    return keys | {
        "pins": pins,
        "pin_circle_diameter": 2 * radius,
        "eccentricity": eccentricity,
        "pin_diameter": 2 * radius * sin(pi / pins) * dice.span((0.3, 0.6), (0.05, 1)),
        **dice.some(
            0.4,
            pin_clearance=dice.modules((0.01, 0.03), (-0.02, 0.1)),
            circle_clearance=dice.modules((-0.008, 0.02), (-0.02, 0.1)),
            face_width=dice.modules((2, 5), (0.1, 20)),
            output_pins=dice.teeth((4, 10), (3, 20)),
            fixed="output",
            crank={"bore": radius * dice.span((0.1, 0.2), (0.02, 0.4))},
            output=dice.seat(pins // 2),
            load={"torque": 1e-4 * radius**3},
            ring={"bolts": dice.teeth((3, 8), (1, 30)), "bolt_diameter": 0.1 * radius},
        ),
    }
