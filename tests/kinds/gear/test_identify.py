"""Finding a gear from its measurements."""

import json
from math import atan, cos, degrees, pi, radians, tan

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import rules, run

import gearcad
from gearcad import InputError, identify


def span(module, teeth, angle, count, shift=0.0):
    alpha = radians(angle)
    return (
        module
        * cos(alpha)
        * (pi * (count - 0.5) + teeth * (tan(alpha) - alpha) + 2 * shift * tan(alpha))
    )


@settings(max_examples=25)
@given(
    st.sampled_from(
        [(1, 20), (1.5, 20), (2.5, 20), (25.4 / 12, 14.5), (25.4 / 16, 20), (25.4 / 10, 25)]
    ),
    st.integers(16, 90),
    st.sampled_from([0, 0, 0.3, -0.2]),
    st.floats(0, 0.06),
)
def test_a_tip_and_two_spans_find_a_worn_gear(size, teeth, shift, wear):
    (module, angle), count = size, teeth // 9 + 1
    spans = {
        k: round(span(module, teeth, angle, k, shift) - wear * module, 2)
        for k in (count, count + 1)
    }
    tip = round(module * (teeth + 2 + 2 * shift), 2)
    best = identify(teeth=teeth, tip_diameter=tip, spans=spans, accuracy=0.01).candidates[0]
    assert (best["module"], best["pressure_angle"]) == pytest.approx((module, angle))
    assert best["shift"] == pytest.approx(shift, abs=0.04)
    assert not best["unexplained"]


def test_a_tip_alone_leaves_the_pressure_angle_open_and_says_what_to_measure():
    found = identify(teeth=30, tip_diameter="2 in")
    assert {(c["diametral_pitch"], c["pressure_angle"]) for c in found.candidates[:2]} == {
        (16, 20),
        (16, 14.5),
    }
    assert (
        f"{pi * 25.4 / 16 * cos(radians(14.5)):.2f} mm means 16 DP at 14.5"
        in found.next_measurement
    )
    assert rules(found.report) == {"undecided"}


@pytest.mark.parametrize(
    ("keys", "name"),
    [
        ({"diametral_pitch": "6/8", "teeth": 22}, "6/8 DP stub"),
        ({"circular_pitch": 5, "teeth": 30}, "CP 5 mm"),
        ({"module": 2, "teeth": 31, "helix_angle": 20}, "module 2"),
        ({"module": 2, "teeth": 60, "internal": True}, "module 2"),
    ],
)
def test_other_systems_are_found_and_written(keys, name):
    part = gearcad.Gear(face_width=20, thinning=0.05, **keys).check().parts["gear"]
    sizes = {key: part[key] for key in ("teeth", "tip_diameter", "root_diameter", "helix_angle")}
    pins = part.get("size_over_pins") or part["size_between_pins"]
    found = identify(
        **sizes,
        size_over_pins=pins,
        pin_diameter=part["ball_diameter"],
        internal="internal" in keys,
        accuracy=0.01,
    )
    assert found.candidates[0]["name"] == name
    again = found.design().check().parts["gear"]
    assert again["tip_diameter"] == pytest.approx(part["tip_diameter"], abs=1e-3)


def test_a_center_distance_tells_a_shift():
    pair = gearcad.Pair(
        module=2, face_width=9, pinion={"teeth": 14, "shift": 0.4}, wheel={"teeth": 40}
    ).check()
    distance, tip = pair.meshes[0]["center_distance"], pair.parts["pinion"]["tip_diameter"]
    best = identify(teeth=14, tip_diameter=tip, center_distance=distance, mate_teeth=40).candidates[
        0
    ]
    assert (best["module"], best["shift"]) == pytest.approx((2, 0.4), abs=0.01)


def test_readings_that_no_gear_has_are_not_passed_off_as_one():
    found = identify(teeth=30, tip_diameter=64, spans={3: 15.6, 4: 22.4})
    assert rules(found.report) & {"poor_fit", "no_fit"}
    with pytest.raises(InputError, match="pin_diameter"):
        identify(teeth=30, size_over_pins=64)


def test_the_command_writes_a_design(tmp_path):
    flags = (
        "--teeth",
        40,
        "--tip-diameter",
        "83,96",
        "--span",
        "5=27.63",
        "--span",
        21.73,
        "--span-teeth",
        4,
    )
    done = run("identify", *flags, "--json", "--design", tmp_path / "gear.toml")
    assert json.loads(done.stdout)["candidates"][0]["module"] == 2
    assert gearcad.load(tmp_path / "gear.toml").check().parts["gear"]["tip_diameter"] == 84
    assert run("identify", *flags, "--design", tmp_path / "gear.toml").returncode == 2


def test_bare_inches_are_pointed_out():
    assert "unit" in rules(identify(teeth=21, tip_diameter=0.957).report)
    assert "unit" not in rules(identify(teeth=21, tip_diameter="0.957 in").report)


def printed(module, teeth, helix, shift, error):
    """What is read on a helical gear whose print on paper is misjudged by `error` degrees."""
    keys = {"module": module, "teeth": teeth, "helix_angle": helix, "shift": shift}
    gears = [gearcad.Gear(face_width=20, thinning=0.08, span_teeth=k, **keys) for k in (4, 5)]
    parts = [gear.check().parts["gear"] for gear in gears]
    tip = parts[0]["tip_diameter"]
    at_tip = degrees(atan(tan(radians(helix)) * tip / parts[0]["reference_diameter"]))
    spans = {part["span_teeth"]: round(part["span"], 2) for part in parts}
    return {
        "teeth": teeth,
        "tip_diameter": round(tip - 0.02, 2),
        "spans": spans,
        "tip_helix_angle": at_tip + error,
    }


@pytest.mark.parametrize(("helix", "error"), [(20, 1.2), (-23.4, 0.9), (17.6, -1.4)])
def test_a_misread_helix_is_not_passed_off_as_a_shift(helix, error):
    found = identify(**printed(2, 32, helix, 0, error))
    best = found.candidates[0]
    assert (best["module"], best["shift"]) == (2, 0)
    assert best["helix_angle"] == pytest.approx(helix, abs=0.1)
    assert best["helix_range"][0] <= helix <= best["helix_range"][1]
    assert "helix_angle" in rules(found.report)


def test_a_center_distance_settles_the_helix_of_a_shifted_gear():
    distance = 2 * (32 + 52) / 2 / cos(radians(19.5))
    found = identify(**printed(2, 32, 19.5, 0.3, 1.1), center_distance=distance, mate_teeth=52)
    assert found.design().helix_angle == pytest.approx(19.5, abs=0.15)
    assert found.design().shift == pytest.approx(0.3, abs=0.02)


def test_a_helix_angle_is_exact_unless_its_accuracy_is_given():
    read = printed(2, 32, 20, 0, 0) | {"tip_helix_angle": 0, "helix_angle": 20.8}
    assert identify(**read).design().helix_angle == 20.8
    assert identify(**read, helix_accuracy=1).design().helix_angle == 20


def test_a_written_design_carries_its_doubts(tmp_path):
    # A helical gear, taken for a spur.
    found = identify(teeth=23, tip_diameter=47.1, spans={3: 13.84, 4: 18.98})
    found.write_design(tmp_path / "gear.toml")
    text = (tmp_path / "gear.toml").read_text()
    assert "# poor_fit" in text and "# It does not explain the span over 4" in text
