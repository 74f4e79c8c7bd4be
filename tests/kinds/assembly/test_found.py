"""Sweeping files with no design: meshes, speeds, riders and phases are found."""

import json

import manifold3d
import numpy as np
import pytest
import trimesh
from support import assert_declared, rules, run
from tools import gearbox

import gearcad
from gearcad import Gear, Pair
from gearcad.geometry.numerics import involute

PAIR = Pair(module=2, face_width=4, backlash=0.2, pinion={"teeth": 18}, wheel={"teeth": 25})


def posed(design, folder, turns=None, tolerance=4e-3):
    """Every placement in one STL file, each turned out of phase by its own angle."""
    meshes = []
    for number, placement in enumerate(design.mechanism.placements):
        mesh = design.parts[placement.part].mesh(tolerance)
        meshes.append(mesh.apply_transform(placement.pose(0.0, (turns or {}).get(number, 0.0))))
    trimesh.util.concatenate(meshes).export(folder / "set.stl")
    return folder / "set.stl"


def message(report, rule):
    return " ".join(finding.message for finding in report.findings if finding.rule == rule)


def test_a_whole_gearbox(tmp_path):
    result = gearcad.from_files(gearbox.write(tmp_path / "box.step")).sweep()
    report = result.report
    assert_declared(report)
    assert (result.verdict, rules(report)) == ("clear", set())
    assert [mesh["mesh_teeth"] for mesh in report.meshes] == [[18, 27], [19, 24]]
    for mesh in report.meshes:
        assert mesh["backlash"] == pytest.approx(2 * gearbox.THINNING, abs=2e-3)
    speeds = [part["speed_ratio"] for part in report.parts.values()]
    last = 18 / 27 * 19 / 24
    # Gears, then each shaft with its bearing, then the housing and the screw.
    assert np.abs(speeds[:4] + speeds[4:10:2]) == pytest.approx(
        [1, 2 / 3, 2 / 3, last, 1, 2 / 3, last]
    )
    assert speeds[10:] == [0, 0]
    assert "overlap as drawn" in message(report, "fit")
    assert "phase set to" in message(report, "phase")


def test_a_rib_in_the_way_is_found_and_a_written_design_agrees(tmp_path):
    found = gearcad.inspect(gearbox.write(tmp_path / "box.step", rib=-0.05))
    found.write_design(tmp_path / "box.toml")
    with pytest.raises(gearcad.InputError, match="exists already"):
        found.write_design(tmp_path / "box.toml")
    report = gearcad.load(tmp_path / "box.toml").sweep().report
    (jam,) = (pair for pair in report.figures["other_pairs"] if pair["verdict"] != "clear")
    assert report.figures["verdict"] == "interference"
    assert jam["min_clearance"] == pytest.approx(-0.05, abs=2e-3)


def test_two_loose_files_and_the_distance_where_their_play_ends(tmp_path):
    PAIR.build(tmp_path, ["stl"], tolerance=5e-4, html=False)
    files = "pinion.stl", "wheel.stl"
    lying = run("sweep", *files, "--no-report", cwd=tmp_path)
    assert (lying.returncode, "--center-distance" in lying.stdout) == (1, True)
    done = run("sweep", *files, "--center-distance=43.1", "--json", "--no-report", cwd=tmp_path)
    (mesh,) = json.loads(done.stdout)["meshes"]
    assert (done.returncode, mesh["verdict"]) == (0, "clear")
    alpha, tight = np.radians(20), mesh["tight_center_distance"]
    working = np.arccos(43 * np.cos(alpha) / tight)
    assert 0.2 + 2 * 43 * (involute(working) - involute(alpha)) == pytest.approx(0, abs=3e-3)


