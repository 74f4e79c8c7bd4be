"""Cycloidal clock teeth, against published tables, rolled circles and polygons pushed together."""

import re
from math import degrees, pi

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq
from shapely.affinity import rotate, translate
from support import assert_declared, assert_sound, dxf_points, fingerprint, rules, surface_points

import gearcad
from benchmarks.designs import clock as random_clock
from benchmarks.designs.dice import Dice


def clock(leaves=8, teeth=48, **changes):
    keys = {"tooth_form": "cycloidal", "module": 1, "face_width": 2}
    design = gearcad.Pair(**keys, pinion={"teeth": leaves}, wheel={"teeth": teeth})
    return design.changed({name.replace("__", "."): value for name, value in changes.items()})


def polygon(design, name):
    (outline,) = design.parts[name].drawing().layers["PROFILE"]
    points = outline.flattened(1e-5)
    return shapely.Polygon(np.c_[points.real, points.imag])


def free_turns(design, shares):
    """At shares of a pitch, how far the pinion turns each way until the outlines overlap."""
    pinion, wheel = design.mechanism["pinion"], design.mechanism["wheel"]
    leaves, teeth = polygon(design, "pinion"), polygon(design, "wheel")
    count, reach, turns = design.pinion.teeth, 1.1 * leaves.bounds[2], []
    for share in shares:
        time = share * 2 * pi / design.wheel.teeth
        mate = translate(rotate(teeth, wheel.phase + time, (0, 0), True), wheel.origin[0])
        mate = mate.intersection(shapely.box(-reach, -reach, reach, reach))
        shapely.prepare(mate)
        for way in (1, -1):
            free, stuck = 0.0, pi / count / 2
            for _ in range(18):
                turn = (free + stuck) / 2
                hit = mate.intersects(
                    rotate(leaves, pinion.speed * time + way * turn, (0, 0), True)
                )
                free, stuck = (free, turn) if hit else (turn, stuck)
            turns.append(free)
    return np.reshape(turns, (-1, 2))


# BS 978-2's addendum and radius for a wheel, as M. Robinson's OpenSCAD library lists them.
@pytest.mark.parametrize(
    ("leaves", "ratio", "addendum", "radius"),
    [
        (6, 3, 1.259, 1.855), (6, 12, 1.328, 1.957), (7, 6, 1.385, 2.041), (8, 7.5, 1.471, 2.169),
        (9, 10, 1.554, 2.290), (10, 4, 1.554, 2.290), (12, 8, 1.721, 2.536), (14, 5, 1.782, 2.626),
        (15, 11, 1.890, 2.785), (16, 3, 1.801, 2.654), (16, 12, 1.940, 2.859),
    ],
)  # fmt: skip
def test_wheels_follow_the_standard(leaves, ratio, addendum, radius):
    wheel = clock(leaves, round(leaves * ratio), wheel__ogive="arc").check().parts["wheel"]
    assert (wheel["addendum"], wheel["ogive_radius"]) == pytest.approx((addendum, radius), abs=1e-3)


# A cutter maker's table: leaves, ogive, thickness, dedendum; and the blank and root diameters.
@pytest.mark.parametrize(
    ("leaves", "ogive", "thickness", "dedendum", "blank", "root"),
    [(6, "full", 1.05, 1.58, 7.71, 2.84), (8, "C", 1.05, 1.9, 9.71, 4.2),
     (10, "1/3", 1.25, 2.05, 11.61, 5.9), (16, "B", 1.25, 2.1, 17.61, 11.8)],
)  # fmt: skip
def test_pinions_follow_the_cutters(leaves, ogive, thickness, dedendum, blank, root):
    pinion = {"teeth": leaves, "ogive": ogive, "tooth_thickness": thickness, "dedendum": dedendum}
    wheel = {"teeth": 60, "addendum": 1.38, "ogive_radius": 1.93, "dedendum": 1.57}
    design = clock(pinion=pinion, wheel=wheel)
    assert design.check().ok
    for name, sizes in (("pinion", (root, blank)), ("wheel", (60 - 3.14, 60 + 2.76))):
        radii = np.hypot(*np.array(polygon(design, name).exterior.coords).T)
        assert (2 * radii.min(), 2 * radii.max()) == pytest.approx(sizes, abs=1e-4)


