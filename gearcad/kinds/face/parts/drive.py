"""A face drive with every value decided."""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import pi

import numpy as np

from gearcad.errors import RuleError
from gearcad.geometry.numerics import TURN
from gearcad.kinds.face.geometry.pinion import Nesting
from gearcad.kinds.face.keys import PinionKeys, WheelKeys
from gearcad.kinds.face.parts.conical import ConicalPinion
from gearcad.kinds.face.parts.pinion import SpurPinion
from gearcad.kinds.face.parts.wheel import Wheel
from gearcad.kinds.face.sizing.teeth import Size, choose_size
from gearcad.kinematics.links import Placement
from gearcad.kinematics.mechanism import Engagement, Mechanism, gear_pair
from gearcad.results.report import Finding

# Hobs to try in turn when the wheel's tips are fixed: dedendum and root radius, in modules.
_DEEPER_HOBS = ((1.25, 0.25), (1.4, 0.39), (1.4, 0.25), (1.4, 0.1), (1.5, 0.1), (1.6, 0.1))

Pinion = SpurPinion | ConicalPinion


@dataclass(frozen=True, eq=False)
class Drive:
    pinion: Pinion
    wheel: Wheel
    notes: tuple[Finding, ...]

    def mechanism(self, driver: str) -> Mechanism:
        """In the wheel's frame, with the pinion's spaces where the shaper's were."""
        nesting = self.pinion.nesting
        envelope = nesting.envelope
        radius, z = envelope.meridian(self.pinion.origin, nesting.offset)
        rows = [
            [-envelope.cosine, 0, -envelope.sine, radius],
            [0, -1, 0, envelope.offset],
            [-envelope.sine, 0, envelope.cosine, z],
            [0, 0, 0, 1],
        ]
        frame = np.array(rows, float)
        teeth = {"pinion": nesting.teeth, "wheel": envelope.teeth}
        driven = "wheel" if driver == "pinion" else "pinion"
        wound = envelope.shaper.twist * envelope.shaper.teeth * self.pinion.origin
        phase = (pi + self.wheel.size.center * envelope.teeth - wound) % TURN / nesting.teeth
        placements = {
            "pinion": Placement("pinion", "pinion", frame, phase=phase),
            "wheel": Placement("wheel", "wheel"),
        }
        ratio = Fraction(-teeth[driver], teeth[driven])
        engagement = Engagement(driver, driven, nesting.pitch_radius(teeth[driven]), ratio=ratio)
        return gear_pair(placements[driver], placements[driven], engagement)


def fit_drive(pinion_keys: PinionKeys, keys: WheelKeys, nesting: Nesting, backlash: float) -> Drive:
    """Size the wheel's teeth against the pinion, then the pinion's face against the wheel."""
    pinion: Pinion = (ConicalPinion if pinion_keys.form == "conical" else SpurPinion)(
        pinion_keys, nesting, backlash
    )
    size, notes = choose_size(keys, pinion.room, nesting.pitch_length)
    pinion = replace(pinion, face=(size.inner, size.outer))
    if not _clear(pinion, size) and (deeper := _deepened(pinion, size)):
        pinion, note = deeper
        notes.append(note)
    return Drive(pinion, Wheel(keys, size, pinion.room), tuple(notes))


def _clear(pinion: Pinion, size: Size) -> bool:
    return bool(size.clears(pinion.room, np.array([size.limits.addendum]))[0])


def _deepened(pinion: Pinion, size: Size) -> tuple[Pinion, Finding] | None:
    """The pinion cut by the first hob that clears the wheel's tips, as far as its keys are open."""
    tried: list[dict[str, float]] = [{}]
    for hob in _DEEPER_HOBS:
        values = zip(("dedendum", "root_radius"), hob)
        changes = {name: value for name, value in values if not pinion.keys.given(name)}
        if changes in tried:
            continue
        tried.append(changes)
        other = replace(pinion, keys=pinion.keys.model_copy(update=changes))
        try:
            if _clear(other, size):
                chosen = " and ".join(f"{name} set to {value:g}" for name, value in changes.items())
                message = f"{chosen}, so that the root fillet clears the wheel's tips"
                return other, Finding("root_deepened", "note", "pinion", message)
        except RuleError:
            continue
    return None
