"""Where a train's gears and shafts stand, and what gets in the way of what."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from math import pi, radians

from gearcad.design.hubs import Tube
from gearcad.elements.cylindrical.cutting import CutGear
from gearcad.elements.cylindrical.meshing import GearSet
from gearcad.elements.cylindrical.placing import place_mate
from gearcad.errors import bad_key
from gearcad.geometry.transforms import translation
from gearcad.kinds.train.keys import Stage
from gearcad.kinematics.links import Placement
from gearcad.kinematics.mechanism import Engagement, Mechanism
from gearcad.results.report import Finding

# Between a stage and the next when no position is given, in modules of the coarser one.
STAGE_GAP = 2


@dataclass(frozen=True, eq=False)
class Placed:
    """A cut gear in its place."""

    cut: CutGear
    placement: Placement

    @property
    def center(self) -> complex:
        return complex(*self.placement.origin[:2])

    @property
    def bottom(self) -> float:
        return float(self.placement.origin[2])

    def tubes(self) -> Iterator[Tube]:
        """What the gear and its hub sweep."""
        gear, seat, top = self.cut.gear, self.cut.seat, self.bottom + self.cut.gear.face_width
        tip, rim = gear.tip_diameter / 2, self.cut.rim
        radii = (rim.diameter / 2, tip) if rim else (tip, seat.bore / 2)
        yield Tube(self.center, *radii, self.bottom, top)
        under, over = seat.overhang
        for low, high in ((self.bottom - under, self.bottom), (top, top + over)):
            if high > low:
                yield Tube(self.center, seat.hub_diameter / 2, seat.bore / 2, low, high)


@dataclass(eq=False)
class ShaftLine:
    """One axis, with the gears that turn together on it."""

    name: str
    gears: list[Placed] = field(default_factory=list)


class Layout:
    """The stages, one after another, each driven by the last shaft of the one before."""

    def __init__(self, stages: Sequence[Stage], sets: Sequence[GearSet]) -> None:
        self.gears: dict[str, Placed] = {}
        self.shafts = [ShaftLine("")]
        self.notes: list[Finding] = []
        self._engagements: list[Engagement] = []
        for number, (stage, gears) in enumerate(zip(stages, sets)):
            placement = self._first_of(stage, gears)
            self._mount(gears.meshes[0].cuts[0], placement, stage.gears[0].shaft, number, 0)
            if number and stage.one_piece:
                self._join(f"stages.{number}.one_piece")
            for index, (mesh, keys) in enumerate(zip(gears.meshes, stage.gears[1:]), 1):
                # A ring's axis lies on the far side from the pitch point.
                direction = radians(keys.angle) + (pi if mesh.pair.second.internal else 0)
                placement, engagement = place_mate(mesh, placement, direction)
                self._engagements.append(engagement)
                self.shafts.append(ShaftLine(""))
                self._mount(mesh.cuts[1], placement, keys.shaft, number, index)
        for number, shaft in enumerate(self.shafts, 1):
            shaft.name = shaft.name or f"shaft_{number}"

    def _first_of(self, stage: Stage, gears: GearSet) -> Placement:
        first = gears.meshes[0].cuts[0]
        if not self.gears:
            return Placement(first.name, first.name, translation(z=stage.position or 0.0))
        before, z = self.shafts[-1].gears[-1], stage.position
        if z is None:
            top = max(tube.top for placed in self.gears.values() for tube in placed.tubes())
            widest = max(cut.gear.face_width for cut in gears.cuts.values())
            gap = STAGE_GAP * max(first.gear.module, before.cut.gear.module)
            z = top + gap + (widest - first.gear.face_width) / 2
            z += max(cut.seat.overhang[0] for cut in gears.cuts.values())
            message = f"position set to {z:.4g} mm, {gap:.4g} mm clear of the stages before"
            self.notes.append(Finding("position", "note", first.name, message))
        # The same phase lines up the keyways of both gears on the shaft.
        frame = translation(before.center.real, before.center.imag, z)
        phase, link = before.placement.phase, before.placement.joint.name
        return Placement(
            first.name, first.name, frame, phase=phase, link=link, one_piece=stage.one_piece
        )

    def _join(self, key: str) -> None:
        """The lower gear of the last shaft gets a hub that reaches the upper one."""
        first, second = self.shafts[-1].gears
        lower, upper = sorted((first, second), key=lambda placed: placed.bottom)
        if lower.cut.rim or upper.cut.rim:
            raise bad_key(key, "a ring cannot be one piece with a gear; set it to false here")
        keys, gears = lower.cut.keys, (lower.cut.gear, upper.cut.gear)
        gap = upper.bottom - upper.cut.seat.overhang[0] - lower.bottom - gears[0].face_width
        if gap < lower.cut.seat.overhang[1] + 1e-9:
            return
        if keys.hub_length:
            fix = f"give {lower.cut.name} a hub_length of {gap:g} mm on its top side, or no hub"
            raise bad_key(key, f"a hub must join {lower.cut.name} to {upper.cut.name}; {fix}")
        neck = min(gear.root_diameter - 0.6 * gear.module for gear in gears)
        keys = keys.model_copy(update={"hub_length": gap, "hub_diameter": neck, "hub_side": "top"})
        placed = self.gears[lower.cut.name] = replace(lower, cut=replace(lower.cut, keys=keys))
        self.shafts[-1].gears = [placed if each is lower else each for each in (first, second)]
        message = f"a hub {neck:.4g} mm across and {gap:.4g} long joins it to {upper.cut.name}"
        self.notes.append(Finding("hub", "note", lower.cut.name, message))

    def _mount(self, cut: CutGear, placement: Placement, name: str, stage: int, index: int) -> None:
        shaft, where = self.shafts[-1], f"stages.{stage}.gears.{index}.shaft"
        if name and shaft.name not in ("", name):
            message = f"this gear is on the shaft {shaft.name!r} of the stage before; use that name"
            raise bad_key(where, message)
        if name and any(other.name == name for other in self.shafts[:-1]):
            message = (
                f"{name!r} is an earlier shaft; only a stage's last gear and the next stage's "
                "first share one, so choose another name"
            )
            raise bad_key(where, message)
        shaft.name = name or shaft.name
        self.gears[cut.name] = Placed(cut, placement)
        shaft.gears.append(self.gears[cut.name])

    @cached_property
    def mechanism(self) -> Mechanism:
        placements = tuple(placed.placement for placed in self.gears.values())
        return Mechanism(placements, tuple(self._engagements)).driven({placements[0].name: 1})

    def speed(self, shaft: ShaftLine) -> float:
        return self.mechanism[shaft.gears[0].cut.name].speed

    def findings(self) -> Iterator[Finding]:
        yield from self.notes
        meshing = {(engagement.first, engagement.second) for engagement in self._engagements}
        for (name, one), (other_name, other) in combinations(self.gears.items(), 2):
            depth = max(own.overlap(tube) for own in one.tubes() for tube in other.tubes())
            if (name, other_name) not in meshing and depth > 1e-9:
                message = (
                    f"it runs {depth:.4f} mm into {name}; change an angle or a stage's position"
                )
                yield Finding("collision", "error", other_name, message, -depth)
        for shaft in self.shafts:
            yield from self._in_the_way(shaft)

    def _in_the_way(self, shaft: ShaftLine) -> Iterator[Finding]:
        """A shaft must pass between its own gears, and mostly runs on to both walls."""
        center = shaft.gears[0].center
        radius = min(placed.cut.seat.bore for placed in shaft.gears) / 2
        low, high = (pick(placed.bottom for placed in shaft.gears) for pick in (min, max))
        for name, placed in self.gears.items():
            tube, distance = next(placed.tubes()), abs(placed.center - center)
            depth = Tube(tube.center, tube.outer, tube.inner).overlap(Tube(center, radius))
            if placed in shaft.gears:
                continue
            if low < tube.bottom < high and (depth > 0 or distance <= tube.inner == 0):
                message = (
                    f"{shaft.name} must pass through it to join its own gears; change an angle or "
                    "a stage's position"
                )
                yield Finding("shaft_clearance", "error", name, message, -depth)
            elif depth > 0 and distance > 1e-3 * placed.cut.gear.module:
                message = (
                    f"it reaches {depth:.3f} mm into the line of {shaft.name}, which must end "
                    "before it; change an angle if that shaft runs through"
                )
                yield Finding("shaft_clearance", "warning", name, message, -depth)
