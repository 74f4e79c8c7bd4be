"""Tooth forces and bearing loads against published examples and a balance in three dimensions."""

from math import cos, radians, sin, tan

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import rules

from gearcad import Bevel, InputError, Pair
from gearcad.elements.bearings import Bearings, ToothForce, bearing_loads

# KHK's spiral bevel example: 100 N at the middle of a 15 mm face, on a 40 mm pinion.
SPIRAL = Bevel(
    module=2, face_width=15, spiral_angle=35, pinion={"teeth": 20}, wheel={"teeth": 40},
    load={"torque": 1.6646, "direction": "clockwise"},
)  # fmt: skip
POUND, INCH = 4.4482216, 25.4


def mesh_of(design, **changes):
    return design.changed(changes).check().meshes[0]


def test_spiral_bevel_forces_of_khk():
    mesh = mesh_of(SPIRAL)
    assert mesh["loaded_flank"] == ["convex", "concave"]
    assert mesh["tangential_force"] == pytest.approx(100, abs=0.05)
    assert mesh["axial_force"] == pytest.approx([-42.8, 71.1], abs=0.05)
    assert mesh["radial_force"] == pytest.approx([71.1, -42.8], abs=0.05)


def test_straight_bevel_forces_of_shigley():
    """Example 13-8: 5 hp at 600 rpm on a mean radius of 1.293 in. The book prints 46.6 lbf for the
    wheel's radial force because it rounds the cone angle to 71.6 degrees."""
    face = (1.5 - 1.293) * INCH * 10**0.5
    load = {"power": "5 hp", "speed": 600}
    mesh = mesh_of(
        Bevel(diametral_pitch=5, face_width=2 * face, teeth=15, wheel={"teeth": 45}, load=load)
    )
    assert mesh["tangential_force"] / POUND == pytest.approx(406, abs=0.5)
    assert mesh["axial_force"][1] / POUND == pytest.approx(140, abs=0.5)
    assert mesh["radial_force"][1] / POUND == pytest.approx(46.6, abs=0.2)


@pytest.mark.parametrize(
    ("spiral_angle", "direction", "flank"),
    [(35, "cw", "convex"), (35, "ccw", "concave"), (-35, "cw", "concave"), (-35, "ccw", "convex")],
)
def test_loaded_flank_and_the_thrust_warning(spiral_angle, direction, flank):
    report = SPIRAL.changed({"spiral_angle": spiral_angle, "load.direction": direction}).check()
    assert report.meshes[0]["loaded_flank"][0] == flank
    assert ("thrust" in rules(report)) == (flank == "convex")


def test_radial_force_changes_sign_at_the_ratio_from_the_formulas():
    """That is sin 35 / tan 20 = 1.57589, and not the 1.57357 that is often printed."""
    for teeth, sign in ((1575, -1), (1576, 1)):
        changes = {"spiral_angle": -35, "pinion.teeth": 1000, "wheel.teeth": teeth}
        assert sign * mesh_of(SPIRAL, **changes)["radial_force"][0] > 0


def test_both_directions():
    design = SPIRAL.changed({"load.direction": "both", "bearings": {"span": 50, "overhang": 20}})
    report, reverse = design.check(), design.changed({"load.direction": "ccw"}).check()
    assert report.meshes[0]["reverse"].items() <= reverse.meshes[0].items()
    front = report.parts["wheel"]["front_bearing"]
    assert front["reverse"].items() <= reverse.parts["wheel"]["front_bearing"].items()
    assert front["reverse"]["radial_load"] != front["radial_load"]
    assert sum(plot.title.startswith("Forces") for plot in design.plots()) == 4


def test_overhung_load_of_machinecalcs():
    """4167 N, 320 mm from one bearing of a 250 mm span."""
    loads = bearing_loads(Bearings(span=250, overhang=70), ToothForce(12500 / 3, 0, 0, 60))
    assert [round(along) for along, _ in loads] == [5333, -1167]


@pytest.mark.parametrize(
    ("bearings", "loads"),
    [({"overhang": 20, "span": 50}, (180.41, 58.50)), ({"offset": 30, "span": 80}, (82.17, 41.49))],
)
def test_thrust_couple(bearings, loads):
    """Worked out separately from KHK's rounded forces."""
    force = ToothForce(100, 71.1, -42.8, 16.646)
    assert np.hypot(*np.transpose(bearing_loads(Bearings(**bearings), force))) == pytest.approx(
        loads, abs=0.005
    )


LAYOUTS = st.sampled_from(
    [{"span": 70, "offset": 25}, {"span": 60, "overhang": 30}, {"span": 50, "overhang": -35}]
)


