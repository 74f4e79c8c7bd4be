"""Sound machines. Every speed here is worked out by hand."""

from cmath import rect
from collections.abc import Callable

import numpy as np
from manifold3d import Manifold

import gearcad
from benchmarks.machines.parts import (
    FACE,
    Body,
    Machine,
    box,
    mating,
    orbiting,
    ring_hole,
    rod,
    solid_of,
    spur,
    turned,
    turning,
)
from gearcad.geometry.numerics import TURN
from gearcad.geometry.transforms import translation

Random = np.random.Generator


def _at(solid: Manifold, center: complex, z: float = 0.0) -> Manifold:
    return solid.translate((center.real, center.imag, z))


def _around(output: Manifold, random: Random, ratio: float, top: float = FACE) -> Machine:
    """A plate, and a shaft that is pressed into `output` up to z = `top`."""
    shaft, sides = float(random.choice([4, 5, 6])), int(random.choice([16, 24, 48, 96]))
    gap = shaft / 2 * (1 / np.cos(np.pi / sides) - 1) + float(random.choice([0.005, 0.03, 0.1]))
    plate = box((-45, 60), 45, -7, -3) - rod(shaft + 2 * gap, -8, -2, sides=sides)
    axle = rod(shaft, -20, top, sides=sides)
    frame, turning_parts = Body(turning(0), [plate]), Body(turning(1), [output - axle, axle])
    return Machine(frame, turning_parts, [], ratio, shaft, gap, sides)


def _on_shaft(machine: Machine, gears: list[Manifold], x: float, speed: float) -> Body:
    """Gears about X = x, pressed on a shaft that turns in the plate."""
    axle = rod(4, -20, 12, x)
    machine.frame.parts[0] -= rod(4.1, -8, -2, x)
    body = Body(turning(speed, x), [*(gear.translate((x, 0, 0)) - axle for gear in gears), axle])
    machine.others.append(body)
    return body


def pair(random: Random) -> Machine:
    small, large = int(random.choice([13, 16])), int(random.choice([24, 27]))
    machine, x = _around(spur(large), random, large / small), (small + large) / 2
    pinion = turned(spur(small), mating(0, large, small, 0))
    machine.neighbor = _on_shaft(machine, [pinion], x, -large / small), x
    return machine


def train(random: Random) -> Machine:
    """The middle gears are two solids on one round shaft."""
    machine = _around(spur(24), random, 24 / 13 * 20 / 13)
    middle = [turned(spur(13), mating(0, 24, 13, 0)), spur(20).translate((0, 0, 6))]
    machine.neighbor = _on_shaft(machine, middle, 18.5, -24 / 13), 18.5
    first = turned(spur(13), mating(0, 20, 13, 0)).translate((0, 0, 6))
    _on_shaft(machine, [first], 35, machine.ratio)
    return machine


def _planet(machine: Machine, gear: Manifold, center: complex, speeds: tuple[float, float]) -> None:
    body = Body(orbiting(*speeds, center), [_at(gear - rod(4.1, -30, 30), center)])
    machine.others.append(body)
    machine.planets.append((body, center, gear.bounding_box()[5]))


def _pins(centers: list[complex], low: float, high: float) -> Manifold:
    return sum((_at(rod(4, low, high), center) for center in centers), Manifold())


def _ring(teeth: int, low: float, high: float, outside: float = 56) -> Manifold:
    hole = ring_hole(teeth).scale((1, 1, high - low + 2)).translate((0, 0, low - 1))
    return rod(outside, low, high, sides=96) - hole


def _skirt(top: float) -> Manifold:
    """From the plate up to a ring."""
    return rod(56, -3, top, sides=96) - rod(50, -4, top + 1, sides=96)


def planetary(random: Random, stages: int = 1, one_ring: bool = True) -> Machine:
    """Of 14, 14 and 42 teeth with two planets. Each carrier but the last has the next sun on it."""
    centers = [14 + 0j, -14 + 0j]
    carrier = rod(36, -2.5, -0.5) + _pins(centers, -1, FACE)
    machine = _around(carrier, random, 4**stages, top=-0.5)
    for stage in range(stages):
        z, speed = 9.0 * stage, 4.0**stage
        for center in centers:
            planet = turned(spur(14), mating(np.pi / 14, 14, 14, np.angle(center)))
            _planet(machine, planet.translate((0, 0, z)), center, (speed, -3 * speed))
        sun = turned(spur(14), np.pi / 14)
        if stage == stages - 1:
            parts = [sun + rod(5, 1, 12)]
        elif one_ring:
            parts = [sun + rod(8, 1, 7) + carrier.translate((0, 0, 9))]
        else:
            stub = rod(5, 0, 7)
            parts = [sun - stub, stub + carrier.translate((0, 0, 9))]
        machine.others.append(Body(turning(4 * speed), [p.translate((0, 0, z)) for p in parts]))
    tops = [9.0 * stage + FACE for stage in range(stages)]
    spans = [(0.0, tops[-1])] if one_ring else list(zip([0.0, *tops], tops))
    machine.frame.parts += [_skirt(0), *(_ring(42, low, high) for low, high in spans)]
    return machine