def test_exported_teeth_are_what_a_rolling_circle_traces(tmp_path):
    design = clock(7, 21)
    assert design.build(tmp_path, ["dxf"], html=False).ok
    big, small, t = 10.5, 1.75, np.linspace(0, 0.3, 4000)
    traced = (big + small) * np.exp(1j * t) - small * np.exp(1j * (big + small) / small * t)
    side = np.r_[big - pi / 2, traced] * np.exp(-1j * pi / 42)
    side = shapely.LineString(np.c_[side.real, side.imag])
    solid = surface_points(assert_sound(design.parts["wheel"]), 1e-3) @ [1, 1j, 0]
    tip = design.check().parts["wheel"]["tip_diameter"] / 2
    for points, tolerance in ((solid, 1e-4), (dxf_points(tmp_path / "wheel.dxf"), 2e-4)):
        points = points[(abs(points) > big - pi / 2 + 1e-3) & (abs(points) < tip - 1e-3)]
        folded = abs(points) * np.exp(-1j * abs(np.angle(points**21)) / 21)
        assert len(folded) > 200
        assert side.distance(shapely.points(folded.real, folded.imag)).max() < tolerance


@pytest.mark.parametrize(
    "changes",
    [
        {"leaves": 6, "teeth": 31, "wheel__ogive": "arc"},
        {"leaves": 12, "teeth": 30, "center_distance": 21.3, "root_form": "round"},
    ],
)
def test_play_and_motion_are_those_of_the_outlines(changes):
    design, steps = clock(**changes), np.arange(0, 360, 15)
    mesh, table = design.check().meshes[0], design.documents()["action.csv"].columns
    radius = mesh["center_distance"] / (1 + changes["teeth"] / changes["leaves"])
    # The table begins with a tooth on the line of centers, and the assembly with a space.
    turns = free_turns(design, (steps + 0.5) / 360 + 0.5) * radius
    assert turns.sum(1) == pytest.approx(table["backlash"][steps], abs=5e-4)
    assert np.ptp(turns[:, 0] + table["lead"][steps]) < 5e-4 < np.ptp(turns[:, 0]) / 10


@pytest.mark.parametrize("leaves", [12, 20])
def test_an_epicycloid_drives_evenly_until_its_tip(leaves):
    report = clock(leaves, 96).check()
    mesh, tip, r, a = report.meshes[0], report.parts["wheel"]["tip_diameter"] / 2, leaves / 2, 48
    # The contact runs on a circle through the pitch point and the pinion's center.
    last = brentq(lambda t: abs(a + r - r * np.cos(t) * np.exp(1j * t)) - tip, 0, 1)
    assert mesh["recess_angle"] == pytest.approx(degrees(last), abs=0.15)
    assert (mesh["approach_angle"] < 0.5, mesh["transmission_error"] < 0.01) == (True, True)
    assert mesh["backlash"] == pytest.approx(pi / 2 - 1.25, abs=1e-5)


def test_friction_on_a_radial_flank():
    """The force stands square to the flank and passes through the pitch point."""
    design = clock(12, 96, friction=0.2)
    table, r, big = design.documents()["action.csv"].columns, 6, 48
    flank = np.radians(table["driver_angle"]) * 8 + (pi / 4) / r
    alone = (flank > 0.1) & (flank < pi / 6 - 0.02)
    wanted = big * np.cos(flank) / (big * np.cos(flank) + 0.2 * (big + r) * np.sin(flank))
    assert alone.sum() > 100
    assert table["torque_share"][alone] == pytest.approx(wanted[alone], abs=5e-4)
    assert table["torque_share_without_friction"][alone] == pytest.approx(1, abs=5e-4)


def test_few_leaves_are_driven_before_the_line_of_centers():
    meshes = [clock(leaves, 8 * leaves).check().meshes[0] for leaves in (6, 7, 8, 10)]
    angles = [mesh["approach_angle"] for mesh in meshes]
    assert angles == sorted(angles, reverse=True) and angles[0] > 15 and angles[-1] < 3
    for mesh, leaves in zip(meshes, (6, 7, 8, 10)):
        assert mesh["approach_angle"] + mesh["recess_angle"] == pytest.approx(360 / leaves, abs=0.2)


