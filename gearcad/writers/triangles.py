"""Meshes as 3MF and GLB."""

from pathlib import Path

import numpy as np
import trimesh

from gearcad.writers.text import one_line

# glTF is in meters with Y up.
_TO_GLTF = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1e3]]) / 1e3


def write_mesh(mesh: trimesh.Trimesh, name: str, path: Path) -> None:
    """The file's suffix chooses the format."""
    name = one_line(name)
    # trimesh drops the place of a node that has the root's name, and in 3MF any `camera...` node.
    node, transform = (name, _TO_GLTF) if path.suffix == ".glb" else ("part", None)
    scene = trimesh.Scene(base_frame="root" if node == "world" else "world")
    scene.add_geometry(mesh, node, name, transform=transform)
    path.write_bytes(scene.export(file_type=path.suffix[1:]))
