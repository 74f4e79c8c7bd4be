"""Mesh files as they come."""

import zipfile

import numpy as np
import pytest
import trimesh
from support import rules

import gearcad
from gearcad.meshes.reading import read_bodies

MESH = gearcad.Gear(module=2, teeth=19, face_width=4, bore=8).mesh(0.01)
BINARY = MESH.export(file_type="stl")
TEXT = MESH.export(file_type="stl_ascii").strip().splitlines()


def with_faces(faces):
    return trimesh.Trimesh(MESH.vertices, faces, process=False).export(file_type="stl")


def inspected(tmp_path, name, data, **keys):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return gearcad.inspect(tmp_path / name, **keys).report


IN_BORE = np.flatnonzero(np.hypot(*MESH.triangles_center[:, :2].T) < 4.01)
FILES = {
    "padded.stl": BINARY + bytes(16),
    "solid header.STL": b"solid part" + BINARY[10:],
    "korean.stl": "\r\n".join(["solid 기어", *TEXT[1:-1], "endsolid 기어"]).encode("cp949"),
    "flipped.stl": with_faces(np.r_[MESH.faces[:50, ::-1], MESH.faces[50:]]),
    "inside out.stl": with_faces(MESH.faces[:, ::-1]),
    "doubled.stl": with_faces(np.r_[MESH.faces, MESH.faces[:9]]),
    "pinhole.stl": with_faces(np.delete(MESH.faces, IN_BORE[0], 0)),
    "gear.obj": MESH.export(file_type="obj"),
    "gear.3mf": MESH.export(file_type="3mf"),
}


@pytest.mark.parametrize("name", FILES)
def test_the_same_gear_is_read(tmp_path, name):
    report = inspected(tmp_path, name, FILES[name])
    ((gear,),) = (part["gears"] for part in report.parts.values())
    assert (gear["teeth"], gear["module"], gear["internal"]) == (19, 2, False)
    mended = name in ("flipped.stl", "doubled.stl", "pinhole.stl")
    assert ("mended" in rules(report, "note")) == mended


@pytest.mark.parametrize(("unit", "scale"), [("in", 25.4), ("m", 1e3)])
def test_a_size_that_suggests_another_unit(tmp_path, unit, scale):
    data = MESH.copy().apply_scale(1 / scale).export(file_type="stl")
    (warning,) = inspected(tmp_path, "gear.stl", data).findings
    assert (warning.rule, f"unit {unit} " in warning.message) == ("units", True)
    report = inspected(tmp_path, "gear.stl", data, units=unit)
    assert (report.findings, report.parts["gear"]["gears"][0]["module"]) == ((), 2)


def test_a_hole_in_the_teeth_is_refused(tmp_path):
    on_flank = np.abs(np.hypot(*MESH.triangles_center[:, :2].T) - 19) + np.abs(
        MESH.face_normals[:, 2]
    )
    with pytest.raises(gearcad.InputError, match="gear.*hole in its teeth"):
        inspected(tmp_path, "gear.stl", with_faces(np.delete(MESH.faces, on_flank.argmin(), 0)))


def box(size):
    mesh = trimesh.creation.box([size] * 3)
    points = "".join('<vertex x="{}" y="{}" z="{}"/>'.format(*row) for row in mesh.vertices)
    faces = "".join('<triangle v1="{}" v2="{}" v3="{}"/>'.format(*row) for row in mesh.faces)
    return f"<mesh><vertices>{points}</vertices><triangles>{faces}</triangles></mesh>"


def model(objects, items="", keys=""):
    schemas = "http://schemas.microsoft.com/3dmanufacturing"
    return (
        f'<model {keys} xmlns="{schemas}/core/2015/02" xmlns:p="{schemas}/production/2015/06" '
        f'xmlns:b="{schemas}/beamlattice/2017/02">'
        f"<resources>{objects}</resources><build>{items}</build></model>"
    )


def holder(number, name, held):
    return (
        f'<object id="{number}" name="{name}"><components><component {held}/></components></object>'
    )


def boxes_in(path):
    """The name, the size and the middle's x of each."""
    spans = ((body.name, body.facets.vertices[:, 0]) for body in read_bodies(path, 1))
    return [(name, np.ptp(x), (x.min() + x.max()) / 2) for name, x in spans]


