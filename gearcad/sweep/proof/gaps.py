"""Separating surfaces: a least gap between two boxes, or two triangles, over a span of time.

The surface is fixed to one part. Each point of the other, the mover, follows its Taylor parabola
from the middle of the span, to within `Span.stray`. Arrays hold a column for each pair.
obb_tree.py defines a curved triangle's lift, and movement.py the path's derivatives.
"""

from dataclasses import dataclass

import numpy as np

from gearcad.geometry.numerics import Array
from gearcad.geometry.precision import SLIGHT, TINY, TINY_AREA, TINY_LENGTH
from gearcad.sweep.proof.movement import Movement
from gearcad.sweep.proof.obb_tree import crossed, rise, units

_NEXT = [1, 2, 0]
# A quadratic on a triangle, from its corners and middles to a grid with this many steps a side.
_SAMPLES = 6
_GRID = np.array(
    [(i, j, _SAMPLES - i - j) for i in range(_SAMPLES + 1) for j in range(_SAMPLES + 1 - i)]
)
_SAMPLE_WEIGHTS = np.c_[_GRID * (2 * _GRID - _SAMPLES), 4 * _GRID * _GRID[:, _NEXT]] / _SAMPLES**2
# Sides are parallel if the square of their angle's sine is under this, where rounding rules it.
_PARALLEL = 1e-14


@dataclass(frozen=True)
class Span:
    """`half` the time each side of a moment. A second part that turns may be off by `slack`."""

    half: Array
    slack: Array

    def __getitem__(self, rows: Array) -> "Span":
        return Span(self.half[rows], self.slack[rows])

    def stray(self, movement: Movement, mover: int) -> Array:
        """How far the mover's points can leave their parabolas.

        That is Taylor's remainder, jerk t^3 / 6, and the slack's arc about the second part's axis.
        """
        radius = movement.radii[1] if mover else movement.reaches[0]
        return movement.jerks[mover] * self.half**3 / 6 + radius * self.slack


def _lowest(start: Array, slope: Array, bend: Array, half: Array) -> Array:
    """The least of start + slope t + bend t^2 / 2 for |t| <= half: at the vertex, or at an end."""
    slope = np.abs(slope)
    when = np.minimum((slope + TINY_LENGTH) / np.maximum(bend, TINY_AREA), half)
    return start + when * (bend * when / 2 - slope)


def _applied(matrix: Array, points: Array) -> Array:
    return matrix[:, :3] @ points + matrix[:, 3:]


def _distance(gaps: Array) -> Array:
    """From the gaps along three square axes; where none is open, the least closed one."""
    open_gaps = np.maximum(gaps, 0)
    return np.sqrt(np.einsum("kn,kn->n", open_gaps, open_gaps)) + np.minimum(gaps.max(0), 0)


def box_gaps(
    movement: Movement, frames: tuple[Array, Array], halves: tuple[Array, Array], span: Span
) -> tuple[Array, Array]:
    """The gap over the span and at its middle. A frame is a center and three axes.

    Along an axis of the other box, the gap is the centers' `offset`, less that box's half size,
    less the mover's as the `cosines` project it. The mover's center follows its parabola. A point
    at d from it adds t (X - Y) d, which the `rates` project, and a second order of at most
    `swing` = (a + b)^2 |d| t^2 / 2, with a and b the spins. Either box may be the mover.
    """
    first, second = (frame[1:4] for frame in frames)
    turning = movement.derivatives[0][0][:, :3] @ first
    cosines = np.abs(np.einsum("kcn,jcn->kjn", second, first))
    rates = np.abs(np.einsum("kcn,jcn->kjn", second, turning))
    whole, middle = [], []
    for mover, pattern in ((0, "kjn,jn->kn"), (1, "jkn,jn->kn")):
        center, axes, own = frames[mover][0], frames[1 - mover][1:4], halves[mover]
        velocity, acceleration = (_applied(m, center) for m in movement.derivatives[mover])
        offset, slope, bend = (
            np.einsum("kcn,cn->kn", axes, vector)
            for vector in (center - frames[1 - mover][0], velocity, acceleration)
        )
        gaps = np.abs(offset) - halves[1 - mover] - np.einsum(pattern, cosines, own)
        swing = sum(movement.spins) ** 2 * own.sum(0) * span.half**2 / 2
        lowest = _lowest(gaps, slope, np.where(offset < 0, -bend, bend), span.half)
        lowest -= span.half * np.einsum(pattern, rates, own)
        lowest -= (swing + span.stray(movement, mover)) * movement.exposure(axes)
        whole.append(_distance(lowest))
        middle.append(_distance(gaps))
    return np.maximum(*whole), np.maximum(*middle)


