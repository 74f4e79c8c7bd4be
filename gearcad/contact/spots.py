"""Where two rigid flanks come nearest: one spot in each slice of a tooth, all through its mesh."""

from dataclasses import dataclass

import numpy as np

from gearcad.contact.flank import Flank
from gearcad.errors import RuleError
from gearcad.geometry.numerics import Array, dot, unit
from gearcad.geometry.transforms import inverse, moved, turned
from gearcad.kinematics.links import Placement

# In pitches: a point this far inside the mate's flank is behind its tooth.
_BEHIND = 0.12
_SLICES = 32
# The share of a flank's height that counts as its tip's edge.
_EDGE = 0.05


@dataclass(frozen=True, eq=False)
class Spots:
    """One row for each. `gap` is the turn of the second gear that closes it, in radians.

    At `position` it lies on the `teeth` of those numbers, at `st` on each flank. It stands for
    `span` mm of a line of contact, across which the flanks have the relative `curvature`. A force
    along the normal turns the second gear with the lever `arm`. `sliding` is along the profile.
    """

    position: Array
    slice: Array
    teeth: Array
    st: Array
    gap: Array
    arm: Array
    span: Array
    curvature: Array
    sliding: Array
    points: Array
    on_tip: Array


class Meeting:
    """Two flanks on their placements. The first is cut into slices."""

    def __init__(
        self, flanks: tuple[Flank, Flank], placements: tuple[Placement, Placement]
    ) -> None:
        self.flanks, self.placements = flanks, placements
        self.period = flanks[0].teeth.body.pitch / abs(placements[0].speed)
        start, end, low, high = self._reach()
        self.times, self.face = (start, end), (low, high)

    def _gaps(self, times: Array, st: Array) -> tuple[Array, Array, Array]:
        """For st of shape (len(times), n, 2): the gaps, the mate's st, and the mate's tooth."""
        (own, other), (first, second) = self.flanks, self.placements
        across = inverse(second.pose(times)) @ first.pose(times)
        x, y, z = moved(across[:, None], own.points(st)).reshape(-1, 3).T
        found, angle = other.locate(np.c_[np.hypot(x, y), z])
        pitch = other.teeth.body.pitch
        teeth, rest = np.divmod(other.side * (np.arctan2(y, x) - angle) / pitch + _BEHIND, 1)
        gaps = np.nan_to_num((rest - _BEHIND) * pitch, nan=np.inf).reshape(st.shape[:-1])
        return gaps, found.reshape(st.shape), other.side * teeth.reshape(gaps.shape)

    def _reach(self) -> tuple[float, float, float, float]:
        """From when to when the first tooth is near a mate, and from which t to which."""
        count = self.flanks[0].teeth.body.teeth
        grid = np.stack(np.meshgrid(np.linspace(0, 1, 6), np.linspace(0, 1, 7)), -1).reshape(-1, 2)
        times = self.period * np.arange(2 * count) / 2
        gaps = self._gaps(times, np.broadcast_to(grid, (len(times), *grid.shape)))[0].min(1)
        pitch = self.flanks[1].teeth.body.pitch
        if gaps.min() > 0.4 * pitch:
            raise RuleError("not_engaged", "the flanks do not meet; `gearcad sweep` shows why")
        near = np.roll(gaps < gaps.min() + 0.05 * pitch, count - int(gaps.argmin()))
        steps = np.flatnonzero(near) - count + gaps.argmin()
        first, last = self.period * (steps[0] / 2 - 0.5), self.period * (steps[-1] / 2 + 0.5)
        t, times = np.linspace(0, 1, 201), np.linspace(first, last, 24)
        grid = np.stack(np.meshgrid([0.3, 0.6, 0.9], t), -1).reshape(-1, 2)
        gaps = self._gaps(times, np.broadcast_to(grid, (len(times), *grid.shape)))[0]
        met = t[np.isfinite(gaps.reshape(len(times), len(t), -1)).any((0, 2))]
        return first, last, max(met[0] - 0.0025, 0), min(met[-1] + 0.0025, 1)

    def _nearest(self, times: Array, t: Array, within: float) -> tuple[Array, Array]:
        """The rows whose gap comes `within` the least, and their s."""

        def tried(rows: Array, s: Array) -> tuple[Array, Array]:
            gaps = self._gaps(times[rows], np.stack(np.broadcast_arrays(s, t[rows, None]), -1))[0]
            return gaps.min(1), np.take_along_axis(s, gaps.argmin(1)[:, None], 1)[:, 0]

        step, rows = 1 / 16, np.arange(len(t))
        gaps, s = tried(rows, np.tile(np.linspace(0, 1, 17), (len(t), 1)))
        least = gaps.min()
        for _ in range(9):
            kept = gaps < least + within + 0.5 * step * self.flanks[1].teeth.body.pitch
            step, rows = step / 2.5, rows[kept]
            gaps, s = tried(rows, (s[kept, None] + step * np.arange(-2, 3)).clip(0, 1))
        return rows[gaps < gaps.min() + within], s[gaps < gaps.min() + within]

    def spots(
        self, positions: int, within: float, face: tuple[float, float]
    ) -> tuple[Spots, Array]:
        """Those within that turn of touching, at even steps of one pitch; and each slice's t."""
        (own, other), (first, second) = self.flanks, self.placements
        (start, end), (low, high) = self.times, face
        edges = [
            np.linspace(
                max(a, low),
                min(b, high),
                1 + round(_SLICES * (min(b, high) - max(a, low)) / (high - low)),
            )
            for a, b in own.teeth.spans
            if a < high and b > low
        ]
        places = np.concatenate([(each[1:] + each[:-1]) / 2 for each in edges])
        widths = np.concatenate([np.diff(each) for each in edges])
        moments = np.arange(
            np.floor(start / self.period * positions), end / self.period * positions + 1
        )
        moment, slices = (
            each.ravel() for each in np.meshgrid(moments, np.arange(len(places)), indexing="ij")
        )
        rows, s = self._nearest(moment * self.period / positions, places[slices], within)
        moment, slices = moment[rows], slices[rows]
        times, st = moment * self.period / positions, np.c_[s, places[slices]]
        gap, mate_st, mate_tooth = (each[:, 0] for each in self._gaps(times, st[:, None]))
        poses = (
            first.pose(times),
            second.pose(times) @ other.teeth.body.advance(mate_tooth * other.teeth.body.pitch),
        )
        points = moved(poses[0], own.points(st))
        at_tip = st[:, 0] > 1 - 1e-4
        # A tip's edge presses along the normal of the flank that it meets.
        normals = np.where(
            at_tip[:, None],
            -turned(poses[1], other.normals(mate_st)),
            turned(poses[0], own.normals(st)),
        )
        bends = sum(
            pose[:, :3, :3] @ flank.curvatures(where) @ pose[:, :3, :3].swapaxes(1, 2)
            for pose, flank, where in zip(poses, self.flanks, (st, mate_st))
        )
        upward, along = (turned(poses[0], each) for each in own.tangents(st))
        values, ways = np.linalg.eigh(bends)
        across = np.take_along_axis(ways, np.abs(values).argmax(1)[:, None, None], 2)[..., 0]
        aside = unit(np.cross(normals, upward))
        slant = np.maximum(np.abs(dot(np.cross(normals, across), aside)), 0.3)
        # Later moments of this tooth are the same moment of the teeth ahead of it.
        ahead, position = np.divmod(moment.astype(int), positions)
        mate_count = other.teeth.body.teeth
        mate_tooth = mate_tooth + np.sign(second.speed) * ahead
        mate_tooth = (
            mate_tooth[0]
            + (mate_tooth - mate_tooth[0] + mate_count // 2) % mate_count
            - mate_count // 2
        )
        slip = first.speed * first.velocity(points) - second.speed * second.velocity(points)
        counts = np.c_[np.sign(first.speed) * ahead, mate_tooth].astype(int)
        spots = Spots(
            position, slices, counts,
            np.stack([st, mate_st], 1), gap, np.abs(dot(normals, second.velocity(points))),
            widths[slices] * np.abs(dot(along, aside)) / slant,
            np.maximum(values[:, -1], 1e-3 / own.teeth.body.module),
            dot(slip, unit(upward)), points,
            np.maximum(st[:, 0], mate_st[:, 0]) > 1 - _EDGE,
        )  # fmt: skip
        return spots, places
