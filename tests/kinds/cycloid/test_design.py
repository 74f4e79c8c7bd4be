"""Cycloid reducers against published figures, rolled pins and plain polygons."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import (
    assert_declared,
    assert_sound,
    dxf_points,
    posed_manifolds,
    rules,
    surface_points,
)
from tools.pin_ring import section, stock

from gearcad import InputError
from gearcad.geometry.hertz import line_contact
from gearcad.kinds.cycloid import Cycloid
from gearcad.sweep.surfaces.exact import ExactSurface
from gearcad.teeth.trochoid.geometry.disk import Trochoid

SMALL = Cycloid(pins=8, pin_circle_diameter=60, pin_diameter=7, eccentricity=1.8, face_width=4)
SINGLE = SMALL.changed({"disks": 1})


def mesh_of(design):
    return design.check().meshes[0]


@settings(max_examples=20)
@given(st.integers(4, 60), st.floats(0.15, 0.95), st.floats(0.1, 0.99))
def test_the_lobes_are_what_the_pins_leave(pins, shortening, share):
    path = Trochoid(pins, 50.0, 50 * shortening / pins, 0.0)
    disk = replace(path, pin_radius=share * path.largest_pin_radius)
    assume(disk.root_radius > 5)
    points = disk.points(np.linspace(-np.pi, np.pi, 41))
    assert np.abs(stock(points, pins, 50, disk.eccentricity, disk.pin_radius)).max() < 2e-5


@pytest.mark.parametrize("pins, shortening", [(8, 0.3), (8, 0.7), (44, 0.85)])
def test_a_larger_pin_than_the_limit_cuts_the_lobes(pins, shortening):
    path = Trochoid(pins, 50.0, 50 * shortening / pins, 0.0)
    disk = replace(path, pin_radius=1.05 * path.largest_pin_radius)
    points = disk.points(np.linspace(0, np.pi, 400))
    assert stock(points, pins, 50, disk.eccentricity, disk.pin_radius).min() < -2e-4


@pytest.mark.parametrize(
    "circle, eccentricity, pin", [(140.1206, 1.3440432, 8.4743), (140.0031, 1.2377547, 9.9081)]
)
def test_the_optimized_designs_of_wang_lie_just_inside_the_limit(circle, eccentricity, pin):
    """Wang et al. 2016, tables 5 and 6."""
    keys = {"pin_circle_diameter": circle, "eccentricity": eccentricity, "pin_clearance": 0}
    report = Cycloid(pins=44, pin_diameter=pin, **keys).check()
    assert report.ok and rules(report) == {"sharp_lobe"}
    assert report.meshes[0]["largest_pin_diameter"] == pytest.approx(pin, rel=0.003)
    assert "lobe_undercut" in rules(Cycloid(pins=44, pin_diameter=1.005 * pin, **keys).check())


@pytest.mark.parametrize(
    "eccentricity, radius, pin, width, tip, root",
    [(2.8, 64, 3.5, 10, 424, 139), (1.6515, 58.550853, 2.3424, 8.8444, 685, 466)],
)
def test_curvature_gives_the_stresses_of_krol(eccentricity, radius, pin, width, tip, root):
    """Krol et al. 2019, tables 1 and 2: one force, put at the tip and at the root."""
    curvature = 1 / pin + Trochoid(16, radius, eccentricity, pin).curvature(np.array([0, np.pi]))
    imprint = line_contact(width, curvature, 4 * 1550 / (16 * eccentricity), 1e5 / 0.91)
    assert imprint.pressure == pytest.approx([tip, root], abs=1)


def test_step_and_dxf_lie_on_the_lobes(tmp_path):
    design = SINGLE.changed({"pin_clearance": 0.08, "circle_clearance": -0.03})
    design.build(tmp_path, ["dxf"], html=False)
    nodes = surface_points(assert_sound(design.parts["disk"]), 0.02) @ [1, 1j, 0]
    lobes = nodes[np.abs(nodes) > design.check().parts["disk"]["root_diameter"] / 2 - 0.01]
    for points, limit in ((lobes, 1e-4), (dxf_points(tmp_path / "disk.dxf"), 2e-4)):
        assert len(points) > 100
        assert np.abs(stock(points, 8, 30.03, 1.8, 3.58)).max() < limit * 3.6


def test_every_part_of_three_disks_is_sound_and_turns_freely():
    design = SMALL.changed(
        {"disks": 3, "loose_pins": True, "crank.bore": 7, "crank.keyway": True}
        | {"output": {"bore": 8, "hub_diameter": 14, "hub_length": 5}}
    )
    assert_declared(design.check())
    for part in design.parts.values():
        assert_sound(part)
    for time in (0.0, 0.4, 2.9, 17.0):
        bodies = posed_manifolds(design, time)
        for first in ("disk_1", "disk_2", "disk_3"):
            others = (body for name, body in bodies.items() if name != first)
            assert sum((bodies[first] ^ body).volume() for body in others) == 0
            assert bodies[first].min_gap(bodies["output"], 1) == pytest.approx(0.036, abs=0.01)
            nearest = min(bodies[first].min_gap(bodies[f"pin_{k + 1}"], 1) for k in range(8))
            assert nearest == pytest.approx(0.036, abs=0.01)


@pytest.mark.parametrize("pin, circle", [(0.05, 0), (0.3, 0.2), (0.1, -0.06), (-0.04, 0.12)])
def test_the_play_is_that_of_the_turned_polygons(pin, circle):
    design = SINGLE.changed({"pin_clearance": pin, "circle_clearance": circle})
    ring, play = section(design, "ring", 0, 2), design._sizes.reducer.play
    half = play.total[0] / 2
    assert not section(design, "disk", 0, 2, 0.99 * half).intersects(ring)
    assert section(design, "disk", 0, 2, 1.01 * half).intersects(ring)
    assert mesh_of(design)["angular_backlash"] == pytest.approx(np.degrees(2 * half), rel=0.1)


def test_the_play_of_the_output_is_that_of_the_turned_polygons():
    design = SINGLE.changed({"pin_clearance": 0, "output_clearance": 0.3})
    half = np.radians(design.check().figures["output_backlash"]) / 2
    placement = design.mechanism["output"]
    turns = []
    for time in np.linspace(0, np.pi / 3, 13) / -placement.speed:
        centers = design._sizes.reducer.coupling.centers(placement.phase + placement.speed * time)
        trials = np.linspace(-2 * half, 2 * half, 4001)[:, None]
        fits = (np.abs(centers * np.exp(1j * trials) - centers - 1.8) <= 1.8 + 0.15).all(1)
        turns.append(np.ptp(trials[fits]))
    assert max(turns) == pytest.approx(2 * half, rel=0.01)


def test_the_sweep_agrees_with_the_rules():
    design = SINGLE.changed({"fixed": "output", "output_clearance": 0})
    result, checked = design.sweep(), mesh_of(design)
    assert result.verdict == "clear" and result.report.figures["ratio"] == 8
    assert result.report.meshes[0]["backlash"] == pytest.approx(checked["backlash"], abs=3e-4)
    pairs = {tuple(each["parts"]): each for each in result.report.figures["other_pairs"]}
    assert pairs["disk", "output"]["min_clearance"] == pytest.approx(0, abs=1e-3)


def test_the_axis_inside_a_bore_is_no_point_of_the_disk():
    facets = ExactSurface(SINGLE.parts["disk"].shape).facets
    assert np.hypot(*facets.vertices[:, :2].T).min() > 1


def test_the_sweep_rejects_a_second_disk_with_the_first_one_s_holes(monkeypatch):
    design = SMALL.changed({})
    monkeypatch.setitem(design.solution.parts, "disk_2", design.parts["disk_1"])
    pairs = design.sweep(4).report.figures["other_pairs"]
    assert [each["parts"] for each in pairs if each["interference"]] == [["disk_2", "output"]]


@pytest.mark.parametrize(
    "keys",
    [{"pin_clearance": -0.1, "circle_clearance": 0.105}, {"mounting.center_distance_error": 0.1}],
)
def test_the_sweep_rejects_a_jam(keys):
    assert SINGLE.changed(keys).sweep(4).report.meshes[0]["interference"]


def test_without_play_the_forces_are_the_textbook_s():
    keys = {"pins": 24, "pin_circle_diameter": 120, "eccentricity": 1.5, "disks": 1}
    exact = Cycloid(**keys, pin_clearance=0, output_clearance=0, load={"torque": 10})
    mesh, circle = mesh_of(exact), exact.check().parts["output"]["pin_circle_diameter"] / 2
    assert mesh["pin_force"] == pytest.approx(4 * 230e3 / (0.6 * 23 * 60), rel=0.002)
    assert mesh["output_pin_force"] == pytest.approx(4 * 230e3 / (6 * circle), rel=0.002)
    # The cam's bearing alone passes the input torque.
    assert 1 < mesh["bearing_force"] / (10e3 / 1.5) < 2
    loose = mesh_of(exact.changed({"pin_clearance": 0.05}))
    spread = mesh_of(exact.changed({"pin_clearance": 0.2, "circle_clearance": -0.15}))
    assert mesh["pin_force"] < loose["pin_force"] and loose["loaded_pins"] < mesh["loaded_pins"]
    assert spread["radial_clearance"] == pytest.approx(0.05)
    assert spread["angular_backlash"] > loose["angular_backlash"]


@settings(max_examples=40)
@given(st.integers(4, 120), st.floats(20, 900), st.sampled_from(["ring", "output"]), st.booleans())
def test_a_ratio_and_a_diameter_give_a_sound_design(ratio, diameter, fixed, loose):
    design = Cycloid(ratio=ratio, outside_diameter=diameter, fixed=fixed, loose_pins=loose)
    report = design.check()
    assert not rules(report)
    assert report.figures["ratio"] == (ratio if fixed == "output" else -ratio)
    assert report.parts["ring"]["rim_diameter"] == diameter
    assert report.parts["ring"]["pin_circle_diameter"] > 0.75 * diameter
    assert {"pin_circle_diameter", "pin_diameter", "eccentricity"} <= rules(report, "note")


@pytest.mark.parametrize(
    "keys, rule",
    [
        ({"eccentricity": 3.8}, "lobe_undercut"),
        ({"eccentricity": 3.7}, "lobe_undercut"),
        ({"pin_diameter": 23, "eccentricity": 0.5}, "pin_spacing"),
        ({"pin_clearance": -0.01}, "clearance"),
        ({"pin_clearance": -0.1, "circle_clearance": 0.105}, "clearance"),
        ({"pin_clearance": 1.3}, "clearance"),
        ({"output_pin_diameter": 14}, "wall"),
        ({"output_pin_diameter": 11}, "thin_wall"),
        ({"output_pins": 30}, "wall"),
        ({"outside_diameter": 60}, "wall"),
        ({"ring.root_diameter": 60}, "root_clearance"),
        ({"ring.fillet_radius": 12}, "root_land"),
        ({"loose_pins": True, "pin_diameter": 4}, "pin_seat"),
        ({"crank.cam_diameter": 16, "disk.bore": 15}, "cam"),
        ({"crank.hub_diameter": 14, "disk.bore": 15}, "wall"),
        ({"output.diameter": 36}, "wall"),
        ({"load": {"torque": 5, "allowed_pressure": 500}}, "contact_pressure"),
    ],
)
def test_rules(keys, rule):
    assert not rules(SMALL.check())
    assert rule in rules(SMALL.changed(keys).check())


@pytest.mark.parametrize(
    "keys, word",
    [
        ({"ratio": 7}, "keep one"),
        ({"pins": None}, "ratio"),
        ({"pins": None, "ratio": 2}, "at least 3"),
        ({"pins": None, "ratio": -9, "fixed": "output"}, "positive"),
        ({"pin_circle_diameter": None}, "outside_diameter"),
        ({"eccentricity": 0.01}, "too flat"),
        ({"loose_pins": True, "ring.fillet_radius": 1}, "no fillet"),
    ],
)
def test_bad_keys(keys, word):
    with pytest.raises(InputError, match=word):
        SMALL.changed(keys).check()


BOLTS = {"ring.bolts": 4, "ring.bolt_diameter": 3.4}


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"loose_pins": True, "ring.bolt_circle_diameter": 80},
        {"pin_circle_diameter": None, "outside_diameter": 90},
        {"pin_circle_diameter": None, "outside_diameter": 90, "ring.bolt_circle_diameter": 78},
    ],
)
def test_a_ring_makes_room_for_its_bolts(keys):
    design = SINGLE.changed(BOLTS | keys)
    report = design.check()
    assert_declared(report)
    assert not rules(report)
    ring = report.parts["ring"]
    plain = SINGLE.changed(
        {"loose_pins": design.loose_pins, "ring.rim_diameter": ring["rim_diameter"]}
        | {"pin_circle_diameter": ring["pin_circle_diameter"]}
    )
    whole, drilled = (each.parts["ring"].solid() for each in (plain, design))
    assert drilled.isValid()
    assert whole.Volume() - drilled.Volume() == pytest.approx(np.pi * 3.4**2 * 4, rel=1e-3)


@pytest.mark.parametrize(
    "keys", [{"ring.bolt_circle_diameter": 43.8}, {"outside_diameter": 66}, {"ring.bolts": 90}]
)
def test_bolts_that_break_out_are_refused(keys):
    assert "wall" in {finding.rule for finding in SINGLE.changed(BOLTS | keys).check().errors}