def assert_balanced(design, point, normal, torque):
    """Push along a flank's normal in the pinion's frame, and solve each shaft as a rigid body."""
    report = design.check()
    push = -normal * 1000 * torque / abs(np.cross(point, normal)[2])
    for placement, sign in zip(design.mechanism.placements, (1, -1)):
        own = np.linalg.inv(placement.frame)
        at, force = (own @ [*point, 1])[:3], own[:3, :3] @ (sign * push)
        front, back = (report.parts[placement.part][f"{n}_bearing"] for n in ("front", "back"))
        for bearing, other in ((front, back), (back, front)):
            moment = np.cross(at - [0, 0, at[2] - other["place"]], force)[:2]
            span = abs(back["place"] - front["place"])
            assert bearing["radial_load"] == pytest.approx(np.hypot(*moment) / span, rel=1e-6)
        assert back["axial_load"] == pytest.approx(-force[2], abs=1e-6 * np.abs(force).max())
        assert front["axial_load"] == 0


@given(st.floats(-45, 45), st.floats(20, 110), st.sampled_from([1, -1]), LAYOUTS)
def test_bevel_loads_follow_from_the_flank_as_built(spiral_angle, shaft_angle, sense, bearings):
    load = {"torque": 7, "direction": "cw" if sense > 0 else "ccw"}
    keys = {"spiral_angle": spiral_angle, "shaft_angle": shaft_angle, "bearings": bearings}
    design = SPIRAL.changed(keys | {"load": load, "face_width": 10})
    tooth = design._cuts[0].tooth
    # A positive turn about Z pushes with the flank that faces counterclockwise.
    point, normal = tooth.flank(tooth.gear.middle, tooth.profile.pitch_roll, sense)
    onto_mesh = tooth.gear.thickness / 40 * -sense
    c, s = cos(onto_mesh), sin(onto_mesh)
    turn = np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])
    assert_balanced(design, turn @ point, turn @ normal, 7)


@given(st.floats(-40, 40), st.sampled_from([1, -1]), LAYOUTS)
def test_helical_loads(helix_angle, sense, bearings):
    load = {"torque": 7, "speed": 100, "direction": "cw" if sense > 0 else "ccw"}
    design = Pair(
        module=2, face_width=20, helix_angle=helix_angle, bearings=bearings, pinion={"teeth": 21},
        wheel={"teeth": 34}, load=load,
    )  # fmt: skip
    helix, angle = radians(helix_angle), radians(20)
    # A right-hand tooth runs along +Y as z grows, where it crosses +X.
    normal = np.array([tan(angle), sense * cos(helix), -sense * sin(helix)])
    assert_balanced(design, np.array([21 / cos(helix), 0, 10]), normal, 7)


@pytest.mark.parametrize(
    ("bearings", "rule", "severity"),
    [
        ({"span": 51}, "bearing_span", "warning"),
        ({"span": 33}, "bearing_span", "note"),
        ({"span": 40, "shaft_diameter": 7}, "bearing_span", "warning"),
        ({"span": 39, "overhang": 20}, "overhang", "warning"),
        ({"span": 61, "overhang": -20}, "overhang", "note"),
        ({"span": 40, "offset": 6}, "bearing_place", "warning"),
        ({"span": 50}, None, None),
        ({"span": 50, "overhang": 20}, None, None),
    ],
)
def test_advice(bearings, rule, severity):
    report = SPIRAL.changed({"pinion.bore": 10, "pinion.bearings": bearings, "load": None}).check()
    found = {
        (f.rule, f.severity) for f in report.findings if "bearing" in f.rule or "hang" in f.rule
    }
    assert found == ({(rule, severity)} if rule else set())


@pytest.mark.parametrize(
    "bearings",
    [
        {},
        {"span": 9, "offset": 9},
        {"span": 9, "overhang": 0},
        {"span": 9, "offset": 1, "overhang": 1},
    ],
)
def test_bad_bearings(bearings):
    with pytest.raises(InputError, match=r"pinion\.bearings"):
        SPIRAL.changed({"pinion.bearings": bearings})


def test_the_arrows_of_the_force_diagram_balance():
    design = SPIRAL.changed({"pinion.bearings": {"span": 50, "overhang": 20}})
    plot = next(plot for plot in design.plots() if plot.title == "Forces: pinion")
    arrows = np.array([s.x + 1j * s.y for s in plot.series if s.style == "arrow"])
    vectors = arrows[:, 1] - arrows[:, 0]
    assert len(arrows) == 5
    assert abs(vectors.sum()) + abs((arrows[:, 0].conj() * vectors).imag.sum()) < 1e-9
