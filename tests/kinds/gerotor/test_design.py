"""Gerotors against published figures, and against the chambers between plain polygons."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_declared, assert_sound, rules
from tools.pin_ring import section

from gearcad import InputError
from gearcad.kinds.gerotor import Gerotor
from gearcad.meshes.preview import preview

SMALL = Gerotor(lobes=5, lobe_circle_diameter=40, lobe_diameter=12, eccentricity=2.6, face_width=5)
# Grown by a hair, so that the rotors overlap at every seal and the chambers come apart.
_SEAL = 4e-4


def of_radii(lobes, circle, eccentricity, lobe, width, **more):
    return Gerotor(
        lobes=lobes, lobe_circle_diameter=2 * circle, eccentricity=eccentricity,
        lobe_diameter=2 * lobe, face_width=width, clearance=0, **more,
    ).check()  # fmt: skip


def chambers(design, time):
    inner, outer = (section(design, name, time, 1) for name in ("inner", "outer"))
    hollow = shapely.Polygon(outer.interiors[0]).difference(inner.buffer(_SEAL))
    return [part for part in hollow.geoms if part.area > 0.01]


@pytest.mark.parametrize(
    "lobes, circle, eccentricity, lobe, sharpest, flow, ripple",
    [
        (3, 1.518, 0.2, 0.918, 0.363, 0.205, 0.319),
        (4, 1.1237458, 0.16722408, 0.45819398, 0.271, 0.205, 0.271),
        (6, 0.96240602, 0.12531328, 0.21303258, 0.166, 0.181, 0.113),
        (7, 0.94111111, 0.11111111, 0.16333333, 0.135, 0.169, 0.041),
        (9, 0.92622951, 0.091074681, 0.10837887, 0.094, 0.146, 0.023),
    ],
)
def test_colbourne_s_table(lobes, circle, eccentricity, lobe, sharpest, flow, ripple):
    """Colbourne 1975, table 2, as the project brkysismannn/Gerotor quotes it."""
    report = of_radii(lobes, circle, eccentricity, lobe, 1)
    assert report.ok
    assert report.parts["inner"]["sharpest_radius"] == pytest.approx(sharpest, abs=0.003)
    assert 1e3 * report.figures["displacement"] / (2 * np.pi) == pytest.approx(flow, abs=0.001)
    assert report.figures["ripple"] == pytest.approx(ripple, abs=0.002)


def test_published_displacements():
    """Ivanovic 2020, model 1, and Antoniak 2026, design 2, from the same project."""
    for sizes, volume, within in (
        ((6, 33.642, 3.56, 14.062, 16.46), 14, 0.01),
        ((11, 9.119, 0.686412, 0.9119, 7), 0.490, 0.001),
    ):
        assert of_radii(*sizes).figures["displacement"] == pytest.approx(volume, abs=within)


def test_the_lobes_of_kim_meet_the_root_circle_as_published():
    """Kim, Nam and Park 2006, from the same project."""
    design = Gerotor(
        lobes=11, lobe_circle_diameter=68.8, eccentricity=2.2, lobe_diameter=15,
        outer={"root_diameter": 64, "fillet_radius": 0},
    )  # fmt: skip
    assert np.degrees(design._sizes.rotors.outer.foot_angle) == pytest.approx(12.29, abs=0.005)


def test_displacement_and_flow_are_those_of_the_chambers():
    design = SMALL.changed({"clearance": 0})
    pitch, volume = 2 * np.pi / 4, design.check().figures["displacement"]
    smallest = min(each.area for each in chambers(design, 0))
    largest = max(each.area for each in chambers(design, pitch / 2))
    assert 4 * 5 * (largest - smallest) / 1e3 == pytest.approx(volume, rel=0.001)
    table = design.documents()["flow.csv"].columns
    for time in (0.2 * pitch, 0.65 * pitch):
        before, after = (
            sum(each.area for each in chambers(design, time + step) if each.centroid.y > 0)
            for step in (-0.02, 0.02)
        )
        flow = np.interp(np.degrees(time), table["inner_angle"], table["displacement"])
        assert (after - before) / 0.04 * 2 * np.pi * 5e-3 == pytest.approx(flow, rel=0.002)


@pytest.mark.parametrize("keys", [{}, {"lobes": 6, "lobe_diameter": 3, "eccentricity": 2.9}])
def test_no_chamber_joins_the_ports_or_is_trapped(keys):
    design = SMALL.changed({"clearance": 0, **keys})
    plate = section(design, "plate", 0, -0.5)
    ports, pitch = (
        [shapely.Polygon(hole) for hole in plate.interiors],
        2 * np.pi / (design.lobes - 1),
    )
    assert ports[0].area == pytest.approx(design.check().parts["plate"]["port_area"], rel=1e-4)
    for share in (0, 0.04, 0.3, 0.46, 0.5, 0.54, 0.96):
        opened = [
            sum(each.intersection(port).area > 1e-7 for port in ports)
            for each in chambers(design, share * pitch)
        ]
        shut = (share == 0) + (share == design.lobes % 2 / 2)
        assert sorted(opened) == [0] * shut + [1] * (design.lobes - shut)


def test_the_sealing_gap_is_that_of_the_driven_polygons():
    design = SMALL.changed({"clearance": 0.1})
    mesh, table = design.check().meshes[0], design.documents()["sealing-gap.csv"].columns
    inner = section(design, "inner", 0, 1, design._sizes.rotors.play.forward[24])
    angles = np.pi / 5 * np.arange(-3, 6, 2)
    centers = 20 * np.exp(1j * angles) - 2.6
    gaps = shapely.distance(inner, shapely.points(centers.real, centers.imag)) - 6
    assert gaps.min() == pytest.approx(0, abs=3e-4)
    listed = np.interp(np.degrees(angles), table["lobe_angle"], table["driven"])
    assert listed == pytest.approx(gaps, abs=0.002)
    assert mesh["sealing_gap"] == pytest.approx(gaps[1:3].max(), abs=0.002)


@pytest.mark.parametrize(
    "keys",
    [
        {"inner": {"bore": 8, "keyway": True, "hub_diameter": 16, "hub_length": 4}},
        {"lobe_diameter": 2, "eccentricity": 3.5, "outer.fillet_radius": 0},
    ],
)
def test_parts_are_sound_and_sweep_as_the_rules_say(keys):
    design = SMALL.changed(keys | {"load": {"speed": 1000, "pressure": 2}})
    for part in design.parts.values():
        assert_sound(part)
    result = design.sweep()
    assert_declared(result.report)
    assert result.verdict == "clear"
    swept, checked = result.report.meshes[0], design.check().meshes[0]
    assert swept["backlash"] == pytest.approx(checked["backlash"], abs=5e-4)
    assert swept["min_clearance"] == pytest.approx(checked["radial_clearance"], abs=5e-4)


@pytest.mark.parametrize(
    "keys",
    [
        {"outer.root_diameter": 38},
        {"outer.fillet_radius": 9, "lobe_diameter": 4, "eccentricity": 3.5},
    ],
)
def test_rule_and_sweep_both_reject_a_tight_root(keys):
    design = SMALL.changed(keys)
    margin = next(f.margin for f in design.check().errors if f.rule == "root_clearance")
    assert design.sweep(4).report.meshes[0]["min_clearance"] == pytest.approx(margin, abs=0.002)


@settings(max_examples=40)
@given(st.integers(3, 30), st.floats(0.1, 500), st.sampled_from([None, 4, 20]))
def test_a_displacement_gives_a_sound_design(lobes, volume, width):
    report = Gerotor(lobes=lobes, displacement=volume, face_width=width).check()
    assert not rules(report)
    assert report.figures["displacement"] == pytest.approx(volume, rel=1e-9)


def test_a_displacement_keeps_what_was_given():
    wide = SMALL.changed({"face_width": None, "displacement": 9}).check()
    large = SMALL.changed({"lobe_circle_diameter": None, "displacement": 4}).check()
    assert (wide.figures["displacement"], large.figures["displacement"]) == pytest.approx((9, 4))
    assert wide.parts["outer"]["lobe_circle_diameter"] == 40
    assert (large.parts["outer"]["lobe_diameter"], large.parts["inner"]["face_width"]) == (12, 5)


def test_flow_and_torque_balance():
    load = SMALL.changed({"load": {"speed": 1000, "pressure": 2}}).check().figures["load"]
    assert load["power"] == pytest.approx(load["flow"] / 60 * 2)


@pytest.mark.parametrize(
    "keys, rule",
    [
        ({"lobe_diameter": 22}, "lobe_undercut"),
        ({"eccentricity": 4}, "lobe_undercut"),
        ({"clearance": 2}, "clearance"),
        ({"inner.bore": 23}, "bore"),
        ({"outer.rim_diameter": 38}, "wall"),
        ({"outer.rim_diameter": 41}, "thin_wall"),
        ({"outer.root_diameter": 40, "outer.fillet_radius": 15}, "root_land"),
        ({"inner.bore": 8, "plate.bore": 7}, "plate_bore"),
        ({"plate.diameter": 38}, "wall"),
        ({"load.speed": 20_000}, "inlet_speed"),
    ],
)
def test_rules(keys, rule):
    assert not rules(SMALL.check())
    assert rule in rules(SMALL.changed(keys).check())


@pytest.mark.parametrize(
    "keys, word",
    [
        ({"displacement": 3}, "fixed already"),
        ({"lobe_circle_diameter": None}, "displacement"),
        ({"lobe_circle_diameter": None, "displacement": 0.01}, "no lobe circle"),
        ({"load": {}}, "speed"),
    ],
)
def test_bad_keys(keys, word):
    with pytest.raises(InputError, match=word):
        SMALL.changed(keys).check()


def test_the_view_closes_the_ends_of_a_ring_with_few_lobes():
    (whole,) = preview(SMALL.parts["outer"].shape)
    flat = (corners for corners in whole.vertices[whole.faces] if not corners[:, 2].any())
    shown = shapely.union_all([shapely.Polygon(corners[:, :2]) for corners in flat])
    assert shown.area == pytest.approx(section(SMALL, "outer", 0, 1).area, rel=0.01)


def test_a_rotor_whose_roots_all_but_reach_the_axis_is_swept():
    design = Gerotor(lobes=3, lobe_circle_diameter=33.27, eccentricity=2.34, lobe_diameter=26.65)
    assert design.sweep(6).verdict == "clear"
    assert (
        design.changed({"mounting.center_distance_error": 0.3}).sweep(6).verdict == "interference"
    )
