"""Mounting errors and margins: how displaced gears are turned, and what they can hit."""

from math import cos, radians, tan

import pytest
from designs import planetary

from gearcad import InputError, Pair, Train, load
from gearcad.kinematics.mounting import Misalignment, misaligned
from gearcad.sweep.engine import Rig
from gearcad.sweep.running.backlash import backlash_of

SMALL = {"module": 1, "face_width": 2, "addendum": 0.9}


@pytest.mark.parametrize("name", ["face-gear", "pump", "spiral-bevel"])
def test_the_middle_of_a_narrow_play_is_found_from_anywhere(name):
    design = load(name)
    rig, (engagement,) = Rig(design.swept_shapes(False)), design.mechanism.engagements
    nominal = backlash_of(*rig.mesh(design.mechanism, engagement))
    for share in (0.035, 0.05, -0.29):
        turned = design.mechanism.turned(engagement.second, share * nominal.pitch)
        found = backlash_of(*rig.mesh(turned, engagement))
        assert (found.middle + share * found.pitch) * found.radius == pytest.approx(0, abs=1e-3)


def test_margins_of_a_compound_shaft_stop_at_the_next_wheel():
    design = Train(**SMALL, stages=[{"gears": [{"teeth": 20}, {"teeth": 30}]}] * 2)
    design = design.changed({"face_width": 6})
    parts = design.check().parts
    gap = parts["wheel_2"]["axial_offset"] - parts["wheel_1"]["axial_offset"] - 6
    margins = design.sweep(4, margins=True).report.figures["margins"]
    assert margins["axial_error"] == [None, pytest.approx(gap, abs=1e-3)]


def test_an_idler_s_margin_lets_the_wheel_follow():
    gears = [{"teeth": 20}, {"teeth": 21}, {"teeth": 22, "angle": 45}]
    design = Train(**SMALL, backlash=0.04, stages=[{"gears": gears}])
    margins = design.sweep(4, margins=True).report.figures["margins"]
    closing = 0.04 / (2 * tan(radians(20)))
    expected = [-closing, closing / cos(radians(45))]
    assert margins["center_distance_error"] == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("pin", [{}, {"pin_diameter": 6}])
def test_a_displaced_planet_takes_its_pin_along_but_meets_the_plate(pin):
    design = planetary(
        19, 22, 63, planets=1, face_width=2, planet__bore=6, carrier={"gap": 0.5} | pin
    )
    report = design.changed({"mounting.axial_error": -0.6}).sweep(4).report
    (plate,) = (p for p in report.figures["other_pairs"] if p["parts"] == ["planet_1", "carrier"])
    assert plate["min_clearance"] == pytest.approx(-0.1, abs=0.01)
    assert not report.ok


def test_planets_share_the_play():
    """An axial shift screws a stepped helical planet; the ring then gives way by half."""
    design = planetary(18, 36, 72, 18, planets=2, face_width=3, helix_angle=20)
    design = design.changed({"mounting.axial_error": 0.16})
    rig = Rig(design.swept_shapes(True))
    plays = [rig.backlash(design.posed, each) for each in design.posed.engagements]
    left = [backlash.spare - abs(backlash.middle) * backlash.radius for backlash in plays]
    assert min(left) > 0.002
    assert left == pytest.approx([min(left)] * 4, abs=2e-4)


def test_the_exported_pose_is_the_one_that_was_swept():
    design = Pair(**SMALL, teeth=20, helix_angle=30, mounting={"axial_error": 0.5})
    wheel = design.assembly().objects["wheel"].loc.wrapped.Transformation()
    swept = design.sweep(4).mechanism["wheel"].pose()
    assert [wheel.Value(1, column) for column in (1, 2)] == pytest.approx(swept[0, :2], abs=1e-6)
    assert abs(swept[0, 1] - design.mechanism["wheel"].pose()[0, 1]) > 0.02


def test_tilted_axes_still_count_as_parallel():
    tilted = Pair(**SMALL, teeth=20, mounting={"shaft_angle_error": 0.1}).mechanism
    apart = misaligned(tilted, Misalignment(center_distance=1, skew=1e-9))
    assert apart["wheel"].origin - tilted["wheel"].origin == pytest.approx([1, 0, 0], abs=0.01)


@pytest.mark.parametrize(("name", "key"), [("rack", "eccentricity"), ("bevel", "skew_error")])
def test_an_error_that_a_set_cannot_have_is_refused(name, key):
    with pytest.raises(InputError, match=f"mounting.{key}"):
        load(name, {f"mounting.{key}": 0.1}).check()