def _from_design(design: gearcad.Design, tolerance: float = 0.01) -> dict[str, Manifold]:
    meshes = {name: solid_of(part.mesh(tolerance)) for name, part in design.parts.items()}
    return {p.name: meshes[p.part].transform(p.pose()[:3]) for p in design.mechanism.placements}


def stepped(random: Random, wolfrom: bool = False) -> Machine:
    """Planets of 16 and 13 on a sun of 14, in a ring of 43; a Wolfrom set has one of 46 too."""
    teeth = {"sun": 14, "planet": 16, "second_planet": 13, "ring": 46 if wolfrom else 43}
    teeth |= {"second_ring": 43} if wolfrom else {}
    tables = {name: {"teeth": count} for name, count in teeth.items()}
    design = gearcad.Planetary(module=1, face_width=FACE, planets=1, backlash=0.2, **tables)
    # Upside down, so that the second row and its ring are next to the plate.
    solids = {name: solid.rotate((180, 0, 0)) for name, solid in _from_design(design).items()}
    lift = -solids["second_planet_1"].bounding_box()[2]
    solids = {name: solid.translate((0, 0, lift)) for name, solid in solids.items()}
    top = solids["planet_1"].bounding_box()[5]
    if wolfrom:
        # For one turn of the carrier, with the first ring held.
        sun, spin, output = 1 + 46 / 14, -46 / 16, 1 - 46 / 16 * 13 / 43
        outside = 2 * solids["second_ring"].bounding_box()[3] - 0.2
        drum = rod(outside, -2.5, 0.5, sides=96) - rod(47, -0.5, 1, sides=96)
        machine = _around(solids["second_ring"] + drum, random, sun / output, top=-0.5)
        carrier, sun, spin = 1 / output, sun / output, spin / output
        arm = rod(38, top + 0.5, top + 2.5) + _pins([15 + 0j], 0, top + 1) - rod(5.2, 0, 20)
        machine.others.append(Body(turning(carrier), [arm]))
    else:
        carrier, spin, sun = 1.0, -43 / 13, 1 + 43 / 13 * 16 / 14
        machine = _around(rod(36, -2.5, -0.5) + _pins([15 + 0j], -1, top), random, sun, top=-0.5)
        machine.frame.parts.append(_skirt(0))
    rows = [solids[name] - rod(4.1, -1, 20, 15) for name in ("planet_1", "second_planet_1")]
    neck = rod(8, 1, top - 1, 15) - rod(4.1, -1, 20, 15)
    machine.others += [
        Body(orbiting(carrier, spin, 15 + 0j), [rows[0] + rows[1] + neck]),
        Body(turning(sun), [solids["sun"] + rod(5, top - 1, top + 8)]),
    ]
    machine.frame.parts.append(solids["ring"])
    return machine


def _triangle(near: float, far: float, between: float) -> float:
    """The angle between two radii whose ends lie that far apart."""
    return float(np.arccos((near**2 + far**2 - between**2) / (2 * near * far)))


def meshing_planets(random: Random) -> Machine:
    """A sun of 14 drives a planet, and that one another, which runs in a ring of 48."""
    centers = [13.5 + 0j, rect(17.5, _triangle(13.5, 17.5, 13))]
    machine = _around(rod(42, -2.5, -0.5) + _pins(centers, -1, FACE), random, 48 / 14 - 1, top=-0.5)
    first = mating(0, 14, 13, 0)
    second, toward = mating(first, 13, 13, np.angle(centers[1] - centers[0])), np.angle(centers[1])
    _planet(machine, turned(spur(13), first), centers[0], (1, 48 / 13))
    _planet(machine, turned(spur(13), second), centers[1], (1, -48 / 13))
    machine.others.append(Body(turning(1 - 48 / 14), [spur(14) + rod(5, 1, 12)]))
    ring = turned(_ring(48, 0, FACE), toward + (second - toward) * 13 / 48)
    machine.frame.parts += [_skirt(0), ring]
    return machine


