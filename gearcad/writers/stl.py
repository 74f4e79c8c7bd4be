"""Triangles as binary STL. trimesh writes the same, but takes a second to import."""

from pathlib import Path

import numpy as np

from gearcad.geometry.body import Facets
from gearcad.geometry.numerics import unit
from gearcad.meshes.formats import STL_TRIANGLE

_AT_ONCE = 200_000


def write_stl(facets: Facets, path: Path) -> None:
    with path.open("wb") as file:
        file.write(b"gearcad, in millimeters".ljust(80) + len(facets.faces).to_bytes(4, "little"))
        for start in range(0, len(facets.faces), _AT_ONCE):
            corners = facets.vertices[facets.faces[start : start + _AT_ONCE]]
            rows = np.zeros(len(corners), STL_TRIANGLE)
            rows["normal"] = unit(
                np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            )
            rows["corners"] = corners
            file.write(rows.tobytes())
