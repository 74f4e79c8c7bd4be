"""Random rings and planetary sets that pass the rules, turned through the sweep."""

from math import radians, tan

import pytest
from designs import close_pairs, overlap, planetary
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import rules

from gearcad.kinematics.mechanism import Mechanism
from gearcad.results.progress import silent
from gearcad.sweep.engine import Rig


@st.composite
def planetary_sets(draw):
    sun, planet = draw(st.integers(12, 26)), draw(st.integers(12, 22))
    second = draw(st.integers(14, 22))
    ring, stepped = sun + 2 * planet + draw(st.integers(-2, 2)), sun + planet + second
    planets = draw(st.integers(2, 4))
    teeth = draw(
        st.sampled_from(
            [(ring,), (stepped, second), (ring, second, stepped), (ring, 0, ring + planets)]
        )
    )
    keys = {"sun__shift": draw(st.none() | st.floats(0, 0.4))}
    if len(teeth) > 1 and teeth[1]:
        keys["clocking"] = draw(st.sampled_from(["identical", "individual"]))
    return planetary(
        sun, planet, *teeth, planets=planets, spacing="unequal", face_width=1.5,
        helix_angle=draw(st.sampled_from([0, 15, -30])), ring__face_width=draw(st.floats(1, 2)),
        fixed=draw(st.sampled_from(["ring", "sun", "carrier"])), **keys,
    )  # fmt: skip


@settings(max_examples=15)
@given(planetary_sets(), st.floats(0, 7))
def test_no_set_that_passes_the_rules_overlaps(design, time):
    assume(design.check().ok)
    assert overlap(design, time) == 0


def test_a_stepped_set_passes_the_sweep():
    report = planetary(19, 22, 59, 18, planets=1, face_width=1, fixed="sun").sweep(4).report
    assert report.ok
    assert [mesh["backlash"] for mesh in report.meshes] == pytest.approx([0.04] * 2, abs=1e-3)


def test_a_displaced_stepped_planet_trades_play_between_sun_and_ring():
    design = planetary(19, 22, 59, 18, planets=1, face_width=1, carrier=True, planet__bore=6)
    report = design.changed({"mounting.center_distance_error": 0.03}).sweep(4).report
    change = 2 * 0.03 * tan(radians(20))
    assert report.ok
    assert [mesh["backlash"] for mesh in report.meshes] == pytest.approx(
        [0.04 + change, 0.04 - change], abs=1e-3
    )


def test_the_sweep_finds_planets_that_collide():
    design = planetary(12, 24, 60, planets=4, face_width=1)
    assert "planet_clearance" in rules(design.check(), "error")
    three = tuple(design.mechanism[f"planet_{number}"] for number in (1, 2, 3))
    encounters = Rig({"planet": design.parts["planet"].shape}).sweep(Mechanism(three), 4, silent)
    assert [encounter.interferes for encounter in encounters] == [True, False, True]


@pytest.mark.parametrize("strikes", [False, True])
def test_trochoid_rule_agrees_with_the_sweep(strikes):
    def margin(design):
        return design.check().meshes[0]["trochoid_clearance"] * (-1 if strikes else 1)

    closest = min(
        (design for design in close_pairs(2, 30, (3, 8)) if margin(design) > 0.005), key=margin
    )
    report = closest.sweep(4).report
    assert report.meshes[0]["interference"] == strikes
    assert ("trochoid_interference" in rules(report)) == strikes
