"""Triangles from OBJ and 3MF files, the two that are worth trimesh's time to load."""

import io
import zipfile

import numpy as np
import trimesh

from gearcad import limits
from gearcad.errors import InputError
from gearcad.geometry.numerics import Array
from gearcad.geometry.transforms import moved

_3MF_UNITS = {
    "micron": 1e-3,
    "millimeter": 1,
    "centimeter": 10,
    "inch": 25.4,
    "foot": 304.8,
    "meter": 1e3,
}


def scene_corners(data: bytes, form: str) -> list[tuple[str, Array]]:
    """Read from memory, so that nothing that the file refers to is opened."""
    try:
        if form == "3mf":
            size = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
            if size > limits.MAX_MODEL_BYTES:
                limit = limits.MAX_MODEL_BYTES / 1e6
                raise InputError(f"it unpacks to over {limit:g} MB; export it coarser")
        else:
            data = data.decode("utf-8-sig", "replace").encode()
        scene = trimesh.load_scene(io.BytesIO(data), form, process=False, skip_materials=True)
        objects = []
        for node in scene.graph.nodes_geometry:
            matrix, name = scene.graph[node]
            if isinstance(mesh := scene.geometry[name], trimesh.Trimesh):
                scale = _3MF_UNITS[mesh.units or "millimeter"] if form == "3mf" else 1
                corners = moved(np.array(matrix), np.array(mesh.triangles)) * scale
                objects.append((str(name), corners[:, :: int(np.sign(np.linalg.det(matrix)))]))
    except InputError:
        raise
    except Exception as error:  # trimesh has no error class of its own
        raise InputError(f"this is not a readable {form.upper()} file; export it again") from error
    # An OBJ file's groups are materials as often as bodies.
    return (
        objects if form == "3mf" or not objects else [("", np.concatenate([c for _, c in objects]))]
    )