def test_either_gear_drives():
    load = {"torque": 0.6, "speed": 10}
    up, down = (clock(12, 36, driver=name, load=load).check() for name in ("wheel", "pinion"))
    assert (up.figures["ratio"], down.figures["ratio"]) == pytest.approx((-1 / 3, -3))
    assert (up.meshes[0]["parts"], down.parts["pinion"]["ogive"]) == (
        ["wheel", "pinion"], "epicycloid",
    )  # fmt: skip
    assert (down.meshes[0]["transmission_error"], up.figures["load"]["output_speed"]) == (0, -30)
    assert up.meshes[0]["tangential_force"] == pytest.approx(600 / 18)
    assert 0.93 * 1.8 < down.figures["load"]["output_torque"] < 0.98 * 1.8
    assert_declared(down)


def test_every_key_has_an_effect():
    design = clock(teeth=20)
    changes = {
        "tooth_form": "involute", "driver": "pinion", "friction": 0.3, "ogive": "high",
        "ogive_radius": 2, "root_form": "round", "root_radius": 0.2, "dedendum": 2,
        "addendum": 0.9, "wheel.tip_diameter": 22, "tooth_thickness": 1.2, "material": "brass",
    }  # fmt: skip
    prints = {fingerprint(design.changed({key: value})) for key, value in changes.items()}
    assert len(prints - {fingerprint(design)}) == len(changes)


def test_a_center_distance_solves_the_module():
    report = clock(module=None, center_distance=21).check()
    assert (report.parts["wheel"]["module"], rules(report)) == (0.75, set())
    assert clock(module=None, wheel__reference_diameter=24).check().parts["pinion"]["module"] == 0.5


@pytest.mark.parametrize("changes", [{}, {"pinion__tooth_thickness": 1.3}])
def test_backlash_sets_a_thickness(changes):
    report = clock(12, 60, backlash=0.1, **changes).check()
    assert report.meshes[0]["backlash"] == pytest.approx(0.1, abs=1e-4)


@pytest.mark.parametrize(
    "changes",
    [
        {"teeth": 20, "root_form": "round", "wheel__ogive": "arc", "pinion__ogive": "round"},
        {"teeth": 20, "driver": "pinion", "root_radius": 0.2, "wheel__bore": 4, "wheel__spokes": 4,
         "wheel__hub_diameter": 8, "wheel__hub_length": 5, "wheel__set_screws": "M2"},
    ],
)  # fmt: skip
def test_solids_are_sound(changes):
    design = clock(**changes)
    assert design.check().ok
    for name, part in design.parts.items():
        volume, plain = assert_sound(part).Volume(), 2 * polygon(design, name).area
        drilled = name == "wheel" and "wheel__spokes" in changes
        assert (volume == pytest.approx(plain, rel=2e-4)) != drilled


@pytest.mark.parametrize(
    "changes", [{"leaves": 6, "wheel__ogive": "arc"}, {"driver": "pinion", "center_distance": 19.2}]
)
def test_the_sweep_agrees(changes):
    design = clock(teeth=30, **changes)
    result, stated = design.sweep(60), design.check().meshes[0]
    assert result.verdict == "clear"
    swept = result.report.meshes[0]
    assert swept["backlash"] == pytest.approx(stated["backlash"], abs=1e-3)
    assert swept["transmission_error"] == pytest.approx(stated["transmission_error"], abs=1)


def test_pointed_leaves_on_a_wide_hub_are_swept():
    pinion = {"teeth": 8, "face_width": 4, "hub_diameter": 9, "hub_length": 2}
    assert clock(teeth=20, pinion=pinion).sweep(24).verdict == "clear"


def test_the_sweep_rejects_thick_leaves():
    design = clock(teeth=30, pinion__tooth_thickness=1.65)
    assert "backlash" in rules(design.check(), "error")
    assert design.sweep(24).verdict == "interference"