def spur_differential(random: Random) -> Machine:
    """A pinion drives the case. Its planets mesh with each other, and each with one of two suns."""
    centers, slip = [rect(14.5, 2.0), rect(14.5, 2.0 + _triangle(14.5, 14.5, 13))], 0.37
    case = spur(48).scale((1, 1, 0.5)).translate((0, 0, -2.5)) + _pins(centers, -1, 14)
    machine = _around(case, random, 48 / 13, top=-0.5)
    drive = turned(spur(13), mating(0, 48, 13, 0)).scale((1, 1, 0.5)).translate((0, 0, -2.5))
    _on_shaft(machine, [drive], 30.5, -48 / 13)
    first = mating(0, 16, 13, 2.0)
    second = mating(first, 13, 13, np.angle(centers[1] - centers[0]))
    for sign, center, phase, z in zip((-1, 1), centers, (first, second), (0, 5)):
        planet = turned(spur(13), phase).scale((1, 1, 9 / FACE)).translate((0, 0, z))
        _planet(machine, planet, center, (1, sign * slip * 16 / 13))
    upper = turned(spur(16), mating(second, 13, 16, np.angle(-centers[1]))).translate((0, 0, 10))
    machine.others += [
        Body(turning(1 + slip), [spur(16) + rod(4, 1, 22)]),
        Body(turning(1 - slip), [upper + rod(8, 11, 18) - rod(4.2, 0, 30)]),
    ]
    return machine


def cycloid_then_pair(random: Random) -> Machine:
    """A cycloid drive of 7 to 1, whose output is one piece with a pinion of 16."""
    design = gearcad.Cycloid(
        pins=8, pin_circle_diameter=30, pin_diameter=4, eccentricity=0.9, face_width=3, disks=1,
        pin_clearance=0.1, output_clearance=0.1, output_pins=3, disk={"bore": 9},
        crank={"cam_diameter": 8.9},
    )  # fmt: skip
    solids = {name: solid.rotate((180, 0, 0)) for name, solid in _from_design(design).items()}
    lift = FACE + 1 - solids["output"].bounding_box()[2]
    solids = {name: solid.translate((28, 0, lift)) for name, solid in solids.items()}
    machine, speed = _around(spur(40), random, 7 * 40 / 16), -40 / 16
    pinion = turned(spur(16), mating(0, 40, 16, 0)) + rod(12, 1, FACE + 1.5) + rod(4, -8, 1)
    machine.frame.parts[0] -= rod(4.1, -8, -2, 28)
    machine.frame.parts.append(solids["ring"])
    crank, (cam, *_) = -7 * speed, design.mechanism["disk"].origin

    def disk(time: float) -> np.ndarray:
        return turning(crank, 28)(time) @ turning(speed - crank, 28 + cam)(time)

    machine.others += [
        Body(turning(speed, 28), [pinion.translate((28, 0, 0)) + solids["output"]]),
        Body(turning(crank, 28), [solids["crank"] - box((0, 60), 30, -30, FACE + 2)]),
        Body(disk, [solids["disk"]]),
    ]
    return machine


def worm_then_pair(random: Random) -> Machine:
    """A worm of two starts drives a wheel of 20, on whose shaft is a pinion."""
    design = gearcad.Worm(module=1, worm={"teeth": 2}, wheel={"teeth": 20}, backlash=0.2)
    wheel, worm = design.mechanism["wheel"], design.mechanism["worm"]
    place = translation(18.5, 0, 6) @ turning(1)(TURN / 2)
    place = place @ np.linalg.inv(wheel.frame)
    solids = {name: solid.transform(place[:3]) for name, solid in _from_design(design).items()}
    machine, speed = _around(spur(24), random, 10 * 24 / 13), -24 / 13
    gears = [turned(spur(13), mating(0, 24, 13, 0)), solids["wheel"].translate((-18.5, 0, 0))]
    machine.neighbor = _on_shaft(machine, gears, 18.5, speed), 18.5
    axis = place @ worm.frame

    def screw(time: float) -> np.ndarray:
        return axis @ turning(-10 * speed)(time) @ np.linalg.inv(axis)

    machine.others.append(Body(screw, [solids["worm"]]))
    return machine


# Each with how often it is drawn; the simple ones are the quickest to sweep.
LAYOUTS: dict[str, tuple[Callable[[Random], Machine], float]] = {
    "pair": (pair, 20),
    "train": (train, 4),
    "planetary": (planetary, 4),
    "two stages in one ring": (lambda random: planetary(random, 2), 1),
    "three stages in three rings": (lambda random: planetary(random, 3, False), 0.5),
    "stepped": (stepped, 1),
    "wolfrom": (lambda random: stepped(random, True), 1),
    "meshing planets": (meshing_planets, 1),
    "spur differential": (spur_differential, 1),
    "cycloid then pair": (cycloid_then_pair, 1),
    "worm then pair": (worm_then_pair, 0.5),
}
