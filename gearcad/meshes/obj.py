"""Triangles from a Wavefront OBJ file.

trimesh's reader fans out hollow polygons, and counts negative indices from the file's end.
"""

import re
from array import array

import manifold3d
import numpy as np

from gearcad.errors import InputError
from gearcad.geometry.numerics import Array, dot, unit

# Comments, and a corner's texture and normal.
_IDLE = re.compile(rb"#[^\r\n]*|/[^\s\\]*")
# Only before a number: in other lines, a last backslash may be half of a name's letter.
_CONTINUED = re.compile(rb"\\\s+(?=[-+.\d])")


def obj_corners(data: bytes) -> Array:
    """All in one, for its groups are materials as often as bodies."""
    try:
        points, sizes = _polygons(data.removeprefix(b"\xef\xbb\xbf"))
    except InputError:
        raise
    except (ValueError, IndexError, OverflowError) as error:
        raise InputError("this is not a readable OBJ file; export it again") from error
    starts, found = np.cumsum(sizes) - sizes, [np.empty((0, 3), int)]
    for size in np.unique(sizes[sizes > 2]).tolist():
        rings = starts[sizes == size, None] + np.arange(size)
        spokes = points[rings[:, 1:]] - points[rings[:, :1]]
        areas = np.cross(spokes[:, :-1], spokes[:, 1:])
        normals = areas.sum(1)
        hollow = (dot(areas, normals[:, None]) < 0).any(1) & np.isfinite(normals).all(1)
        fan = np.arange(1, size - 1)[:, None] * [0, 1, 1] + [0, 0, 1]
        found.append(rings[~hollow][:, fan].reshape(-1, 3))
        found += [r[_filled(points[r], n)] for r, n in zip(rings[hollow], normals[hollow])]
    triangles = np.concatenate(found)
    return points[triangles[np.argsort(triangles[:, 0], kind="stable")]]


def _polygons(data: bytes) -> tuple[Array, Array]:
    """The corners of all faces in a row, and how many each face has."""
    vertices, corners, sizes = array("d"), array("Q"), array("q")
    for line in _CONTINUED.sub(b" ", _IDLE.sub(b"", data)).splitlines():
        match line.split():
            case [b"v", *numbers]:
                x, y, z = map(float, numbers[:3])
                vertices.extend((x, y, z))
            case [b"f", *numbers]:
                count = len(vertices) // 3
                corners.extend(k + count if k < 0 else k - 1 for k in map(int, numbers))
                sizes.append(len(numbers))
            case [b"surf", *_]:
                raise InputError("it holds free-form surfaces; export it as STEP, or as polygons")
    return np.array(vertices).reshape(-1, 3)[np.array(corners)], np.array(sizes)


def _filled(ring: Array, normal: Array) -> Array:
    across = unit(np.cross(normal, np.eye(3)[np.abs(normal).argmin()]))
    return manifold3d.triangulate([ring @ np.c_[across, np.cross(unit(normal), across)]])
