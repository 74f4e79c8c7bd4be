"""How near two parts come, where, and what that means for the verdict."""

from dataclasses import dataclass
from typing import Literal

from gearcad.geometry.body import EXACT_OVERLAP, FACETED_OVERLAP
from gearcad.geometry.numerics import Array
from gearcad.geometry.transforms import inverse, moved
from gearcad.sweep.pair import PartPair
from gearcad.sweep.proof.bounds import Bounds
from gearcad.sweep.running.measure import SEARCH_ERROR

Verdict = Literal["interference", "disengaged", "unproven", "clear"]
# The worst first.
VERDICTS: tuple[Verdict, ...] = ("interference", "disengaged", "unproven", "clear")
_ROLE_ORDER = ("tip", "flank", "fillet", "root", "blank")


@dataclass(frozen=True)
class Demand:
    """What the user asks of every pair, in millimeters."""

    min_clearance: float | None = None
    allowed_overlap: float | None = None

    def allowed(self, pair: PartPair) -> float:
        if self.allowed_overlap is not None:
            return self.allowed_overlap
        faceted = any(member.surface.faceted for member in pair.members)
        return pair.module * (FACETED_OVERLAP if faceted else EXACT_OVERLAP)

    def required(self, pair: PartPair) -> float:
        """The least signed distance that passes."""
        return -self.allowed(pair) if self.min_clearance is None else self.min_clearance


@dataclass(frozen=True, eq=False)
class Approach:
    """The least signed distance lies within `bounds`; `clearance` is the least that was seen.

    `teeth` numbers the tooth of each part at that place. `doubt` says why nothing is proved.
    """

    clearance: float
    bounds: tuple[float, float]
    allowed: float
    required: float
    time: float
    place: Array
    kind: str
    teeth: tuple[int | None, int | None]
    uncertainty: float
    doubt: str

    @property
    def interferes(self) -> bool:
        return self.bounds[1] < self.required

    @property
    def verdict(self) -> Verdict:
        if self.interferes:
            return "interference"
        return "clear" if self.bounds[0] >= self.required else "unproven"


def approach_of(
    pair: PartPair,
    bounds: Bounds,
    demand: Demand,
    ties: tuple[Array, Array] | None = None,
    named: bool = True,
) -> Approach:
    """`ties` are times and places that are just as near as the witness.

    Unless it is to be `named`, what meets there is not looked up.
    """
    witness = bounds.witness
    reach = max(pair.module / 100, -2 * witness.clearance)

    def features(time: float, place: Array) -> list[tuple[str, int | None]]:
        return (
            [("blank", None)] * 2
            if not named
            else [
                member.surface.feature(moved(inverse(member.placement.pose(time)), place), reach)
                for member in pair.members
            ]
        )

    (role, tooth), (other_role, other_tooth) = features(witness.time, witness.place)
    first, second = sorted((role, other_role), key=_ROLE_ORDER.index)
    # Conjugate flanks are equally near all along their contact, edges included: name the flank.
    alike = (features(*tie) for tie in zip(*(ties or ())))
    if first == second == "flank" or any(a == b == "flank" for (a, _), (b, _) in alike):
        kind = "flank"
    else:
        kind = f"{first} to {second}"
    return Approach(
        witness.clearance,
        (bounds.low, witness.high),
        demand.allowed(pair),
        demand.required(pair),
        witness.time,
        witness.place,
        kind,
        (tooth, other_tooth),
        sum(m.surface.tolerance for m in pair.members) + SEARCH_ERROR * pair.precision,
        bounds.doubt,
    )
