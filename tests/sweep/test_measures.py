"""The sweep on gearcad's own gears, against closed forms and brute force."""

import csv
from dataclasses import replace
from xml.etree import ElementTree

import igl
import numpy as np
import pytest
import trimesh
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import posed_manifolds, rules, run

from gearcad import Gear, InputError, Pair, load
from gearcad.geometry.body import Band, Body, Patch
from gearcad.geometry.numerics import between, cylindrical, involute
from gearcad.geometry.transforms import translation
from gearcad.kinematics.links import Placement
from gearcad.kinematics.mechanism import Mechanism
from gearcad.results.progress import silent
from gearcad.sweep.approach import Demand
from gearcad.sweep.engine import Rig
from gearcad.sweep.surfaces.exact import ExactSurface
from gearcad.writers.junit import Verdict, write_junit

PAIR = Pair(module=2, face_width=10, backlash=0.1, pinion={"teeth": 20}, wheel={"teeth": 40})
ALPHA = np.radians(20)


def swept(**keys):
    result = PAIR.changed({name.replace("__", "."): value for name, value in keys.items()}).sweep(
        24
    )
    return result, result.report.meshes[0]


def closed_form(design, error):
    """Backlash and half the normal backlash of an involute pair whose centers have moved."""
    report = design.check()
    (mesh,), pinion = report.meshes, report.parts["pinion"]
    before, distance = np.radians(mesh["working_pressure_angle"]), mesh["center_distance"]
    after = np.arccos(np.cos(before) * distance / (distance + error))
    backlash = (distance + error) * (
        mesh["backlash"] / distance + 2 * (involute(after) - involute(before))
    )
    return backlash, backlash / 2 * np.cos(after) * np.cos(
        np.radians(pinion.get("base_helix_angle", 0))
    )


@settings(max_examples=8)
@given(
    module=st.sampled_from([0.1, 2, 40]),
    teeth=st.tuples(st.integers(22, 40), st.integers(22, 90)),
    helix=st.sampled_from([0, 17, -32]),
    error=st.floats(-0.1, 0.2),
)
def test_clearance_and_backlash_follow_the_closed_form(module, teeth, helix, error):
    design = Pair(
        module=module, face_width=5 * module, helix_angle=helix, addendum=0.85, root_radius=0.2,
        pinion={"teeth": teeth[0]}, wheel={"teeth": teeth[1]},
        mounting={"center_distance_error": error * module},
    )  # fmt: skip
    backlash, clearance = closed_form(design, error * module)
    assume(abs(clearance) > 2e-4 * module)
    (mesh,) = design.sweep(24).report.meshes
    assert mesh["uncertainty"] < 5e-4 * module
    assert mesh["min_clearance"] == pytest.approx(clearance, abs=mesh["uncertainty"])
    assert mesh["backlash"] == pytest.approx(backlash, abs=mesh["uncertainty"])
    assert (mesh["interference"], mesh["engaged"]) == (clearance < 0, True)
    assert mesh["contact_kind"] == "flank"
    assert mesh["transmission_error"] < 1e3 * mesh["uncertainty"]


@pytest.mark.parametrize(
    "keys",
    [
        {"teeth": 17, "shift": 0.0057},
        {"teeth": 8, "helix_angle": 30, "hub_diameter": 5, "hub_length": 2, "bore": 2},
        {"teeth": 10, "helix_angle": 50, "herringbone": True},
    ],
    ids=["at the undercut limit", "undercut helical", "steep herringbone"],
)
def test_signed_distance_agrees_with_a_fine_mesh(keys):
    part = Gear(module=1, face_width=3, **keys).parts["gear"]
    surface, fine, random = ExactSurface(part.shape), part.mesh(2e-4), np.random.default_rng(0)
    points = random.choice(surface.probes.points, 8000)
    points += random.normal(size=points.shape) * 10 ** random.uniform(-2.5, -1, (len(points), 1))
    arrays = np.array(fine.vertices), np.array(fine.faces)
    side = np.where(igl.fast_winding_number(*arrays, points) > 0.5, -1, 1)
    truth = side * np.sqrt(igl.point_mesh_squared_distance(points, *arrays)[0])
    assert np.abs(surface.near(points, False).distance - truth).max() < 5e-4


def test_touching_is_not_interference():
    result, mesh = swept(backlash=0, helix_angle=15)
    assert result.ok
    assert mesh["min_clearance"] == pytest.approx(0, abs=1e-4)


def test_gears_out_of_mesh_fail():
    result, mesh = swept(mounting__center_distance_error=6)
    assert rules(result.report) == {"not_engaged"}
    assert (mesh["engaged"], mesh["interference"], mesh["backlash"]) == (False, False, None)
    assert mesh["contact_kind"] == "tip to tip"


def test_gears_that_lose_contact_are_flagged():
    assert rules(swept(mounting__center_distance_error=2.5)[0].report) == {"uneven_motion"}


