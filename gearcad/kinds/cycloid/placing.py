"""Standing a reducer in mesh."""

from fractions import Fraction
from itertools import product
from math import pi

from gearcad.geometry.numerics import TURN
from gearcad.geometry.transforms import spin, translation
from gearcad.kinds.cycloid.geometry import Reducer
from gearcad.kinematics.links import Link, Placement
from gearcad.kinematics.mechanism import Engagement, Mechanism


def mechanism_of(reducer: Reducer, fixed: str) -> Mechanism:
    """At time 0 the first cam points at the pin on +X. Time is the crank's turn."""
    exact, names = reducer.exact, reducer.names
    phase, crank, placements = pi / exact.lobes, Link("crank"), []
    for number, name in enumerate(names):
        center = reducer.cam_center(number)
        frame = translation(center.real, center.imag, reducer.level(number))
        own = phase - reducer.hole_angle(number)
        placements.append(Placement(name, name, frame, phase=own, parent=crank))
    placements += [
        Placement("ring", "ring"),
        Placement("crank", "crank"),
        Placement("output", "output", translation(z=reducer.level(reducer.disks)), phase=phase),
    ]
    pins = [
        Placement(
            f"pin_{k + 1}", "pin", link="ring",
            seat=spin(TURN * k / exact.pins) @ translation(exact.radius),
        )
        for k in range(exact.pins if reducer.ring.loose else 0)
    ]  # fmt: skip
    middle, ratio = reducer.face_width / 2, Fraction(exact.pins, exact.lobes)
    mechanism = Mechanism(
        (*placements, *pins),
        tuple(Engagement("ring", name, exact.pitch_radius, middle, ratio=ratio) for name in names),
        # The ring is swept with its pins in it, so the pins themselves have nothing to add.
        excused=tuple(product((pin.name for pin in pins), (*names, "crank", "output"))),
    )
    # The output pins keep the output turning with the disks.
    return mechanism.driven({"crank": 1, fixed: 0}, [{"output": -1, "crank": 1, names[0]: 1}])
