"""The least signed distance of a stroke: a witness from above, and an argument from below."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from gearcad.geometry.numerics import Array
from gearcad.geometry.outline import as_rows
from gearcad.geometry.wave import Stroke
from gearcad.sweep.doubt import GAVE_UP, LOOSE_BOUNDS, Doubt
from gearcad.sweep.flexing.distance import Distance, least_distance
from gearcad.sweep.flexing.edges import BUFFER_ERROR, CHORD, Edge

# In modules: how near the bounds are brought to each other, and how far the first look reaches.
PRECISION, _REACH = 2e-4, 0.5
_MOST_TRIALS = 14

Window = tuple[float, float] | None


@dataclass(frozen=True, order=True)
class Sight:
    """A point at `place`, in the standing part's frame, that far outside the other part."""

    clearance: float
    phase: float
    deflection: float
    place: complex = field(compare=False)
    on_carried: bool = True


@dataclass(frozen=True, eq=False)
class Passage:
    """The edge `carried` goes through its `stroke` past `standing`, for phases within `turn` of 0.

    `whole` is the carried edge with its neighbors; a single point has none. Of the standing edge,
    only what lies in `window` can be reached.
    """

    carried: Edge
    whole: Edge | None
    standing: Edge
    window: Window
    stroke: Stroke
    turn: float
    module: float

    @cached_property
    def _probes(self) -> tuple[Array, Array]:
        own = self.carried.probes(self.module)
        if not self.whole or not self.window:
            return own, np.empty(0, complex)
        other, (first, last) = self.standing.probes(self.module), self.window
        return own, other[(np.angle(other) > first) & (np.angle(other) < last)]

    @cached_property
    def survey(self) -> tuple[Array, Array, Array]:
        """Phases, with the least clearance of the probes at each, and the deflection there."""
        phases, levels = np.linspace(-self.turn, self.turn, 241), self.stroke.levels(2)
        reach = _REACH * self.module if self.whole else np.inf
        least = np.array([self._scan(phases, level, reach) for level in levels])
        return phases, least.min(0), levels[least.argmin(0)]

    def _scan(self, phases: Array, deflection: float, reach: float) -> Array:
        (turn, shift), (own, other) = self.stroke.pose(phases[:, None], deflection), self._probes
        least = self.standing.signed(turn * own + shift, reach).min(1)
        if not len(other):
            return least
        return np.minimum(least, self.carried.signed((other - shift) / turn, reach).min(1))

    def look(self, phase: float, deflection: float) -> Sight:
        """The nearest point of either edge at that moment."""
        turn, shift = self.stroke.pose(phase, deflection)
        value, place = _nearest(turn * self.carried.points + shift, self.standing)
        sights = [Sight(value, phase, deflection, place)]
        if self.whole:
            value, place = _nearest(
                (self.standing.points - shift) / turn, self.carried, self.module
            )
            sights.append(Sight(value, phase, deflection, turn * place + shift, False))
        return min(sights)

    def _polished(self, phase: float, deflection: float, width: float) -> Sight:
        start = self.look(phase, deflection)
        for _ in range(3):
            phases = phase + np.linspace(-width, width, 13)
            phase = float(phases[self._scan(phases, deflection, self.module).argmin()])
            width /= 6
        return min(start, self.look(phase, deflection))

    def bounds(self, required: float) -> tuple[float, Sight, Doubt]:
        """The low bound, the witness, and why the first may fall short of `required`."""
        phases, least, levels = self.survey
        at, step, error = int(least.argmin()), phases[1] - phases[0], 2 * CHORD * self.module
        sight = self._polished(float(phases[at]), float(levels[at]), step)
        depth, doubt = 0.0, LOOSE_BOUNDS
        for trial in range(_MOST_TRIALS):
            spare = (sight.clearance - required - error) / 2
            precision = PRECISION * self.module
            precision = precision if spare < 0 else float(np.clip(spare, precision / 8, precision))
            if trial or sight.clearance < 2 * precision:
                wanted = max(-sight.clearance, 0.0) * (1 + 2 * BUFFER_ERROR) + precision / 2
                depth = max(wanted, depth + precision * 2.0 ** (trial - 2))
            found = self._apart(depth, precision, sight.clearance)
            if found.low > 0:
                sight = min(sight, self.look(found.phase, found.deflection))
                return (-depth * (1 + BUFFER_ERROR) if depth else found.low) - error, sight, doubt
            if found.gave_up:
                doubt = GAVE_UP
                break
            sight = min(sight, self._polished(found.phase, found.deflection, step))
        return -float(np.abs(self.standing.points).max()), sight, doubt

    def _apart(self, depth: float, precision: float, seen: float) -> Distance:
        """Whether neither edge ever meets what lies that deep under the other.

        One that starts outside and never meets it stays outside, and the witness shows the start.
        """
        if not depth:
            stroke, turn = self.stroke, self.turn
            return least_distance(
                self.carried, self.standing, stroke, turn, precision, seen - precision
            )
        pairs = [(self.carried, edge) for edge in self.standing.eroded(depth, self.window)]
        if self.whole:
            first, last = np.angle(self.carried.points[[0, -1]])
            pairs += [(edge, self.standing) for edge in self.whole.eroded(depth, (first, last))]
        found = Distance(0.0, 0.0, self.stroke.deflections[0], gave_up=True)
        for carried, standing in pairs:
            found = least_distance(carried, standing, self.stroke, self.turn, precision / 2, 0.0)
            if found.low <= 0:
                break
        return found


def _nearest(points: Array, edge: Edge, reach: float = np.inf) -> tuple[float, complex]:
    """Of a polygon, and not only of its corners."""
    values = edge.signed(points, reach)
    at = int(values.argmin())
    if not np.isfinite(values[at]):
        return np.inf, 0j
    before, after = points[max(at - 1, 0)], points[min(at + 1, len(points) - 1)]
    points = np.r_[np.linspace(before, points[at], 33), np.linspace(points[at], after, 33)]
    values = edge.signed(points)
    point = points[values.argmin()]
    # The nearest corner need not belong to the nearest side, so the distance is measured again.
    distance = edge.line.distance(shapely.Point(as_rows(point)))
    return float(np.copysign(distance, values.min())), complex(point)
