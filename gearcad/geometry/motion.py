"""Where the parts of a set stand and how they move."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from gearcad.errors import bad_key
from gearcad.geometry.numerics import Array, Real, length, unit
from gearcad.geometry.transforms import rotation, spin, translation


@dataclass(frozen=True, eq=False)
class Placement:
    """One copy of a part. It turns about its frame's Z axis, or slides along Y if `slides`.

    At time t it has advanced by `phase + speed * t` (radians, or millimeters when sliding). Time is
    the input's turn in radians. `seat` places the part in the turning frame.
    """

    name: str
    part: str
    frame: Array = field(default_factory=lambda: np.eye(4))
    speed: float = 1.0
    phase: float = 0.0
    slides: bool = False
    seat: Array = field(default_factory=lambda: np.eye(4))

    def pose(self, time: Real = 0.0, extra: Real = 0.0) -> Array:
        """The part's matrix, advanced by `extra` more; arrays give a stack of matrices."""
        amount = self.phase + self.speed * time + extra
        return self.frame @ (translation(y=amount) if self.slides else spin(amount)) @ self.seat

    def velocity(self, points: Array) -> Array:
        """How the part's points at these places move for each unit of advance."""
        if self.slides:
            return np.broadcast_to(self.frame[:3, 1], points.shape)
        x, y, z = self.axis
        return (points - self.origin) @ np.array([[0, z, -y], [-z, 0, x], [y, -x, 0]])

    def moves_with(self, other: "Placement") -> bool:
        """Whether the two never move against each other."""
        corners = np.r_[np.zeros((1, 3)), np.eye(3)] + self.origin
        own, others = (each.speed * each.velocity(corners) for each in (self, other))
        return bool(np.abs(own - others).max() <= 1e-9 * (abs(self.speed) + abs(other.speed)))

    @property
    def axis(self) -> Array:
        return self.frame[:3, 2]

    @property
    def origin(self) -> Array:
        return self.frame[:3, 3]


@dataclass(frozen=True)
class Engagement:
    """Two placements whose teeth are meant to mesh; the first drives.

    `pitch_radius` turns the second's angle into millimeters of backlash and transmission error
    (1 for a rack); None has the sweep work it out from the axes and speeds. `middle` is the z of
    the middle of the second's face, about which a misalignment of parallel axes tilts it.
    `tilted` marks axes that were parallel until they were misaligned.
    """

    first: str
    second: str
    pitch_radius: float | None = None
    middle: float = 0.0
    tilted: bool = False


@dataclass(frozen=True)
class Misalignment:
    """Errors in the second gear's position; millimeters and radians."""

    center_distance: float = 0.0
    axial: float = 0.0
    shaft_angle: float = 0.0
    skew: float = 0.0
    eccentricity: float = 0.0


@dataclass(frozen=True)
class Mechanism:
    """Parts on fixed axes, in a frame that itself turns about Z at `frame_speed`.

    A planetary set is described as its carrier sees it, with the carrier's speed as `frame_speed`.
    Any two placements that are not engaged must never touch, unless they are listed in `joined`.
    A set that cannot turn on for ever has the first and the last time of its `swing`.
    Each of the `groups` is one rigid piece. With `fits`, any parts that never move against each
    other may touch.
    """

    placements: tuple[Placement, ...]
    engagements: tuple[Engagement, ...] = ()
    frame_speed: float = 0.0
    joined: tuple[tuple[str, str], ...] = ()
    swing: tuple[float, float] | None = None
    groups: tuple[tuple[str, ...], ...] = ()
    fits: bool = False

    def __getitem__(self, name: str) -> Placement:
        return next(placement for placement in self.placements if placement.name == name)

    def with_placements(self, changed: Mapping[str, Placement]) -> "Mechanism":
        return replace(self, placements=tuple(changed.get(p.name, p) for p in self.placements))

    def fixed_to(self, name: str) -> list[Placement]:
        """The placement of that name and the gears that are one piece with it."""
        own = self[name]
        for group in (group for group in self.groups if name in group):
            return [own, *(self[other] for other in group if other != name)]
        geared = {end for each in self.engagements for end in (each.first, each.second)}
        mates = {other for pair in self.joined if name in pair for other in pair} & geared - {name}
        return [own, *(self[other] for other in sorted(mates) if self[other].speed == own.speed)]

    def turned(self, name: str, angle: float) -> "Mechanism":
        """With that placement's phase advanced, and that of the gears fixed to it."""
        group = self.fixed_to(name)
        return self.with_placements({p.name: replace(p, phase=p.phase + angle) for p in group})

    def crossing(self, engagement: Engagement) -> bool:
        """Whether its axes were designed at an angle."""
        across = np.cross(self[engagement.first].axis, self[engagement.second].axis)
        return bool(length(across) > 1e-9) and not engagement.tilted

    def idle_pairs(self) -> list[tuple[str, str]]:
        """The pairs of placements that must never touch."""
        settled = {frozenset(pair) for pair in self.joined}
        settled |= {frozenset((each.first, each.second)) for each in self.engagements}
        settled |= {frozenset(pair) for group in self.groups for pair in combinations(group, 2)}
        return [
            (a.name, b.name)
            for a, b in combinations(self.placements, 2)
            if frozenset((a.name, b.name)) not in settled and not (self.fits and a.moves_with(b))
        ]

    def misaligned(self, errors: Misalignment) -> "Mechanism":
        """Displace the second gear of the first engagement, and the gears fixed to it."""
        if errors == Misalignment():
            return self
        engagement = self.engagements[0]
        first, second = self[engagement.first], self[engagement.second]
        across, stretch = np.cross(first.axis, second.axis), 1.0
        if errors.eccentricity and second.slides:
            raise bad_key("mounting.eccentricity", "a rack has no center; remove this key")
        if crossing := self.crossing(engagement):
            if errors.skew:
                message = "between axes at an angle, skew is an offset; give center_distance_error"
                raise bad_key("mounting.skew_error", message)
            # Crossing axes: the offset is along their common normal, which is also the hinge.
            hinge, offset = unit(across), first.origin - second.origin
            # Axes that pass each other part further.
            apart = -hinge if hinge @ offset > 1e-9 else hinge
            reach = np.cross(offset, first.axis) @ -across / (across @ across)
            pivot = second.origin + reach * second.axis
        else:
            offset = -second.frame[:3, 0] if second.slides else second.origin - first.origin
            offset = offset - (offset @ second.axis) * second.axis
            # Between coaxial parts any direction will do.
            apart = unit(offset) if length(offset) > 1e-9 else second.frame[:3, 0]
            if not second.slides and length(offset) > 0:
                stretch = max(1 + errors.center_distance / float(length(offset)), 1e-3)
            hinge = np.cross(second.axis, apart)
            pivot = second.origin + engagement.middle * second.axis
        move = (
            translation(*(errors.center_distance * apart + errors.axial * second.axis))
            @ rotation(hinge, errors.shaft_angle, pivot)
            @ rotation(apart, errors.skew, pivot)
        )
        changed = {p.name: replace(p, frame=move @ p.frame) for p in self.fixed_to(second.name)}
        seat = translation(x=errors.eccentricity) @ second.seat
        changed[second.name] = replace(changed[second.name], seat=seat)
        displaced = self.with_placements(changed)
        # Working pitch circles grow with the center distance.
        radius = engagement.pitch_radius and engagement.pitch_radius * stretch
        engagement = replace(engagement, pitch_radius=radius, tilted=not crossing)
        return replace(displaced, engagements=(engagement, *self.engagements[1:]))
