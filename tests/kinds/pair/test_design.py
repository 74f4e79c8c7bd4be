"""Pairs and racks, against published examples and plain booleans of their meshes."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import assert_sound, posed_manifolds, rules

from gearcad import InputError, Pair, Rack


def pair(first=20, second=40, **keys):
    base = Pair(module=1, face_width=5, pinion={"teeth": first}, wheel={"teeth": second})
    return base.changed({name.replace("__", "."): value for name, value in keys.items()})


def both(report, name):
    return [part[name] for part in report.parts.values()]


def test_khk_table_4_3():
    report = pair(12, 24, module=3, pinion__shift=0.6, wheel__shift=0.36).check()
    (mesh,) = report.meshes
    assert mesh["center_distance"] == pytest.approx(56.4999, abs=1e-4)
    assert mesh["working_pressure_angle"] == pytest.approx(26.0886, abs=1e-4)
    assert mesh["working_diameter"] == pytest.approx([37.667, 75.333], abs=1e-3)
    assert mesh["transverse_contact_ratio"] == pytest.approx(1.202, abs=1e-3)
    assert both(report, "tip_diameter") == pytest.approx([44.84, 79.4], abs=1e-3)
    assert both(report, "root_diameter") == pytest.approx([32.1, 66.66], abs=1e-3)
    assert "tip_shortened" in rules(report, "note")


def test_khk_table_4_9_solved_backward():
    report = pair(12, 60, module=3, helix_angle=30, center_distance=125, wheel__shift=0).check()
    assert both(report, "shift") == pytest.approx([0.09809, 0], abs=1e-5)
    assert both(report, "helix_angle") == [30, -30]
    assert both(report, "base_diameter") == pytest.approx([38.322, 191.611], abs=1e-3)
    assert both(report, "tip_diameter") == pytest.approx([48.153, 213.842], abs=1e-3)
    assert report.meshes[0]["working_pressure_angle"] == pytest.approx(23.1126, abs=1e-4)


def test_iso_tr_6336_30_example_1():
    report = pair(
        17, 103, module=8, helix_angle=15.8, face_width=100, center_distance=500, basic_rack="D",
        wheel__shift=0, pinion__tip_diameter=159.66, wheel__tip_diameter=872.35,
        load={"torque": 9000},
    ).check()  # fmt: skip
    (mesh,) = report.meshes
    assert report.parts["pinion"]["shift"] == pytest.approx(0.14522, abs=1e-5)
    assert mesh["active_root_diameter"] == pytest.approx([132.92, 845.23], abs=0.01)
    assert mesh["transverse_contact_ratio"] == pytest.approx(1.55, abs=0.01)
    assert mesh["overlap_ratio"] == pytest.approx(1.08, abs=0.01)
    assert mesh["tangential_force"] == pytest.approx(127352, abs=1)
    assert both(report, "tip_diameter") == [159.66, 872.35]


def test_specific_sliding_of_equal_gears():
    base, tip, span = 15 * np.cos(np.radians(20)), 16, 30 * np.sin(np.radians(20))
    outer = np.sqrt(tip**2 - base**2)
    (mesh,) = pair(30, 30).check().meshes
    assert mesh["root_specific_sliding"] == pytest.approx([1 - outer / (span - outer)] * 2)
    assert mesh["tip_specific_sliding"] == pytest.approx([1 - (span - outer) / outer] * 2)


def assert_in_mesh(design, play, time):
    """Clear as posed, with half the normal play on the nearer side; jammed after a small turn."""
    first, second = posed_manifolds(design, time, 5e-4).values()
    assert (first ^ second).volume() == 0
    assert first.min_gap(second, 1) == pytest.approx(play / 2, abs=1e-3)
    for turn in (-1, 1):
        degrees = turn * np.degrees(1.3 * play / design.check().parts["pinion"]["base_diameter"])
        assert (first.rotate([0, 0, degrees]) ^ second).volume() > 0


@given(
    teeth=st.tuples(st.integers(14, 30), st.integers(14, 45)),
    shifts=st.tuples(st.floats(0, 0.6), st.floats(-0.2, 0.5)),
    helix=st.sampled_from([0, -25, 12]),
    herringbone=st.booleans(),
    width=st.floats(2, 4),
    time=st.floats(0, 6),
)
def test_any_pair_is_posed_in_mesh(teeth, shifts, helix, herringbone, width, time):
    design = pair(
        *teeth, pinion__shift=shifts[0], wheel__shift=shifts[1], helix_angle=helix, backlash=0.1,
        herringbone=herringbone, face_width=3, wheel__face_width=width,
    )  # fmt: skip
    report = design.check()
    assume(report.ok and "fillet_interference" not in rules(report))
    base_helix = np.radians(report.parts["pinion"].get("base_helix_angle", 0))
    normal = np.cos(np.radians(report.meshes[0]["working_pressure_angle"])) * np.cos(base_helix)
    assert_in_mesh(design, 0.1 * normal, time)


@pytest.mark.parametrize(
    ("keys", "rule", "severity"),
    [
        ({"addendum": 0.5}, "contact_ratio", "error"),
        ({"addendum": 0.66}, "contact_ratio", "warning"),
        ({"addendum": 1.3}, "tip_clearance", "error"),
        (
            {"wheel__addendum": 1.24, "backlash": 0, "pinion__teeth": 30},
            "fillet_interference",
            "error",
        ),
        ({"helix_angle": 15, "wheel__helix_angle": 15}, "helix_hand", "error"),
        (
            {"herringbone": True, "wheel__face_width": 20, "wheel__center_gap": 6},
            "contact_ratio",
            "error",
        ),
        ({"wheel__module": 1.1}, "mismatch", "error"),
        ({"center_distance": 20}, "center_distance", "error"),
        ({"center_distance": 29.7, "shift": 0}, "center_distance", "error"),
        ({"center_distance": 30.3, "shift": 0}, "center_distance", "warning"),
        ({"shift": -0.9}, "shift_sum", "error"),
        ({"thinning": 0.01, "backlash": 0.1}, "backlash", "warning"),
        ({"thinning": -0.01}, "backlash", "error"),
    ],
)
def test_rules(keys, rule, severity):
    assert not rules(pair().check())
    assert rule in rules(pair(**keys).check(), severity)


def test_fillet_rule_agrees_with_booleans():
    def overlap(design):
        poses = (posed_manifolds(design, t, 2e-4).values() for t in np.linspace(0, 0.21, 15))
        return max((first ^ second).volume() for first, second in poses)

    for addendum, strikes in ((1.05, False), (1.24, True)):
        design = pair(30, 60, wheel__addendum=addendum, backlash=0.002, face_width=1)
        assert ("fillet_interference" in rules(design.check())) == strikes
        assert (overlap(design) > 0) == strikes


@pytest.mark.parametrize(("backlash", "strikes"), [(0.04, True), (0.08, False)])
def test_play_gives_a_tip_less_room_deep_in_a_fillet(backlash, strikes):
    design = Pair(
        module=1, face_width=1, pressure_angle=22, addendum=1.227, root_radius=0.38,
        backlash=backlash, pinion={"teeth": 19}, wheel={"teeth": 20},
    )  # fmt: skip
    report = design.check()
    assert "fillet_interference" in rules(report)
    assert report.ok != strikes
    assert design.sweep(6).verdict == ("interference" if strikes else "clear")


def test_a_given_thinning_is_kept_and_the_mate_makes_up_the_rest():
    report = pair(pinion__thinning=0.02, backlash=0.1).check()
    assert both(report, "thinning") == pytest.approx([0.02, 0.08])


@pytest.mark.parametrize(("helix", "width"), [(0, 4), (20, 4), (-30, 6)])
def test_rack_meshes_with_its_pinion(helix, width):
    design = Rack(
        module=1, face_width=4, helix_angle=helix, backlash=0.1,
        rack={"teeth": 9, "face_width": width}, pinion={"teeth": 18, "shift": 0.3},
    )  # fmt: skip
    assert_sound(design.parts["rack"])
    normal = np.cos(np.radians(20)) * np.cos(np.radians(helix))
    assert_in_mesh(design, 0.1 * normal, 0.2)


def test_rack_contact_ratio_and_volume():
    design = Rack(module=2, face_width=10, rack={"teeth": 10, "height": 12}, pinion={"teeth": 20})
    angle = np.radians(20)
    path = np.sqrt(11**2 - (10 * np.cos(angle)) ** 2) - 10 * np.sin(angle) + 1 / np.sin(angle)
    ratio = design.check().meshes[0]["tip_to_tip_contact_ratio"]
    assert ratio == pytest.approx(path / (np.pi * np.cos(angle)), abs=1e-6)
    sharp = Rack(module=2, face_width=10, teeth=10, height=12, dedendum=1, root_radius=0)
    assert assert_sound(sharp.parts["rack"]).Volume() == pytest.approx(20 * np.pi * 10 * 10)


def test_backlash_without_a_pinion_is_refused():
    with pytest.raises(InputError, match="backlash.*pinion"):
        Rack(module=2, face_width=10, teeth=10, backlash=0.1)