def plane_gaps(
    movement: Movement, mover: int, pair: tuple[Array, Array], normal: Array, span: Span
) -> tuple[Array, Array]:
    """The same for triangles, of corners and any bulges, along `normal` to the mover.

    The other triangle lies under its highest corner plus its rise. The flat mover is lowest at a
    corner, which follows its parabola. Its lift takes off the rise downward, and since the lift
    turns by at most (a + b) t, that angle times its length is added to the stray.
    """
    own, other = pair[mover], pair[1 - mover]
    heights, floor = (np.einsum("vcn,cn->vn", each, normal) for each in (own, other))
    gaps = heights[:3] - floor[:3].max(0)
    stray = span.stray(movement, mover)
    if len(other) > 3:
        gaps -= rise(floor[3:])
    if len(own) > 3:
        gaps -= rise(-heights[3:])
        stray = stray + 4 / 3 * largest_bulge(own) * sum(movement.spins) * span.half
    slope, bend = (
        np.einsum("vcn,cn->vn", own[:3], matrix[:, :3].T @ normal) + matrix[:, 3] @ normal
        for matrix in movement.derivatives[mover]
    )
    lowest = _lowest(gaps, slope, bend, span.half).min(0)
    return lowest - stray * movement.exposure(normal), gaps.min(0)


def sheet_gaps(
    movement: Movement, mover: int, pair: tuple[Array, Array], span: Span
) -> tuple[Array, Array]:
    """The same across the paraboloid z = h(x, y) that continues the other, curved, triangle.

    A plane loses the whole bulge of a flank that the mate hugs; this loses third-order terms.
    Two points are at least their difference in f = z - h apart, divided by the `steepest` slope of
    f between them, which is at an end. h has the gradient `slopes` and a Hessian H no larger than
    `curvature`. The other triangle has f = 0 but for its lift `aside`, which costs `slope` times
    as much.

    On the parabola of a point of the flat mover, with velocity v and acceleration a,
    f = f0 + f1 t + f2 t^2 / 2 - v H a t^3 / 2 - a H a t^4 / 8. The `terms` f0, f1 and f2 are
    quadratic over the triangle, and f0 includes the height of the mover's lift. From their least
    sum at the samples, these are taken off:

    - the last two terms of f, where |v t| <= `slide` and |a t^2| <= `swerve` across z;
    - the dip between the samples: the rise of the `sags`, which shrink as the square of the step;
    - the mover's lift across z, at most `own_aside` while it turns by `turn`. That costs
      `own_slope`, the slope of h wherever the mover gets to, and `turn` for the change in height;
    - the stray, by its exposure along z and by `own_slope` across it.
    """
    own, other = pair[mover], pair[1 - mover]
    normal = normal_toward(other, own)
    across = units(other[1] - other[0])
    axes = np.array([across, crossed(normal, across), normal])

    def seen(vectors: Array) -> Array:
        return np.einsum("kcn,vcn->kvn", axes, vectors)

    (_, x1, x2), (_, _, y2), _ = seen(other[:3] - other[0])
    usable = np.abs(y2) > SLIGHT * x1
    x1, y2, bulges = np.where(usable, x1, 1), np.where(usable, y2, 1), seen(other[3:])
    # The height 4 (b0 w0 w1 + b1 w1 w2 + b2 w2 w0) in x and y: w1 = p x + q y and w2 = r y.
    (b0, b1, b2), p, q, r = 4 * bulges[2], 1 / x1, -x2 / (x1 * y2), 1 / y2
    mixed = b1 - b0 - b2
    xx, xy = -2 * b0 * p * p, p * (mixed * r - 2 * b0 * q)
    yy, gx, gy = 2 * (mixed * q * r - b0 * q * q - b2 * r * r), b0 * p, b0 * q + b2 * r
    curvature = np.sqrt(xx * xx + 2 * xy * xy + yy * yy)

    def slopes(x: Array, y: Array) -> tuple[Array, Array]:
        return gx + xx * x + xy * y, gy + xy * x + yy * y

    def at_nodes(vectors: Array) -> Array:
        """At the corners, then the middles of the sides."""
        corners = seen(vectors)
        return np.concatenate([corners, (corners + corners[:, _NEXT]) / 2], 1)

    x, y, z = at_nodes(own[:3] - other[0])
    v, a = (at_nodes(_applied(matrix, own[:3])) for matrix in movement.derivatives[mover])
    sx, sy = slopes(x, y)
    f0, f1 = z - (x * (gx + sx) + y * (gy + sy)) / 2, v[2] - sx * v[0] - sy * v[1]
    f2 = a[2] - sx * a[0] - sy * a[1] - v[0] * (xx * v[0] + 2 * xy * v[1]) - yy * v[1] ** 2
    terms = np.array([f0, f1, f2])

    def most(x: Array, y: Array) -> Array:
        return np.sqrt((x[:3] ** 2 + y[:3] ** 2).max(0))

    half, turn = span.half, sum(movement.spins) * span.half + span.slack
    aside, own_aside = 4 / 3 * most(*bulges[:2]), 0 * half
    if len(own) > 3:
        lifts = seen(own[3:])
        terms[0, 3:] += lifts[2]
        own_aside = 4 / 3 * (most(*lifts[:2]) + turn * largest_bulge(own))
    stray, slide, swerve = span.stray(movement, mover), most(*v[:2]) * half, most(*a[:2]) * half**2
    own_slope = most(sx, sy) + curvature * (slide + swerve / 2 + stray + own_aside)
    slope = most(*slopes(np.array([0 * x1, x1, x2]), np.array([0 * x1, 0 * x1, y2])))
    slope += curvature * aside
    steepest = np.sqrt(1 + np.maximum(slope, own_slope) ** 2)
    sags = (terms[:, :3] + terms[:, _NEXT]) / 2 - terms[:, 3:]
    lost = slope * aside + (own_slope + turn) * own_aside + rise(sags[0]) / _SAMPLES**2
    in_time = rise(np.abs(sags[1]) * half + np.maximum(sags[2], 0) * half**2 / 2) / _SAMPLES**2
    in_time += curvature * swerve * (slide / 2 + swerve / 8)
    in_time += stray * (movement.exposure(normal) + own_slope)
    samples = _SAMPLE_WEIGHTS @ terms
    gaps = (
        _lowest(samples[0], samples[1], samples[2], half).min(0) - lost - in_time,
        samples[0].min(0) - lost,
    )
    return np.where(usable, gaps[0] / steepest, -1.0), np.where(usable, gaps[1] / steepest, -1.0)


