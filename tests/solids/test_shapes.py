"""The solid and mesh layers on bodies whose volumes are known in closed form."""

import tempfile
from pathlib import Path

import numpy as np
import pytest
import support
import trimesh
from step_audit import audit

from gearcad.design.part import Part
from gearcad.errors import InputError, RuleError
from gearcad.geometry.body import Band, Body, Patch, Prism
from gearcad.geometry.numerics import between, cylindrical
from gearcad.geometry.outline import Outline
from gearcad.writers.step_body import write_body

TEETH = 6
PITCH = 2 * np.pi / TEETH


def assert_sound(part):
    with tempfile.TemporaryDirectory() as folder:
        write_body(part.shape, part.name, path := Path(folder, "part.step"))
        assert audit(path.read_text()) == len(part.solid().Faces())
    return support.assert_sound(part)


def part(*outline, teeth=TEETH, **more):
    return Part("test", lambda: Body(1.0, teeth, outline, **more))


def lobes(meridian, twist=0.0):
    """Sine teeth: `meridian(height, v)` gives radius and z for a height from 0 to 1."""

    def patch(start):
        def grid(u, v):
            share, v = start + u[:, None] / 2, v[None, :]
            radius, z = meridian(np.sin(np.pi * share) ** 2, v)
            return cylindrical(radius, PITCH * share + twist * v, z)

        return Patch("flank", grid)

    return Band((patch(0.0), patch(0.5)))


def test_plate_with_holes_and_pins():
    holes = (Prism(Outline.circle(4), 0, 2), Prism(Outline.circle(2, 6j), 0, 2))
    pins = (Prism(Outline.circle(2, 6), 2, 7), Prism(Outline.circle(2, -6), -3, 0))
    plate = part((0, 0), (10, 0), (10, 2), (0, 2), teeth=0, holes=holes, bosses=pins)
    assert assert_sound(plate).Volume() == pytest.approx(np.pi * (200 - 8 - 2 + 8))


def test_hole_that_ends_nowhere_is_refused():
    plate = part((0, 0), (10, 0), (10, 2), (0, 2), teeth=0, holes=(Prism(Outline.circle(4), 0, 3),))
    with pytest.raises(RuleError, match="hole"):
        plate.mesh()


def test_turned_part_with_cones():
    cone = part((0, 0), (3, 0), (4, 1), (4, 2), (0, 6), teeth=0)
    assert assert_sound(cone).Volume() == pytest.approx(np.pi * (37 / 3 + 16 + 64 / 3))


@pytest.mark.parametrize("twist", [0, 0.7, -9])
def test_ring(twist):
    ring = part((12, 0), (12, 3), lobes(lambda h, v: (10 - h, 3 - 3 * v), twist))
    # The mean of (10 - sin^2)^2 is 100 - 10 + 3/8.
    assert assert_sound(ring).Volume() == pytest.approx(3 * np.pi * (144 - 90.375), rel=1e-4)


@pytest.mark.parametrize("twist", [0, 0.4])
def test_crown_with_cylindrical_ends(twist):
    crown = part((6, -2), (10, -2), lobes(lambda h, v: (10 - 4 * v, h), twist))
    solid = assert_sound(crown)
    assert solid.Volume() == pytest.approx(np.pi * 64 * 2.5, rel=1e-4)
    assert len(solid.faces("%CYLINDER").Faces()) == 2


@pytest.mark.parametrize("twist", [0, -0.5])
def test_bevel_with_conical_ends(twist):
    band = lobes(lambda h, v: ((10 + 0.6 * h) * (1 - v / 3), (-10 + 0.6 * h) * (1 - v / 3)), twist)
    outline = (0, -12), (8, -12), band, (6, -22 / 3), (0, -22 / 3)
    bevel = part(*outline, holes=(Prism(Outline.circle(3), -12, -22 / 3),))
    solid = assert_sound(bevel)
    assert len(solid.faces("%CONE").Faces()) == 2
    mesh = bevel.mesh(0.002)
    on_back = np.abs(np.hypot(*mesh.triangles.T[:2]) - mesh.triangles.T[2] - 20).max(0) < 1e-9
    centers = mesh.triangles_center[on_back & (mesh.face_normals[:, 2] > -0.99)]
    assert np.abs(np.hypot(*centers.T[:2]) - centers[:, 2] - 20).max() / np.sqrt(2) < 0.002


def test_patch_that_shrinks_to_a_point():
    """A ridge splits into two edges halfway up, so a triangular land grows between them."""

    def band(low, high, with_land):
        def patch(role, start, end):
            def grid(u, v):
                z = between(low, high, v)[None, :]
                half = 0.05 * np.maximum(z - 2, 0)
                angle = between(start(half), end(half), u[:, None])
                height = np.minimum(np.minimum(angle, 1 - angle) / (0.5 - half), 1)
                return cylindrical(10 + height, PITCH * angle, z)

            return Patch(role, grid)

        rise = patch("flank", lambda h: 0 * h, lambda h: 0.5 - h)
        land = patch("tip", lambda h: 0.5 - h, lambda h: 0.5 + h)
        fall = patch("flank", lambda h: 0.5 + h, lambda h: 1 + 0 * h)
        return Band((rise, land, fall) if with_land else (rise, fall))

    solid = assert_sound(part((0, 0), band(0, 2, False), band(2, 4, True), (0, 4)))
    assert len(solid.Faces()) == 5 * TEETH + 2
    sloped = 110 + 1 / 3
    assert solid.Volume() == pytest.approx(np.pi * (4 * sloped + 0.2 * (121 - sloped)), rel=1e-4)


@pytest.mark.parametrize("tolerance", [0.02, 0.001])
def test_chord_error_is_kept_and_used(tolerance):
    ring = part((12, 0), (12, 3), lobes(lambda h, v: (10 - h, 3 - 3 * v), 0.7))
    mesh, exact = ring.mesh(tolerance), ring.mesh(tolerance / 20)
    points = mesh.triangles_center[:: len(mesh.faces) // 400 + 1]
    error = trimesh.proximity.closest_point(exact.apply_scale(1e3), points * 1e3)[1].max() / 1e3
    assert tolerance / 3 < error < tolerance


def test_too_many_triangles_are_refused():
    ring = part((12, 0), (12, 3), lobes(lambda h, v: (10 - h, 3 - 3 * v), 0.7))
    with pytest.raises(InputError, match="tolerance"):
        ring.mesh(1e-9)


def test_a_stack_of_cams_with_a_bore_through_it():
    layers = [(12, 1.5, 0, 4), (8, 0, 4, 5), (12, -1.5, 5, 9)]
    stack = tuple(Prism(Outline.circle(size, center), *ends) for size, center, *ends in layers)
    shaft = ((0.0, -6.0), (4.0, -6.0), (4.0, 0.0), (0.0, 0.0))
    body = Body(1.0, 0, shaft, (Prism(Outline.circle(3), -6, 9),), stack=stack)
    solid = assert_sound(Part("crank", lambda: body))
    assert solid.Volume() == pytest.approx(np.pi * (16 * 7 + 36 * 8 - 2.25 * 15))


def test_a_hole_with_a_hollow_wall():
    quarter = np.tan(np.pi / 8)
    slot = Outline(np.array([4, 7, 7j, 4j]), np.array([0, quarter, 0, -quarter]))
    body = Body(1.0, 0, ((0.0, 0.0), (9.0, 0.0), (9.0, 2.0), (0.0, 2.0)), (Prism(slot, 0, 2),))
    solid = assert_sound(Part("plate", lambda: body))
    assert solid.Volume() == pytest.approx(2 * np.pi * (81 - (49 - 16) / 4))
