"""Cycloid drives and gerotors in files, with no design."""

import numpy as np
import pytest
import shapely
import trimesh
from support import assert_declared, rules

import gearcad
from gearcad.geometry.transforms import rotation, spin, translation

DRIVE = gearcad.Cycloid(
    pins=8, pin_circle_diameter=60, pin_diameter=8, eccentricity=1.8, face_width=4,
    pin_clearance=0.15, output_clearance=0.2, output_pins=3, loose_pins=True,
    disk={"bore": 18}, crank={"cam_diameter": 17.8},
)  # fmt: skip
ASKEW = translation(7, -3, 20) @ rotation(np.array([0.6, 0.0, 0.8]), 1.1)


def posed(design, time=0.37):
    """Each placement's triangles, at some moment and somewhere in space."""
    meshes = {name: part.mesh(0.02) for name, part in design.parts.items()}
    return {
        p.name: meshes[p.part].copy().apply_transform(ASKEW @ p.pose(time))
        for p in design.mechanism.placements
    }


def saved(folder, meshes):
    """The pins share a file; every other part has its own."""
    pins = [meshes.pop(name) for name in list(meshes) if name.startswith("pin_")]
    meshes |= {"rollers": trimesh.util.concatenate(pins)} if pins else {}
    for name, mesh in meshes.items():
        mesh.export(folder / f"{name}.stl")
    return [folder / f"{name}.stl" for name in meshes]


def extruded(*rings):
    outside, *holes = (np.c_[ring.real, ring.imag] for ring in rings)
    return trimesh.creation.extrude_polygon(shapely.Polygon(outside, holes), 5, engine="manifold")


def test_a_drive_with_loose_pins_has_its_crank_and_its_output(tmp_path):
    meshes = posed(DRIVE)
    meshes["output"].apply_transform(ASKEW @ spin(0.03) @ np.linalg.inv(ASKEW))
    found = gearcad.inspect(*saved(tmp_path, meshes))
    (disk,), (pins,) = (found.report.parts[name]["gears"] for name in ("disk_1", "pins"))
    assert (disk["form"], disk["teeth"], pins["form"], pins["teeth"]) == ("cycloid", 7, "pins", 8)
    sizes = disk["eccentricity"], disk["pin_circle_diameter"], disk["pin_diameter"]
    assert sizes == pytest.approx((1.8, 60, 8.3), rel=0.03)
    found.write_design(tmp_path / "drive.toml")
    result = gearcad.load(tmp_path / "drive.toml").sweep(8)
    assert_declared(result.report)
    assert result.verdict == "clear"
    speeds = {p.name: abs(p.speed) for p in result.mechanism.placements}
    crank = 7 / 8
    assert speeds == {
        "disk_1": 1,
        "disk_2": 1,
        "output": 1 / 8,
        "crank": crank,
        "pins": 0,
        "ring": 0,
    }
    assert result.report.figures["ratio"] == -7
    for mesh in result.report.meshes:
        assert mesh["min_clearance"] == pytest.approx(0.15, abs=0.03)


def test_a_second_disk_that_copies_the_first_jams(tmp_path):
    design = DRIVE.changed({"loose_pins": False})
    meshes, second = posed(design), design.mechanism["disk_2"]
    meshes["disk_2"] = design.parts["disk_1"].mesh(0.02)
    meshes["disk_2"].apply_transform(ASKEW @ second.pose(0.37))
    del meshes["crank"]
    result = gearcad.from_files(*saved(tmp_path, meshes)).sweep(4)
    assert result.verdict == "interference" and result.report.meshes[1]["interference"]


def test_a_gerotor_of_rolling_circles_turns_on_fixed_axes(tmp_path):
    """Tips are epicycloids and roots hypocycloids, which gearcad does not make."""

    def rotor(lobes):
        t = np.linspace(0, 2 * np.pi, 80 * lobes, endpoint=False)
        way = np.where(np.sin(lobes * t) >= 0, 1, -1)
        return np.exp(1j * t) * (2 * lobes + way - way * np.exp(2j * way * lobes * t))

    inner = shapely.Polygon(np.c_[rotor(5).real, rotor(5).imag]).buffer(-0.1).simplify(1e-3)
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 90, endpoint=False))
    meshes = {
        "inner": extruded(np.array(inner.exterior.coords)[:-1] @ [1, 1j], 3 * circle),
        "outer": extruded(18 * circle - 2, rotor(6) - 2),
        "housing": extruded(np.array([25, 25j, -30, -25j]) * 1.3, 18.3 * circle - 2),
    }
    result = gearcad.from_files(*saved(tmp_path, meshes)).sweep(8)
    assert result.verdict == "clear"
    speeds = [abs(p.speed) for p in result.mechanism.placements]
    assert speeds == pytest.approx([1, 5 / 6, 0])
    assert result.report.meshes[0]["min_clearance"] == pytest.approx(0.1, abs=0.02)


def test_files_for_printing_are_given_their_center_distance(tmp_path):
    design = gearcad.Gerotor(lobes=5, lobe_circle_diameter=40, eccentricity=2.5, clearance=0.1)
    files = saved(tmp_path, {name: design.parts[name].mesh(0.01) for name in ("inner", "outer")})
    report = gearcad.from_files(*files).sweep(4).report
    assert not report.ok
    assert any("--center-distance 2.5" in finding.message for finding in report.findings)
    assert gearcad.from_files(*files, center_distance=2.5).sweep(4).verdict == "clear"
    assert gearcad.from_files(*files, center_distance=2.7).sweep(4).verdict == "interference"


def test_nuts_and_knobs_are_no_disks(tmp_path):
    t = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    nut = 10 * np.exp(1j * t) * np.cos(np.pi / 6) / np.cos(t % (np.pi / 3) - np.pi / 6)
    knob = (20 - 3 * np.abs(np.sin(4 * t))) * np.exp(1j * t) + 50
    report = gearcad.inspect(
        *saved(tmp_path, {"nut": extruded(nut), "knob": extruded(knob)})
    ).report
    assert not rules(report)
    assert [part["gears"] for part in report.parts.values()] == [[], []]
