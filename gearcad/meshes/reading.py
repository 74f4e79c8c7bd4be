"""Triangles from other programs' STL files."""

from pathlib import Path

import numpy as np
import trimesh

from gearcad import limits
from gearcad.errors import InputError
from gearcad.geometry.body import Facets


def read_stl(path: Path, scale: float) -> Facets:
    """A closed mesh, times `scale`. Its tolerance is 0, for unknown."""
    try:
        with np.errstate(all="ignore"):
            mesh = trimesh.load_mesh(path, file_type="stl", process=False)
    except Exception as error:  # trimesh has no error class of its own
        raise InputError("this is not a readable STL file; export it again") from error
    if not len(mesh.faces) or not np.isfinite(mesh.vertices).all():
        raise InputError("this STL file holds no usable triangles; export it again")
    if len(mesh.faces) > limits.MAX_TRIANGLES:
        raise InputError(f"it has more than {limits.MAX_TRIANGLES:,} triangles; export it coarser")
    return closed_facets(mesh.apply_scale(scale))


def closed_facets(mesh: trimesh.Trimesh) -> Facets:
    """Loose triangles, joined and turned outward. They must enclose a volume."""
    mesh.merge_vertices()
    mesh.update_faces(np.all(mesh.faces != np.roll(mesh.faces, 1, 1), axis=1))
    mesh.remove_unreferenced_vertices()
    if not mesh.is_watertight:
        loose = np.count_nonzero(np.bincount(mesh.edges_unique_inverse) != 2)
        raise InputError(
            f"the mesh is not watertight ({loose} edges do not join exactly two triangles), so it "
            "has no inside; repair it, or export the part as STEP"
        )
    if not mesh.is_winding_consistent:
        trimesh.repair.fix_winding(mesh)
    if mesh.volume < 0:
        mesh.invert()
    if mesh.volume < 1e-9 * mesh.area * mesh.scale:
        raise InputError("the mesh encloses no volume; export a solid part")
    return Facets(np.array(mesh.vertices), np.array(mesh.faces), 0.0)
