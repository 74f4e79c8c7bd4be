"""Gear materials, and what ISO 6336-2, -3 and -5 say about each kind."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

# (load cycles, life factor) from the static strength to the knee; straight in log-log.
Curve = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class MaterialKind:
    """`contact` and `bending` give the limit of quality MQ as slope * hardness + constant.

    A `slip_layer` or a `static_notch` slope of None follows from the yield strength.
    """

    contact: tuple[float, float]
    bending: tuple[float, float]
    contact_curve: Curve
    bending_curve: Curve
    group: Literal["hardened", "steel", "iron"]
    root_finish: tuple[float, float, float, float]
    slip_layer: float | None = None
    static_notch: float | None = None
    hardness: float = 0.0
    yield_strength: float = 0.0
    elastic_modulus: float = 206_000.0
    density: float = 7830.0


_TOUGH: Curve = ((1e5, 1.6), (5e7, 1.0))
_BRITTLE: Curve = ((1e5, 1.3), (2e6, 1.0))
_HARD_ROOT: Curve = ((1e3, 2.5), (3e6, 1.0))
_SOFT_ROOT: Curve = ((1e4, 2.5), (3e6, 1.0))
_BRITTLE_ROOT: Curve = ((1e3, 1.6), (3e6, 1.0))
# Relative surface factor: a - b * (Rz + 1) ** c, and its value under 1 um.
_QUENCHED = (1.674, 0.529, 0.1, 1.12)
_NORMALIZED = (5.306, 4.203, 0.01, 1.07)
_INSENSITIVE = (4.299, 3.259, 0.0058, 1.025)

MATERIALS = {
    "case-hardened": MaterialKind(
        (0, 1500), (0, 430), _TOUGH, _HARD_ROOT, "hardened", _QUENCHED, 0.003, 0.44
    ),
    "induction-hardened": MaterialKind(
        (0, 1150), (0, 360), _TOUGH, _HARD_ROOT, "hardened", _QUENCHED, 0.003, 0.44
    ),
    "nitrided": MaterialKind(
        (0, 1000), (0, 360), _BRITTLE, _BRITTLE_ROOT, "hardened", _INSENSITIVE, 0.1005, 0.2
    ),
    "nitrocarburized": MaterialKind(
        (0, 770), (0, 290), ((1e5, 1.1), (2e6, 1.0)), ((1e3, 1.1), (3e6, 1.0)), "hardened",
        _INSENSITIVE, 0.1005, 0.2,
    ),
    "through-hardened": MaterialKind(
        (1.313, 373), (0.425, 187), _TOUGH, _SOFT_ROOT, "steel", _QUENCHED,
        hardness=240, yield_strength=600,
    ),
    "structural": MaterialKind(
        (1.0, 190), (0.455, 69), _TOUGH, _SOFT_ROOT, "steel", _NORMALIZED,
        hardness=150, yield_strength=300,
    ),
    "nodular-iron": MaterialKind(
        (1.434, 211), (0.35, 119), _TOUGH, _SOFT_ROOT, "steel", _QUENCHED,
        hardness=220, yield_strength=400, elastic_modulus=173_000, density=7200,
    ),
    "gray-iron": MaterialKind(
        (1.033, 132), (0.256, 8), _BRITTLE, _BRITTLE_ROOT, "iron", _INSENSITIVE, 0.3124, 0.0,
        hardness=190, elastic_modulus=118_000, density=7200,
    ),
}  # fmt: skip


@dataclass(frozen=True)
class Material:
    """Stresses in MPa, Brinell hardness, density in kg/m3."""

    kind: MaterialKind
    contact_limit: float
    bending_limit: float
    hardness: float
    yield_strength: float
    elastic_modulus: float
    poisson_ratio: float
    density: float

    @property
    def slip_layer(self) -> float:
        """In millimeters."""
        strengths = (300, 400, 500, 600, 800, 1000)
        layers = (0.0833, 0.0445, 0.0281, 0.0194, 0.0064, 0.0014)
        return self.kind.slip_layer or float(np.interp(self.yield_strength, strengths, layers))

    @property
    def static_notch(self) -> float:
        """What the static notch sensitivity gains for each unit of YS above the test gear's 2."""
        if self.kind.static_notch is not None:
            return self.kind.static_notch
        support = 0.82 * (300 / self.yield_strength) ** 0.25
        return support / (1 + support)


def material(kind: str, **given: float) -> Material:
    """A material of `kind`, with the table's values for whatever is not given."""
    row = MATERIALS[kind]
    hardness = given.get("hardness", row.hardness)
    table = {
        "contact_limit": row.contact[0] * hardness + row.contact[1],
        "bending_limit": row.bending[0] * hardness + row.bending[1],
        "hardness": hardness,
        "yield_strength": row.yield_strength,
        "elastic_modulus": row.elastic_modulus,
        "poisson_ratio": 0.3,
        "density": row.density,
    }
    return Material(row, **table | given)
