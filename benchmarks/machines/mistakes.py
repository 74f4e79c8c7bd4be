"""Each adds parts to a machine that leave `room` between them, or collide if that is negative."""

from collections.abc import Callable

import numpy as np
from manifold3d import Manifold

from benchmarks.machines.parts import Machine, box, rod, turned
from gearcad.geometry.numerics import TURN

Random = np.random.Generator


def _press_on(machine: Machine, *parts: Manifold) -> None:
    shaft = machine.output.parts[-1]
    machine.output.parts[-1:] = [*(part - shaft for part in parts), shaft]


def _stand(machine: Machine, part: Manifold, random: Random) -> None:
    """It hangs from the plate, away from other shafts: in one piece, face to face, or not quite."""
    part, way = turned(part, TURN / 120 * random.integers(35, 85)), random.integers(3)
    if way == 0:
        machine.frame.parts[0] += part.translate((0, 0, 0.001))
    else:
        machine.frame.parts.append(part.translate((0, 0, -0.7 * (way - 1))))


def _post(radius: float) -> Manifold:
    return box((radius, radius + 4), 3, -19, -7)


def set_screw(machine: Machine, room: float, random: Random) -> None:
    """It stands out of a collar, in its tap drill."""

    def radial(diameter: float, start: float, end: float) -> Manifold:
        return rod(diameter, start, end, sides=24).rotate((0, 90, 0)).translate((0, 0, -13))

    _press_on(machine, rod(13, -16, -10) - radial(2.5, 0, 7))
    machine.output.parts.insert(0, radial(3, machine.shaft / 2 + 0.3, 9))
    _stand(machine, _post(np.hypot(9, 1.5) + room), random)


def long_key(machine: Machine, room: float, random: Random) -> None:
    """The key of a pulley runs on toward the plate."""
    radius = machine.shaft / 2
    key = box((radius - 0.8, radius + 0.8), 0.7, -14, -7 - room)
    _press_on(machine, rod(14, -14, -9) - box((0, radius + 0.9), 0.7, -15, -8))
    machine.output.parts[-1] -= box((radius - 0.8, radius + 1), 0.7, -14, -7 - room)
    machine.output.parts.insert(0, key)


def crank_pin(machine: Machine, room: float, random: Random) -> None:
    pin = rod(2, -15, -9, 8)
    _press_on(machine, box((-5, 10), 4.5, -15, -12) - pin)
    machine.output.parts.insert(0, pin)
    stud = rod(3, -9 + room, -6.9, 8)
    machine.frame.parts[0] += turned(stud, TURN / 120 * random.integers(35, 85))


def nut_in_pocket(machine: Machine, room: float, random: Random) -> None:
    """The corners of a hexagon run round in a bore."""
    _press_on(machine, rod(12, -12, -9, sides=6))
    machine.frame.parts[0] += rod(18, -13, -6.9) - rod(12 + 2 * room, -14, -6, sides=360)


def large_shaft(machine: Machine, room: float, random: Random) -> None:
    """Or a bushing that is too small."""
    bore, sides = machine.shaft + 2 * room, machine.sides if room < 0 else 360
    if random.integers(2):
        machine.frame.parts[0] -= rod(10, -8, -2)
        machine.frame.parts.append(rod(10, -7, -3) - rod(bore, -8, -2, sides=sides))
    else:
        machine.frame.parts[0] += rod(9, -7, -3)
        machine.frame.parts[0] -= rod(bore, -8, -2, sides=sides)


def eccentric_collar(machine: Machine, room: float, random: Random) -> None:
    throw = random.uniform(0.02, 1)
    _press_on(machine, rod(12, -15, -11, throw, 120))
    _stand(machine, _post(6 + throw + room), random)


