"""What a kind hands over to have a mesh solved under load."""

from dataclasses import dataclass

from gearcad.geometry.body import Body


@dataclass(frozen=True, eq=False)
class LoadedGear:
    """`table` leads to the part's keys in its design, and `corrections` names those it takes."""

    part: str
    body: Body
    elastic_modulus: float
    poisson_ratio: float
    table: str
    corrections: tuple[str, ...] = ("tip_relief", "crowning")


@dataclass(frozen=True, eq=False)
class MeshDuty:
    """The first gear drives with `torque` N m: along its motion, or if `sense` is -1 against it."""

    gears: tuple[LoadedGear, LoadedGear]
    torque: float
    sense: int = 1
