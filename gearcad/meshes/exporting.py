"""Triangles as trimesh takes them."""

import trimesh

from gearcad.geometry.body import Facets
from gearcad.geometry.numerics import Array


def trimesh_of(facets: Facets) -> trimesh.Trimesh:
    return trimesh.Trimesh(facets.vertices, facets.faces, process=False)


def scattered_on(facets: Facets, count: int) -> tuple[Array, Array]:
    """Points spread evenly over the area, the same each time, and the triangle of each."""
    points, faces = trimesh.sample.sample_surface(trimesh_of(facets), count, seed=0)
    return points, faces