def test_planets_are_phased_together_or_said_not_to_fit(tmp_path):
    keys = {"sun": {"teeth": 18}, "planet": {"teeth": 18}, "ring": {"teeth": 54}}
    design = gearcad.Planetary(module=1, face_width=2, planets=3, backlash=0.1, **keys)
    result = gearcad.from_files(posed(design, tmp_path, {1: 0.1, 2: -0.05, 4: 0.02})).sweep()
    assert (result.verdict, len(result.report.meshes)) == ("clear", 6)
    assert "go round on carrier, which is not drawn" in message(result.report, "assumed")

    bodies = trimesh.load_mesh(tmp_path / "set.stl").split()
    planet = next(body for body in bodies if np.hypot(*body.centroid[:2]) > 10)
    planet.apply_transform(trimesh.transformations.rotation_matrix(np.radians(2.5), [0, 0, 1]))
    trimesh.util.concatenate(bodies).export(tmp_path / "moved.stl")
    result = gearcad.from_files(tmp_path / "moved.stl").sweep()
    assert (result.verdict, "phasing" in rules(result.report)) == ("interference", True)


def test_a_rack_is_swept_as_far_as_it_has_teeth(tmp_path):
    design = gearcad.load("rack", {"face_width": 4, "helix_angle": 0, "backlash": 0.2})
    result = gearcad.from_files(posed(design, tmp_path, {1: 0.7})).sweep()
    assert result.verdict == "clear"
    assert result.report.meshes[0]["backlash"] == pytest.approx(0.2, abs=0.01)
    assert "its teeth allow" in message(result.report, "swing")


def framed_ring():
    """54 teeth in a square frame, which by itself has a period of 4."""
    ring = Gear(module=1, teeth=54, face_width=3, internal=True, addendum=0.8, thinning=0.1)
    mesh = ring.mesh(4e-3)
    body = manifold3d.Manifold(manifold3d.Mesh64(np.array(mesh.vertices), mesh.faces.astype("u8")))
    frame = manifold3d.Manifold.cube([80, 80, 3]).translate([-40, -40, 0])
    frame = (body + (frame - manifold3d.Manifold.cylinder(3, 30, -1, 90))).to_mesh64()
    return trimesh.Trimesh(frame.vert_properties, frame.tri_verts)


@pytest.mark.parametrize(("lift", "verdict"), [(0, "clear"), (5, "disengaged")])
def test_a_ring_in_a_frame_has_its_teeth(tmp_path, lift, verdict):
    framed_ring().export(tmp_path / "ring.stl")
    planet = Gear(module=1, teeth=24, face_width=3, root_radius=0.2).mesh(4e-3)
    planet.apply_translation([15, 0, lift]).export(tmp_path / "planet.stl")
    result = gearcad.from_files(tmp_path / "planet.stl", tmp_path / "ring.stl").sweep()
    assert (result.verdict, result.report.parts["ring"]["teeth"]) == (verdict, 54)


def test_files_without_gears_prove_nothing(tmp_path):
    trimesh.creation.box([5, 5, 5]).export(tmp_path / "box.stl")
    assert gearcad.from_files(tmp_path / "box.stl").sweep().verdict == "unproven"


def test_a_batch_takes_a_folder_of_files(tmp_path):
    (models := tmp_path / "models").mkdir()
    posed(PAIR, models).rename(models / "free.stl")
    posed(PAIR.changed({"mounting.center_distance_error": -0.5}), models)
    result = gearcad.run_batch(models, tmp_path / "out", "sweep", workers=1)
    assert [row["verdict"] for row in result.rows] == ["clear", "interference"]
    assert 'value="interference"' in (tmp_path / "out" / "junit.xml").read_text()


def test_mates_that_read_as_different_sizes_are_pointed_out(tmp_path):
    same_flanks = 2 * np.cos(np.radians(20)) / np.cos(np.radians(25))
    for name, module, angle in (("a", 2, 20), ("b", same_flanks, 25), ("c", 2, 25)):
        gear = Gear(module=module, pressure_angle=angle, teeth=24, face_width=6)
        gear.mesh(2e-3).export(tmp_path / f"{name}.stl")
    a, b, c = (tmp_path / f"{name}.stl" for name in "abc")
    assert "reading" in rules(gearcad.inspect(a, b).report)
    assert "reading" not in rules(gearcad.inspect(a, c).report)
