"""What a rating method declares. `pipeline.METHODS` lists the methods."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from gearcad.rating.equivalent import Duty, Factors
from gearcad.rating.figures import RatingFigures
from gearcad.results.report import Finding


@dataclass(frozen=True)
class LoadCase:
    """An equivalent `mesh` of the gears with these `names`; N m and rpm are the first one's."""

    names: Sequence[str]
    mesh: Any
    duty: Duty
    torque: float
    speed: float


@dataclass(frozen=True)
class Limit:
    """The range of a quantity in which a method holds.

    `measure` is a factor's name, or a function of the case that gives None to waive the limit.
    A limit on `each_gear` has a factor with two values, or a function of the gear.
    """

    quantity: str
    low: float
    high: float
    measure: str | Callable[[Any], float | None]
    each_gear: bool = False


class Method(ABC):
    """Rates meshes of the type that it `takes`. `fixes` has advice for each mode of failure.

    The three phrases are formats that `findings` fills.
    """

    name: str
    takes: type
    limits: Sequence[Limit]
    fixes: Sequence[tuple[str, str]]
    figures: type[RatingFigures] = RatingFigures
    too_weak = "the {mode} safety in the mesh with {mate} is {safety:.3f}"
    resonant = "{gears} run in {resonance}; change the speed, the teeth or the blanks"
    out_of_range = "the method holds from {low:g} to {high:g}; confirm the safety of {gears}"

    def applies(self, case: LoadCase) -> bool:
        """By default, to the steels and irons whose limits are known."""
        return all(gear.material.kind.contact for gear in case.mesh.gears)

    @abstractmethod
    def rate(self, case: LoadCase) -> Factors:
        """The `figures`, and each gear's `<mode>_safety`; NaN where there is no answer."""

    def resonance(self, factors: Factors) -> tuple[float, float] | None:
        """The range of the factor `resonance_ratio` to stay out of."""
        return None

    def usual_safety(self, case: LoadCase) -> float:
        """The least safety, where the load's key for it is None."""
        return 1.0

    def remarks(self, case: LoadCase) -> Iterable[Finding]:
        """What `limits` cannot say."""
        return ()
