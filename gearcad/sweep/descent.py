"""Many small searches at once, each for the lowest value near one spot of a surface."""

from collections.abc import Callable

import numpy as np

from gearcad.geometry.numerics import Array
from gearcad.sweep.surfaces.base import Surface

_STENCIL = np.array([(a, b) for a in (-1.0, 0.0, 1.0) for b in (-1.0, 0.0, 1.0)])
# How many stencil widths a step may take.
_STRIDE = 4.0
# A step this share of its limit was cut short by it; after any other the stencil shrinks so much.
_FULL_STEP, _SHRINK = 0.9, 0.3
# In mm, and its square: the floors under a level quadratic's bend and determinant, as divisors.
_LEAST_BEND, _LEAST_DETERMINANT = 1e-30, 1e-60


def descend(
    surface: Surface,
    measure: Callable[[Array, Array], Array],
    spots: Array,
    values: Array,
    rivals: Array,
    tolerance: float,
    width: float,
    rounds: int,
    warm: bool = False,
) -> tuple[Array, Array]:
    """Move each spot downhill. `measure(rows, spots)` gives the values for those searches.

    A quadratic through a 3 x 3 stencil proposes each step, and the stencil itself carries on
    where the value has a crease. Searches with the same number in `rivals` compete: one that
    cannot catch up with the best among them is left where it stands. A `warm` search starts
    beside its answer, and ends as soon as a step lands where the quadratic said that it would.
    """
    spots, values = spots.copy(), values.copy()
    widths = np.full(len(spots), width)
    active = np.flatnonzero(np.isfinite(values))
    for round_number in range(rounds):
        if not len(active):
            break
        low, high = surface.room(spots[active])
        arms = np.minimum(widths[active, None], (high - low) / 2)
        centers = np.clip(0, low + arms, high - arms)

        def tried(steps: Array, rows: Array = active) -> tuple[Array, Array]:
            repeated = np.repeat(rows, steps.shape[1])
            trial = surface.stepped(spots[repeated], steps.reshape(-1, 2))
            return trial.reshape(len(rows), -1, 4), measure(repeated, trial).reshape(len(rows), -1)

        steps = centers[:, None] + arms[:, None] * _STENCIL
        ring, heights = tried(steps)
        whole = np.isfinite(heights.sum(1))
        limits = (np.clip((end - centers) / arms, -_STRIDE, _STRIDE) for end in (low, high))
        guesses, promised = _model_minima(np.where(whole[:, None], heights, 0), *limits)
        leaps = centers[:, None] + arms[:, None] * guesses
        landed, reached = tried(leaps)

        rows, found = np.arange(len(active)), np.c_[heights, reached]
        best = found.argmin(1)
        gain = np.maximum(values[active] - found[rows, best], 0)
        better = gain > 0
        spots[active[better]] = np.concatenate([ring, landed], 1)[rows, best][better]
        values[active] -= gain
        stride = np.abs(np.concatenate([steps, leaps], 1)[rows, best]).max(1) / widths[active]
        widths[active] *= np.where((gain > tolerance) & (stride > _FULL_STEP), 1.0, _SHRINK)

        leader = np.full(rivals.max() + 1, np.inf)
        np.minimum.at(leader, rivals, values)
        spread = np.ptp(np.where(np.isfinite(heights), heights, values[active, None]), axis=1)
        outrun = values[active] - 2 * spread > leader[rivals[active]]
        trusted = whole & (np.abs(reached - promised).min(1) < tolerance)
        level = (trusted & (round_number > 0)) | (whole & (spread < tolerance))
        settled = ((gain < tolerance) & level) | (trusted & warm & (stride < _FULL_STEP * _STRIDE))
        active = active[~(outrun | settled | (widths[active] < tolerance / surface.module * 10))]
    return spots, values


def _model_minima(heights: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """The quadratic's lowest point in the box, and its lowest on the two axes; their values.

    The second finds the floor of a level valley, along which the first may run off too far.
    """
    f = heights.reshape(-1, 3, 3)
    slope = np.stack([f[:, 2, 1] - f[:, 0, 1], f[:, 1, 2] - f[:, 1, 0]], 1) / 2
    bend = np.stack([f[:, 2, 1] + f[:, 0, 1], f[:, 1, 2] + f[:, 1, 0]], 1) - 2 * f[:, 1, 1, None]
    twist = (f[:, 2, 2] - f[:, 2, 0] - f[:, 0, 2] + f[:, 0, 0]) / 4

    def along(axis: int, other: Array) -> Array:
        own = -(slope[:, axis] + twist * other) / np.maximum(bend[:, axis], _LEAST_BEND)
        own = np.clip(own, low[:, axis], high[:, axis])
        return np.stack([own, other][:: 1 - 2 * axis], 1)

    determinant = np.maximum(bend.prod(1) - twist**2, _LEAST_DETERMINANT)[:, None]
    newton = (twist[:, None] * slope[:, ::-1] - bend[:, ::-1] * slope) / determinant
    points = [along(axis, np.zeros(len(f))) for axis in (0, 1)]
    points += [along(axis, end[:, 1 - axis]) for axis in (0, 1) for end in (low, high)]
    x = np.stack([*points, np.clip(newton, low, high)], 1)
    model = (x * (slope[:, None] + bend[:, None] * x / 2)).sum(2) + twist[:, None] * x.prod(2)
    picks = np.stack([model.argmin(1), model[:, :2].argmin(1)], 1)
    rows = np.arange(len(f))[:, None]
    return x[rows, picks], model[rows, picks] + f[:, 1, 1, None]