def test_overlap_volume_is_that_of_the_solids():
    design = PAIR.changed({"mounting.center_distance_error": -0.3, "addendum": 0.8})
    result = design.sweep(24)
    time = result.encounters[0].approach.time
    first, second = posed_manifolds(design, time, 1e-4).values()
    assert result.report.meshes[0]["overlap_volume"] == pytest.approx(
        (first ^ second).volume(), rel=0.1
    )


def test_tip_against_root_is_named():
    _, mesh = swept(pinion__addendum=1.3, wheel__root_radius=0, backlash=0.6)
    assert (mesh["contact_kind"], mesh["min_clearance"]) == (
        "tip to root",
        pytest.approx(-0.1, abs=1e-3),
    )


def faulty(design, **change):
    mechanism = design.mechanism
    wheel = replace(
        mechanism["wheel"], **{k: f(getattr(mechanism["wheel"], k)) for k, f in change.items()}
    )
    rig = Rig({name: part.shape for name, part in design.parts.items()})
    return rig.sweep(mechanism.with_placements({"wheel": wheel}), 12, silent)[0]


def test_wrong_phase_is_caught():
    found = faulty(PAIR, phase=lambda phase: phase + 0.06 / 40)
    assert found.interferes
    assert found.approach.clearance == pytest.approx(-0.01 * np.cos(ALPHA), abs=1e-4)


def test_wrong_hand_is_caught():
    result, mesh = swept(helix_angle=15, wheel__helix_angle=15)
    assert mesh["interference"]
    assert {"helix_hand", "interference"} <= rules(result.report)


def test_wrong_ratio_is_caught():
    found = faulty(PAIR.changed({"face_width": 2}), speed=lambda speed: speed * 40 / 41)
    assert found.interferes
    assert found.cycle.drift == pytest.approx(-1 / 41)


def test_tip_relief_gives_the_expected_transmission_error():
    """Two linear reliefs overlap where one pair of teeth hands over to the next."""
    relief, reach = 0.02, 3.0
    _, mesh = swept(tip_relief=relief, tip_relief_length=reach)
    base_pitch = 2 * np.pi * np.cos(ALPHA)
    halfway = (mesh["transverse_contact_ratio"] - 1) * base_pitch / 2
    # A relieved flank leans, so contact slips toward where less is taken off.
    gains = []
    for radius in (20, 40):
        base = radius * np.cos(ALPHA)
        roll = np.sqrt((radius + 2) ** 2 - base**2) - halfway
        gains.append(
            (relief / reach * base / roll) ** 2 * roll * (1 - roll / (60 * np.sin(ALPHA))) / 2
        )
    expected = (relief * (1 - halfway / reach) - np.mean(gains)) / np.cos(ALPHA)
    assert mesh["transmission_error"] == pytest.approx(1e3 * expected, abs=0.1)


def test_crowning_centers_the_contact_pattern():
    plain = swept(mounting__skew_error=0.1)[1]["contact_pattern"]
    crowned = swept(mounting__skew_error=0.1, pinion__crowning=0.04)[1]["contact_pattern"]
    assert abs(plain["center_share"] - 0.5) > 0.25
    # The parabola's slope matches the skew at this distance from the middle.
    shift = np.radians(0.1) * np.cos(ALPHA) * 5**2 / (2 * 0.04) / 10
    assert abs(crowned["center_share"] - 0.5) == pytest.approx(shift, abs=0.025)
    assert 0 < crowned["start_share"] < crowned["end_share"] < 1


def test_eccentricity_is_swept_for_a_whole_turn():
    _, mesh = swept(wheel__teeth=21, mounting__eccentricity=0.03, face_width=3)
    assert mesh["cycle_angle"] == pytest.approx(360 * 21 / 20)
    assert mesh["transmission_error"] == pytest.approx(60 / np.cos(ALPHA), abs=1)
    assert mesh["backlash"] == pytest.approx(0.1 - 0.06 * np.tan(ALPHA), abs=1e-3)


def test_an_axial_shift_only_turns_a_helical_gear():
    result, mesh = swept(helix_angle=20, mounting__axial_error=3)
    assert result.ok
    assert mesh["backlash"] == pytest.approx(0.1, abs=1e-4)


def test_margins():
    design = PAIR.changed({"addendum": 0.8})
    margins = design.sweep(12, margins=True).report.figures["margins"]
    closer, farther = margins["center_distance_error"]
    assert closed_form(design, closer)[0] == pytest.approx(0, abs=1e-3)
    assert (farther, margins["axial_error"]) == (None, [None, None])
    # Skew takes up the play between opposite ends of the face.
    assert margins["skew_error"] == pytest.approx(np.degrees([-0.01, 0.01]), rel=0.05)