@pytest.mark.parametrize(
    ("changes", "rule", "severity"),
    [
        ({"pinion__dedendum": 1.3}, "tip_clearance", "error"),
        ({"center_distance": 31}, "contact_ratio", "error"),
        ({"leaves": 6, "center_distance": 28.4}, "butting", "error"),
        ({"center_distance": 27.8}, "uneven_torque", "warning"),
        ({"leaves": 12, "center_distance": 29.7}, "backlash", "warning"),
        ({"teeth": 30, "pinion__addendum": 0.1, "wheel__addendum": 0.2}, "contact_ratio", "error"),
        ({"leaves": 5, "friction": 1, "center_distance": 26.9}, "butting", "error"),
        ({"friction": 0.9}, "weak_drive", "warning"),
        ({"leaves": 4}, "thin_root", "warning"),
        ({"leaves": 3}, "root_diameter", "error"),
        ({"pinion__bore": 5}, "bore", "error"),
        ({"root_form": "round", "wheel__dedendum": 0.7}, "root_radius", "error"),
    ],
)
def test_rules(changes, rule, severity):
    assert rule in rules(clock(**changes).check(), severity)


@pytest.mark.parametrize(
    ("changes", "rule", "key", "pattern"),
    [
        ({"wheel__addendum": 1.7}, "pointed_tip", "wheel.addendum", r"addendum to ([\d.]+)"),
        ({"wheel__tip_diameter": 52}, "pointed_tip", "wheel.tip_diameter", r"diameter to ([\d.]+)"),
        ({"pinion__ogive_radius": 0.4}, "ogive", "pinion.ogive_radius", r"radius to ([\d.]+)"),
        ({"pinion__addendum": 0.01}, "ogive", "pinion.addendum", r"addendum to ([\d.]+)"),
        ({"pinion__root_radius": 1}, "root_radius", "pinion.root_radius", r"and ([\d.]+),"),
    ],
)
def test_cures_work(changes, rule, key, pattern):
    design = clock(**changes)
    (error,) = design.check().errors
    cured = design.changed({key: float(re.search(pattern, error.message)[1])})
    assert error.rule == rule and rule not in rules(cured.check())
    assert cured.parts[error.part].solid().isValid()


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"helix_angle": 10}, "helix_angle"),
        ({"pressure_angle": 20}, "pressure_angle"),
        ({"pinion__shift": 0.2}, "pinion.shift"),
        ({"wheel__internal": True}, "wheel.internal"),
        ({"load": {"torque": 1, "life": 100}}, "load.life"),
        ({"wheel__module": 2}, "wheel.module"),
        ({"module": None}, "module"),
        ({"module": None, "center_distance": 0.01}, "center_distance"),
        ({"backlash": 0.1, "tooth_thickness": 1.2}, "backlash"),
        ({"backlash": 1.55}, "backlash"),
        ({"wheel__tooth_thickness": 4}, "wheel.tooth_thickness"),
        ({"wheel__ogive": "epicycloid", "wheel__ogive_radius": 2}, "wheel.ogive_radius"),
        ({"tooth_form": "involute", "pinion__ogive": "high"}, "pinion.ogive"),
        ({"tooth_form": None, "driver": "wheel"}, "driver"),
    ],
)
def test_bad_keys_are_named(changes, key):
    with pytest.raises(gearcad.InputError) as caught:
        clock(**changes).check()
    assert [problem.key for problem in caught.value.problems] == [key]


def random_pairs_that_pass(seeds):
    for seed in seeds:
        try:
            design = gearcad.Pair(**random_clock.keys(Dice(seed)))
            report = design.check()
        except gearcad.InputError:
            continue
        assert_declared(report)
        if report.ok and "backlash" not in rules(report):
            yield design


def test_random_pairs_that_pass_have_play():
    designs = list(random_pairs_that_pass(range(25)))
    assert len(designs) >= 15
    for design in designs:
        first, second = (design.mechanism[name] for name in design.parts)
        own, other = (polygon(design, name) for name in design.parts)
        assert own.is_valid and other.is_valid
        for time in (0.1, 0.37, 0.8):
            posed = rotate(other, second.phase + second.speed * time, (0, 0), True)
            overlap = translate(posed, second.origin[0]) & rotate(
                own, first.speed * time, (0, 0), True
            )
            assert overlap.area < 1e-4 * design.module**2
