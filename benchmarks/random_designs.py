"""Seeded random designs of every kind that can be built, from ordinary to extreme."""

from random import Random
from typing import Any

Keys = dict[str, Any]


class Dice(Random):
    """Every other design is extreme: it draws from the wide ranges."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.extreme = self.random() < 0.5
        self.module = float(f"{10 ** self.span((-0.3, 1), (-1.3, 2)):.3g}")

    def span(self, ordinary: tuple[float, float], wide: tuple[float, float]) -> float:
        return round(self.uniform(*(wide if self.extreme and self.random() < 0.6 else ordinary)), 3)

    def teeth(self, ordinary: tuple[int, int], wide: tuple[int, int]) -> int:
        """Small counts are as likely as large ones on a logarithmic scale."""
        low, high = wide if self.extreme and self.random() < 0.6 else ordinary
        return round(low * (high / low) ** self.random())

    def modules(self, ordinary: tuple[float, float], wide: tuple[float, float]) -> float:
        return self.module * self.span(ordinary, wide)

    def some(self, chance: float, **keys: Any) -> Keys:
        return {name: value for name, value in keys.items() if self.random() < chance}

    def seat(self, teeth: int) -> Keys:
        diameter = self.module * teeth
        keys = self.some(0.5, bore=diameter * self.span((0.15, 0.4), (0.02, 0.9)))
        if 6 < keys.get("bore", 0) < 230:
            keys |= self.some(0.5, keyway=True)
        if self.random() < 0.25:
            keys["hub_diameter"] = diameter * self.span((0.55, 0.65), (0.3, 0.95))
            keys["hub_length"] = self.modules((2, 6), (0.05, 30))
        return keys

    def tooth_form(self) -> Keys:
        keys = {"module": self.module, "face_width": self.modules((4, 12), (0.2, 60))}
        keys |= self.some(0.6, helix_angle=self.span((-30, 30), (-65, 65)))
        keys |= self.some(0.5, pressure_angle=self.span((17, 25), (10, 33)))
        return keys | self.some(
            0.15,
            addendum=self.span((0.9, 1.05), (0.5, 1.4)),
            dedendum=self.span((1.2, 1.4), (0.9, 1.7)),
            root_radius=self.choice([0, 0.1, 0.25]),
            basic_rack=self.choice("ABCD"),
        )

    def gear(self, teeth: int, internal: bool = False) -> Keys:
        keys: Keys = {"teeth": teeth, **({"internal": True} if internal else self.seat(teeth))}
        keys |= self.some(0.5, shift=self.span((-0.2, 0.5), (-0.9, 1.3)))
        return keys | self.some(
            0.15,
            tip_relief=self.modules((0.003, 0.02), (0.001, 0.1)),
            crowning=self.modules((0.003, 0.02), (0.001, 0.1)),
            tip_chamfer=self.modules((0.03, 0.1), (0.002, 0.3)),
        )

    def herringbone(self, width: float) -> Keys:
        if self.random() > 0.2:
            return {}
        return {"herringbone": True} | self.some(
            0.5, center_gap=width * self.span((0.1, 0.2), (0.01, 0.9))
        )


def _gear(dice: Dice) -> Keys:
    form, internal = dice.tooth_form(), dice.random() < 0.25
    teeth = dice.teeth((28, 44), (14, 120)) if internal else dice.teeth((8, 26), (3, 150))
    return form | dice.gear(teeth, internal) | dice.herringbone(form["face_width"])


def _rack(dice: Dice) -> Keys:
    pinion = dice.some(0.5, pinion=dice.gear(dice.teeth((12, 20), (5, 50))))
    return dice.tooth_form() | {"rack": {"teeth": dice.teeth((4, 12), (3, 100))}} | pinion


def _pair(dice: Dice) -> Keys:
    form, teeth, internal = dice.tooth_form(), dice.teeth((13, 22), (6, 40)), dice.random() < 0.3
    more = dice.teeth((14, 30), (1, 100)) if internal else dice.teeth((1, 16), (1, 100))
    parts = {"pinion": dice.gear(teeth), "wheel": dice.gear(teeth + more, internal)}
    play = dice.some(0.4, backlash=dice.modules((0, 0.1), (0, 0.5)))
    return form | parts | play | dice.herringbone(form["face_width"])


def _train(dice: Dice) -> Keys:
    def stage() -> Keys:
        gears = [dice.gear(dice.teeth((14, 22), (8, 40))) for _ in range(dice.choice([2, 2, 3]))]
        return {
            "gears": gears[:1]
            + [gear | {"angle": dice.span((-40, 40), (-180, 180))} for gear in gears[1:]]
        }

    return dice.tooth_form() | {"stages": [stage() for _ in range(dice.choice([1, 1, 2]))]}


def _planetary(dice: Dice) -> Keys:
    sun, planet = dice.teeth((13, 20), (8, 40)), dice.teeth((13, 18), (8, 30))
    ring = sun + 2 * planet + dice.choice([0, 0, 0, -1, 1, 2])
    keys = {name: {"teeth": n} for name, n in (("sun", sun), ("planet", planet), ("ring", ring))}
    keys |= dice.some(0.3, carrier=True)
    if dice.random() < 0.2:
        step = dice.choice([1, 2, 3])
        keys |= {"second_planet": {"teeth": planet - step}, "second_ring": {"teeth": ring - step}}
        keys |= {"clocking": "individual"}
    return dice.tooth_form() | keys | {"planets": dice.teeth((2, 4), (1, 7)), "spacing": "unequal"}


def _face(dice: Dice) -> Keys:
    teeth = dice.teeth((15, 20), (9, 30))
    shaper = {"teeth": teeth + dice.randrange(4)} | dice.some(
        0.4, tip_radius=dice.choice([0.05, 0.15])
    )
    wheel = round(teeth * dice.span((2.2, 3.4), (1.2, 6)))
    return {
        "module": dice.module,
        "shaft_angle": dice.choice([90, dice.span((60, 150), (30, 170))]),
        "pressure_angle": dice.span((20, 25), (14, 30)),
        "pinion": {"teeth": teeth} | dice.some(0.1, form="conical"),
        "shaper": shaper | dice.some(0.25, shift=dice.span((-0.1, 0.2), (-0.4, 0.5))),
        "wheel": {"teeth": wheel} | dice.seat(wheel // 2),
    }


def _pump(dice: Dice) -> Keys:
    teeth = dice.teeth((6, 12), (3, 40))
    return {
        "teeth": teeth,
        "transverse_module": dice.module,
        "transverse_pressure_angle": dice.span((26, 34), (10, 50)),
        "helix_angle": dice.choice([1, -1]) * dice.span((18, 35), (5, 60)),
        "arc_offset": dice.choice([0, dice.modules((0, 0.04), (0, 0.3))]),
        **dice.some(
            0.4,
            backlash=dice.modules((0, 0.03), (0, 0.2)),
            face_width=dice.modules((6, 12), (1, 30)),
        ),
        **dice.seat(teeth * 2 // 3),
    }


def _bevel(dice: Dice) -> Keys:
    teeth = dice.teeth((10, 16), (6, 30))
    wheel = round(teeth * dice.span((1, 1.8), (1, 5)))
    return {
        "module": dice.module,
        "shaft_angle": dice.choice([90, dice.span((60, 110), (10, 160))]),
        "system": dice.choice(["standard", "gleason"]),
        "pinion": {"teeth": teeth} | dice.seat(teeth * 2 // 3),
        "wheel": {"teeth": wheel} | dice.seat(wheel * 2 // 3),
        **dice.some(0.5, spiral_angle=dice.span((-35, 35), (-50, 50))),
        **dice.some(
            0.2,
            uniform_depth=True,
            pressure_angle=dice.span((18, 24), (12, 30)),
            crowning=dice.modules((0.003, 0.02), (0.001, 0.08)),
            face_width=dice.modules((2, 4), (0.3, 10)),
        ),
    }


# Trains and planetary sets are made of the same gears, and take several times as long to read back.
_MAKERS = (*[_gear] * 6, *[_rack, _pump, _bevel] * 3, _pair, _pair, _face, _train, _planetary)


def random_design(seed: int) -> Keys:
    maker = _MAKERS[seed % len(_MAKERS)]
    return {"kind": maker.__name__[1:], **maker(Dice(seed))}
