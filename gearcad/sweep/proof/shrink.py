"""Drawing a surface inward. If two parts then stay apart, they overlap by no more than they gave.

No corner moves farther than the amount and the bulges stay, so no point does. Let parts A and B
give way by a and b, and then keep a gap g. Take a point of the shrunken A. If it is outside B, it
is at least g - b from it. If it lies at depth d in B, some point of B's surface passed through it,
after at least d and with at least g to go, so d + g <= b. Either way its signed distance is at
least g - b, and that of the point of A that it came from at least g - a - b. The directions only
decide how tight this is.
"""

from dataclasses import replace

import numpy as np

from gearcad.geometry.body import Facets
from gearcad.geometry.numerics import Array, dot, length, unit
from gearcad.geometry.precision import SLIGHT
from gearcad.sweep.proof.fold import level_faces

# Shares of a unit vector. A favored direction with this much along the motion is a flank's, and
# with this much along Z an end face's. What is left of a direction under the last is noise.
_ON_FLANK, _ON_END, _NO_DIRECTION = 0.4, 0.8, 1e-3


def about_axis(facets: Facets, points: Array, directions: Array, slides: bool) -> Array:
    """Directions at a part's points as shares: outward, along the motion either way, and along Z.

    Z counts away from the part's middle, so that a part between two shoulders gives way at both.
    """
    middle = (facets.vertices[:, 2].min() + facets.vertices[:, 2].max()) / 2
    axial = np.where(points[..., 2] < middle, -directions[..., 2], directions[..., 2])
    out = np.array([1.0, 0, 0]) if slides else unit(points * [1, 1, 0])
    around = out[..., 0] * directions[..., 1] - out[..., 1] * directions[..., 0]
    return np.stack([dot(directions, out), np.abs(around), axial], -1)


def shrunk(
    facets: Facets, amount: float, slides: bool, favored: Array | None, module: float
) -> Facets:
    """At an edge, the side gives way whose normal is most like `favored`, from `about_axis`."""
    corners = facets.vertices[facets.faces]
    sides = np.roll(corners, -1, 1) - corners
    normals = unit(np.cross(sides[:, 0], sides[:, 1]))
    sides = unit(sides)
    weights = np.arccos(np.clip(-dot(sides, np.roll(sides, 1, 1)), -1, 1))
    if favored is not None:
        # The two flanks of a twisted tooth are alike only in how they face the motion.
        favored = np.array([0, 1.0, 0]) if favored[1] > _ON_FLANK else favored
        likeness = about_axis(facets, corners, normals[:, None].repeat(3, 1), slides) @ favored
        weights *= np.maximum(likeness, 0) ** 6 + SLIGHT
    parts = ((weights * part[:, None]).ravel() for part in normals.T)
    ways = np.stack([np.bincount(facets.faces.ravel(), p, len(facets.vertices)) for p in parts], 1)
    if favored is not None and abs(favored[2]) < _ON_END:
        # Level faces stay level, which spares the search most of their triangles.
        ways = unit(ways)
        ways[facets.faces[level_faces(facets, module)], 2] = 0
        ways[length(ways) < _NO_DIRECTION] = 0
    return replace(facets, vertices=facets.vertices - amount * unit(ways))
