"""The contact pattern: where the driven flank would rub off marking compound."""

from dataclasses import dataclass

import numpy as np

from gearcad.geometry.numerics import Array
from gearcad.geometry.transforms import inverse, moved
from gearcad.results.report import Figures
from gearcad.sweep.couple import Couple
from gearcad.sweep.surface import voxels
from gearcad.sweep.tracking import Track

# The compound's thickness, in modules: 6 um at module 2.
COMPOUND = 3e-3


@dataclass(frozen=True, eq=False)
class Pattern:
    """Points of the driven flank, along its face and across it, and the least gap each one sees.

    `path` holds the point of contact at each time, in the same two coordinates.
    """

    points: Array
    gaps: Array
    marked: Array
    face: tuple[float, float]
    path: Array

    def figures(self) -> Figures:
        """Shares of the face width, from its end with the lower z (or radius, on a crown)."""
        if not self.marked.any():
            return {}
        shares = (self.points[self.marked, 0] - self.face[0]) / (self.face[1] - self.face[0])
        return {
            "center_share": shares.mean(),
            "start_share": shares.min(),
            "end_share": shares.max(),
        }


def contact_pattern(couple: Couple, drive: Track) -> Pattern | None:
    """From the track of the play on the driving side."""
    surface, poses = couple.members[1].surface, drive.poses(couple)
    probes, along = surface.flank_probes, surface.along_face
    axes = np.array([along, [along[1], -along[0]]]).T
    axes[:, 1] *= np.sign(axes[np.abs(axes[:, 1]).argmax(), 1])
    gaps = np.full(len(probes.points), np.inf)
    reach = np.where(np.isfinite(drive.values), 0.3 * couple.module, -np.inf)
    for _, rows, reading in couple.within(poses, 1, probes, reach):
        facing = np.isfinite(couple.value(reading, drive.aim))
        np.minimum.at(gaps, rows[facing], reading.distance[facing])
    seen = np.flatnonzero(gaps < 0.3 * couple.module)
    if len(seen) < 2:
        return None
    # Every tooth shows another stretch of the cycle; together they make up one flank.
    seen = seen[np.argsort(gaps[seen])]
    points = surface.meridian(probes.points[seen]) @ axes
    first = np.unique(voxels(points, couple.module / 25), return_index=True)[1]
    gaps = gaps[seen[first]]
    face = surface.face_ends()
    best = drive.seeds[drive.seeds.ranks() == 0]
    contacts = moved(inverse(poses.world[1][best.pose]), couple.world_points(poses, best))
    thickness = COMPOUND * couple.module + sum(m.surface.tolerance for m in couple.members)
    return Pattern(points[first], gaps, gaps < thickness, face, surface.meridian(contacts) @ axes)