def largest_bulge(triangles: Array) -> Array:
    bulges = triangles[3:]
    return np.sqrt(np.einsum("vcn,vcn->vn", bulges, bulges).max(0, initial=0))


def normal_toward(triangles: Array, others: Array) -> Array:
    """Each triangle's unit normal, on the side of the other's center."""
    normal = units(crossed(triangles[1] - triangles[0], triangles[2] - triangles[0]))
    side = np.einsum("cn,cn->n", normal, others[:3].sum(0) / 3 - triangles[0])
    return np.where(side < 0, -normal, normal)


def nearest_weights(first: Array, second: Array) -> tuple[Array, Array]:
    """Corner weights of the nearest points of flat triangles that do not cross."""
    d, e = first[_NEXT] - first[:3], second[_NEXT] - second[:3]
    r = first[:3, None] - second[None, :3]
    dd, ee = (np.einsum("vcn,vcn->vn", x, x) + TINY for x in (d, e))
    dd, de = dd[:, None], np.einsum("icn,jcn->ijn", d, e)
    dr, er = np.einsum("icn,ijcn->ijn", d, r), np.einsum("jcn,ijcn->ijn", e, r)
    s = ((de * er - dr * ee) / np.maximum(dd * ee - de * de, _PARALLEL * dd * ee + TINY)).clip(0, 1)
    t = ((de * s + er) / ee).clip(0, 1)
    s = ((de * t - dr) / dd).clip(0, 1)
    r += s[:, :, None] * d[:, None] - t[:, :, None] * e
    squares = np.einsum("ijcn,ijcn->ijn", r, r).reshape(9, -1)
    best, each = squares.argmin(0), np.arange(squares.shape[1])
    least, weights = squares[best, each], np.zeros((2, 3, len(each)))
    for own, side, share in zip(weights, divmod(best, 3), (s, t)):
        share = share.reshape(9, -1)[best, each]
        own[side, each], own[(side + 1) % 3, each] = 1 - share, share
    for owner, (points, face, sides) in enumerate(((first, second, e), (second, first, d))):
        normal = crossed(sides[0], sides[1])
        size = np.einsum("cn,cn->n", normal, normal) + TINY
        duals = np.array([crossed(normal, sides[2]), crossed(normal, sides[0]), normal]) / size
        u, v, height = np.einsum("kcn,vcn->kvn", duals, points[:3] - face[0])
        above = (u >= 0) & (v >= 0) & (u + v <= 1) & (size > TINY_AREA)
        squares = np.where(above, height * height * size, np.inf)
        corner = squares.argmin(0)
        rows = np.flatnonzero(squares[corner, each] < least)
        at = corner[rows], rows
        least[rows], weights[owner][:, rows] = squares[at], np.eye(3)[corner[rows]].T
        weights[1 - owner][:, rows] = 1 - u[at] - v[at], u[at], v[at]
    return weights[0], weights[1]


def point_on(triangles: Array, weights: Array) -> Array:
    """On the curved triangles, where they have bulges."""
    if len(triangles) > 3:
        weights = np.concatenate([weights, 4 * weights * weights[_NEXT]])
    return np.einsum("vcn,vn->cn", triangles, weights)


def crossing(first: Array, second: Array, spare: Array) -> Array:
    """Which flat triangles still cross when one is moved `spare` off the other, either way."""
    shift, crosses = spare * normal_toward(second, first), np.ones(len(spare), bool)
    for moved in (first[:3] + shift, first[:3] - shift):
        own, other = nearest_weights(moved, second)
        normal = point_on(moved, own) - point_on(second[:3], other)
        heights = np.einsum("vcn,cn->vn", np.concatenate([moved, second[:3]]), normal)
        crosses &= heights[:3].min(0) <= heights[3:].max(0)
    return crosses