def package(folder, root):
    with zipfile.ZipFile(folder / "a.3mf", "w") as file:
        file.writestr("3D/3dmodel.model", root)
        file.writestr("3D/Other.model", model(f'<object id="1">{box(3)}</object>'))
    return folder / "a.3mf"


ONE, ITEM = f'<object id="1" name="Body1">{box(1)}</object>', '<item objectid="1"/>'
ASIDE, MIRROR = 'transform="1 0 0 0 1 0 0 0 1 9 0 0"', 'transform="-2 0 0 0 2 0 0 0 2 0 0 0"'
PACKAGES = {
    "no unit": (model(ONE, ITEM), [("Body1", 1, 0)]),
    "unit": (model(ONE, f'<item objectid="1" {ASIDE}/>', 'unit="centimeter"'), [("Body1", 10, 90)]),
    "one part number": (
        model(ONE, "".join(f'<item objectid="1" partnumber="7" {at}/>' for at in ("", ASIDE))),
        [("Body1", 1, 0), ("Body1", 1, 9)],
    ),
    "names that begin alike": (
        model(
            f'{ONE}<object id="2" name="Body2">{box(2)}</object>'
            + holder(3, "gear(19)", 'objectid="1"')
            + holder(4, "gear(40)", f'objectid="2" {ASIDE}'),
            f'<item objectid="3"/><item objectid="4" {MIRROR}/>',
        ),
        [("gear(19)", 1, 0), ("gear(40)", 4, -18)],
    ),
    "another model": (
        model(holder(1, "far", 'objectid="1" p:path="/3d/other.model"'), ITEM),
        [("far", 3, 0)],
    ),
    "support": (
        model(
            f'{ONE}<object id="2" type="support">{box(2)}</object>', f'{ITEM}<item objectid="2"/>'
        ),
        [("Body1", 1, 0)],
    ),
}


@pytest.mark.parametrize("case", PACKAGES)
def test_a_3mf_file_gives_what_it_builds(tmp_path, case):
    root, boxes = PACKAGES[case]
    assert boxes_in(package(tmp_path, root)) == boxes


@pytest.mark.parametrize(
    "root",
    [
        model(ONE, f'{ITEM}<item objectid="2"/>'),
        model(ONE, ITEM, 'requiredextensions="b"'),
        model(ONE.replace('v1="1"', 'v1="-1"'), ITEM),
        model(holder(1, "itself", 'objectid="1"'), ITEM),
    ],
    ids=["missing object", "extension", "bad corner", "circle"],
)
def test_a_3mf_file_is_not_read_in_part(tmp_path, root):
    with pytest.raises(gearcad.InputError, match="3MF"):
        read_bodies(package(tmp_path, root), 1)


def test_obj_indices_count_back_from_their_own_line(tmp_path):
    lines = []
    for size, x in ((1, 0), (2, 9)):
        mesh = trimesh.creation.box([size] * 3).apply_translation([x, 0, 0])
        lines += ["v {} {} \\\r\n {} 1 1 1 # red".format(*row) for row in mesh.vertices]
        lines += ["f {}//1 {}//1\t{}//1".format(*row) for row in mesh.faces - 8]
    (tmp_path / "a.obj").write_bytes("\r\n".join(lines).encode())
    assert boxes_in(tmp_path / "a.obj") == [("", 1, 0), ("", 2, 9)]


def test_a_hollow_obj_polygon_is_filled_inside_only(tmp_path):
    ring = [(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)]
    lines = [f"v {x} {y} {z}" for z in (0, 1) for x, y in ring]
    lines += ["f 8 7 6 5 4 3 2 1", "f 9 10 11 12 13 14 15 16"]
    lines += [f"f {k} {k % 8 + 1} {k % 8 + 9} {k + 8}" for k in range(1, 9)]
    (tmp_path / "a.obj").write_text("\n".join(lines))
    (body,) = read_bodies(tmp_path / "a.obj", 1)
    mesh = trimesh.Trimesh(body.facets.vertices, body.facets.faces)
    assert (mesh.area, mesh.volume, body.notes) == (pytest.approx(30), pytest.approx(7), [])


@pytest.mark.parametrize("line", ["f 0 1 2", "f 1 2 999999", "v 1 2", "surf 0 1 0 1 1 2 3 4"])
def test_an_obj_file_is_not_read_in_part(tmp_path, line):
    with pytest.raises(gearcad.InputError, match="export it"):
        inspected(tmp_path, "gear.obj", f"{FILES['gear.obj']}\n{line}\n")