def wobbling_disk(machine: Machine, room: float, random: Random) -> None:
    """Its high side passes a boss on the plate."""
    disk = rod(24, -1, 0, sides=120).rotate((0, -3, 0)).translate((0, 0, -11))
    _press_on(machine, disk + rod(9, -14, -11.5))
    boss = box((10, 14), 2, disk.bounding_box()[5] + room, -6.9)
    machine.frame.parts[0] += turned(boss, TURN / 120 * random.integers(35, 85))


def fan_on_flat(machine: Machine, room: float, random: Random) -> None:
    """A blade sits on the shaft's flat with some clearance."""
    flat = machine.shaft / 2 - 0.8
    machine.output.parts[-1] -= box((flat, 9), 9, -21, -10)
    hole = rod(machine.shaft + 0.06, -21, -9, sides=machine.sides) - box(
        (flat + 0.03, 9), 9, -22, -8
    )
    machine.output.parts.insert(0, rod(10, -16, -13) + box((0, 11), 1, -16, -13) - hole)
    _stand(machine, _post(np.hypot(11, 1) + room), random)


def long_screw(machine: Machine, room: float, random: Random) -> None:
    """It comes through the plate toward a flywheel."""
    _press_on(machine, rod(24, -13, -10, sides=machine.sides))
    machine.frame.parts[0] -= rod(2.5, -8, -3.5, -8)
    machine.frame.parts.append(rod(3, -10 + room, -4, -8))


def sunk_collar(machine: Machine, room: float, random: Random) -> None:
    """In one piece with the shaft, or a part of its own; sound, it may lie on the plate."""
    room = 0.0 if room > 0.2 else room
    collar = rod(10, -10, -7 - room, sides=machine.sides)
    if random.integers(2):
        machine.output.parts[-1] += collar
    else:
        _press_on(machine, collar)


def two_flywheels(machine: Machine, room: float, random: Random) -> None:
    """On neighboring shafts."""
    assert machine.neighbor
    body, x = machine.neighbor
    _press_on(machine, rod(16, -15, -11, sides=240))
    body.parts.insert(0, rod(2 * (x - 8 - room), -16, -12, x, 240) - body.parts[-1])


def arm_and_shaft(machine: Machine, room: float, random: Random) -> None:
    """An arm reaches for the next shaft."""
    assert machine.neighbor
    reach = machine.neighbor[1] - 2 - room
    arm = (rod(2 * reach, -15, -12, sides=360) ^ box((0, 30), 3, -16, -11)) + rod(10, -15, -12)
    _press_on(machine, turned(arm, TURN / 120 * random.integers(35, 85)))


def planet_hub(machine: Machine, room: float, random: Random) -> None:
    """The hub of the topmost planet passes under a finger on the frame."""
    body, center, top = max(machine.planets, key=lambda planet: planet[2])
    hub = rod(7, top - 1, top + 2) - rod(4.1, top - 2, top + 3)
    body.parts[0] += hub.translate((center.real, center.imag, 0))
    finger = box((abs(center) - 1, 40), 2, top + 2 + room, top + 5) + box(
        (36, 40), 2, -3.1, top + 5
    )
    machine.frame.parts[0] += turned(
        finger, np.angle(center) + TURN / 120 * random.integers(10, 25)
    )


def _any(_: Machine) -> bool:
    return True


Mistake = Callable[[Machine, float, Random], None]
# Each with the machines that it suits.
MISTAKES: dict[str, tuple[Mistake, Callable[[Machine], bool]]] = {
    **{
        each.__name__: (each, _any)
        for each in (
            set_screw, long_key, crank_pin, nut_in_pocket, large_shaft, eccentric_collar,
            wobbling_disk, fan_on_flat, long_screw, sunk_collar,
        )
    },
    "two_flywheels": (two_flywheels, lambda machine: bool(machine.neighbor)),
    "arm_and_shaft": (arm_and_shaft, lambda machine: bool(machine.neighbor)),
    "planet_hub": (planet_hub, lambda machine: bool(machine.planets)),
}  # fmt: skip