def spiked(radius, teeth):
    """A disk with thin spikes, 1 mm high."""

    def patch(role, start, end):
        def grid(u, v):
            own, angle = between(np.array(start), np.array(end), u[:, None]).T
            return cylindrical(own[:, None], angle[:, None], v[None, :])

        return Patch(role, grid)

    corners = [(radius - 1, -0.002), (radius, -1e-4), (radius, 1e-4), (radius - 1, 0.002)]
    corners.append((radius - 1, 2 * np.pi / teeth - 0.002))
    roles = "flank", "tip", "flank", "root"
    band = Band(tuple(patch(*each) for each in zip(roles, corners, corners[1:])))
    return Body(1.0, teeth, ((0, 0), band, (0, 1)))


@pytest.mark.parametrize("gap", [0.004, -0.004])
def test_a_brief_collision_between_steps_is_found(gap):
    """The spikes pass each other in opposite directions, within a thousandth of a step."""
    moment = 0.37 * 2 * np.pi / 3 / 24
    placements = (
        Placement("left", "disk", phase=-moment),
        Placement("right", "disk", translation(20 + gap), phase=np.pi - moment),
    )
    rig = Rig({"disk": spiked(10, 3)})
    found = rig.other_pair(Mechanism(placements), ("left", "right"), Demand()).approach
    assert found.interferes == (gap < 0)
    assert found.time % (2 * np.pi / 3) == pytest.approx(moment, abs=2e-4)
    assert found.kind.startswith("tip")
    if gap > 0:
        assert found.clearance == pytest.approx(gap, abs=2e-4)


def test_one_misphased_planet_is_not_taken_for_a_twin():
    design = load("planetary", {"carrier": None, "face_width": 4})
    rig, mechanism = (
        Rig({name: part.shape for name, part in design.parts.items()}),
        design.mechanism,
    )
    last = [placement for placement in mechanism.placements if placement.part == "planet"][-1]
    turned = mechanism.with_placements({last.name: replace(last, phase=last.phase + 0.004)})
    meshes = [found for found in rig.sweep(turned, 6, silent) if found.running]
    assert [found.interferes for found in meshes] == [last.name in found.names for found in meshes]
    assert sum(found.twin for found in meshes) == 4


def test_rack_runs():
    (mesh,) = load("rack").sweep(12).report.meshes
    assert (mesh["interference"], mesh["engaged"]) == (False, True)
    assert mesh["backlash"] == pytest.approx(0.08, abs=1e-4)


def test_files_of_a_failed_sweep(tmp_path):
    (tmp_path / "tight.toml").write_text(PAIR.to_toml())
    done = run(
        "sweep",
        "tight.toml",
        "--set=mounting.center_distance_error=-0.2",
        "-o",
        "out",
        cwd=tmp_path,
    )
    assert done.returncode == 1
    out = tmp_path / "out"
    with (out / "pinion-wheel-curves.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert float(rows[-1]["angle_deg"]) == pytest.approx(18)
    assert float(rows[7]["backlash_mm"]) == pytest.approx(closed_form(PAIR, -0.2)[0], abs=1e-4)
    assert trimesh.load_mesh(out / "pinion-wheel-overlap.stl").volume > 0
    assert ElementTree.parse(out / "pinion-wheel-pattern.svg").getroot().tag.endswith("svg")
    suite = ElementTree.parse(out / "junit.xml").find("testsuite")
    assert suite.get("failures") == "1"
    assert "overlap" in suite.find("testcase[@name='pinion and wheel']/failure").get("message")


def test_junit_names_a_rules_part_and_counts_a_corners_jam_once(tmp_path):
    keys = {"center_distance_tolerance": "js11", "thickness_tolerance": "h25"}
    design = load("helical-pair", keys | {"load.min_bending_safety": 9})
    design.sweep(6, worst_case=True).write(tmp_path, html=False)
    rules, mesh = (each.text for each in ElementTree.parse(tmp_path / "junit.xml").iter("failure"))
    assert "bending_safety: wheel: " in rules
    assert "overlap" in mesh and "overlap" not in rules


def test_an_earlier_pass_does_not_outlive_a_failed_sweep(tmp_path):
    assert tmp_path / "junit.xml" in PAIR.sweep(6).write(tmp_path, html=False)
    jammed = PAIR.changed({"mounting.center_distance_error": -0.2}).sweep(6)
    jammed.write(tmp_path, details=False, html=False)
    assert not (tmp_path / "junit.xml").exists()


def test_a_sweep_leaves_the_junit_file_of_a_batch_or_another_program(tmp_path):
    result, path = PAIR.sweep(6), tmp_path / "junit.xml"
    write_junit("batch", [Verdict("one", ["it jams"], word="interference")], path)
    for content in (path.read_bytes(), b"<testsuite/>", b"\xff no XML"):
        path.write_bytes(content)
        result.write(tmp_path, details=False, html=False)
        assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("design", "steps", "key"), [("spur", None, "kind"), ("rack", 10**7, "steps")]
)
def test_refusals(design, steps, key):
    with pytest.raises(InputError, match=key):
        load(design).sweep(steps)
