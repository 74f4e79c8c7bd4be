"""Random rings and planetary sets that pass the rules, turned through the sweep."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import rules
from test_internal import close_pairs
from test_planetary import overlap, planetary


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


@given(planetary_sets(), st.floats(0, 7))
def test_no_set_that_passes_the_rules_overlaps(design, time):
    assume(design.check().ok)
    assert overlap(design, time) == 0


@settings(max_examples=2)
@given(planetary_sets())
def test_no_set_that_passes_the_rules_fails_the_sweep(design):
    assume(design.check().ok and design.planets == 2)
    report = design.sweep(4).report
    assert report.ok
    assert all(mesh["backlash"] == pytest.approx(0.04, abs=1e-3) for mesh in report.meshes)


def test_the_sweep_finds_planets_that_collide():
    design = planetary(12, 24, 60, planets=4, face_width=1)
    assert "planet_clearance" in rules(design.check(), "error")
    pairs = design.sweep(4).report.figures["other_pairs"]
    hits = {tuple(pair["parts"]) for pair in pairs if pair["interference"]}
    assert ("planet_1", "planet_2") in hits
    assert ("planet_1", "planet_3") not in hits


def test_trochoid_rule_agrees_with_the_sweep():
    margins = []
    for design in close_pairs(2, 4, (3, 8)):
        (mesh,) = design.sweep(4).report.meshes
        margins.append(mesh["trochoid_clearance"])
        assert mesh["interference"] == (margins[-1] < 0)
    assert set(np.sign(margins)) == {-1, 1}
