"""The first look at each pose: trimesh's collision manager, on the teeth that can meet."""

import numpy as np
import trimesh

from gearcad.geometry.numerics import Array, length
from gearcad.geometry.transforms import inverse, moved
from gearcad.sweep.couple import Couple, Poses, Seeds


class Collider:
    """Holds the triangles of both members that come near each other at any of `poses`."""

    def __init__(self, couple: Couple, poses: Poses) -> None:
        self._members = couple.members
        self._managers = [trimesh.collision.CollisionManager() for _ in couple.members]
        for owner, manager in enumerate(self._managers):
            manager.add_object(str(owner), _meeting_part(couple, poses, owner))

    def distances(self, poses: Poses) -> tuple[Array, Seeds]:
        """The distance between the triangles at each pose, and seeds where they come nearest.

        It is 0 for any overlap and off by the chord error, so it only guides the exact search.
        """
        first, second = self._managers
        distances, nearest = np.empty(len(poses)), np.empty((len(poses), 3))
        for pose in range(len(poses)):
            first.set_transform("0", poses.world[0][pose])
            second.set_transform("1", poses.world[1][pose])
            distances[pose], data = first.min_distance_other(second, return_data=True)
            nearest[pose] = data.point("0")
        apart = np.flatnonzero(distances > 0)
        seeds = []
        for owner, member in enumerate(self._members if len(apart) else ()):
            local = moved(inverse(poses.world[owner][apart]), nearest[apart])
            spots = member.surface.near(local, True).spots
            found = Seeds(apart, np.full(len(apart), owner), spots, distances[apart])
            seeds.append(found[member.surface.is_spot(spots)])
        return np.maximum(distances, 0), Seeds.joined(seeds)


def _meeting_part(couple: Couple, poses: Poses, owner: int) -> trimesh.Trimesh:
    """The owner's triangles that pass near the other member at some pose."""
    surface, other = couple.members[owner].surface, couple.members[1 - owner].surface
    corners = surface.vertices[surface.faces]
    centers = corners.mean(1)
    radii = length(corners - centers[:, None]).max(1)
    matrices = poses.across[owner]
    # Dropping triangles is not worth the time when the part makes most of a turn.
    if len(poses) <= 48:
        gaps = np.min([other.bound(moved(matrix, centers)) for matrix in matrices[::4]], axis=0)
        kept = gaps - radii < max(float(gaps.min()), 0.0) + couple.module
    else:
        kept = np.ones(len(centers), bool)
    used, faces = np.unique(surface.faces[kept], return_inverse=True)
    return trimesh.Trimesh(surface.vertices[used], faces.reshape(-1, 3), process=False)
