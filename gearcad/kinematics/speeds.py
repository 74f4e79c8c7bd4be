"""Linear equations between the speeds of links, solved in fractions.

Seen from the link that carries both axes, a mesh keeps the ratio of its teeth (Willis). So each
mesh is one equation, a held link is another, and what they leave free are the machine's inputs.
"""

from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Generic, TypeVar

Ratio = Fraction | float
Name = TypeVar("Name", bound=Hashable)
# A share of its terms: by this much a measured ratio, such as a rack's, may miss in a closed loop.
_MEASURED = 1e-3


def willis(
    first: Mapping[Name, int], second: Mapping[Name, int], ratio: Ratio
) -> dict[Name, Ratio]:
    """The factors of `second - ratio * first`, where each is a sum of links' speeds."""
    return {name: second.get(name, 0) - ratio * first.get(name, 0) for name in {**first, **second}}


class Speeds(Generic[Name]):
    """Equations `sum(factor * speed) = value`, kept in reduced row echelon form."""

    def __init__(self) -> None:
        # For each speed that is bound: the factors of the free ones, and under None a constant.
        self._bound: dict[Name, dict[Name | None, Fraction]] = {}
        self._measured = False

    def copy(self) -> "Speeds[Name]":
        other = Speeds[Name]()
        other._bound = {name: dict(row) for name, row in self._bound.items()}
        other._measured = self._measured
        return other

    def _in_free_speeds(self, factors: Mapping[Name, Ratio]) -> dict[Name | None, Fraction]:
        total: dict[Name | None, Fraction] = {}
        size: dict[Name | None, Fraction] = {}
        for name, factor in factors.items():
            for free, share in self._bound.get(name, {name: Fraction(1)}).items():
                term = Fraction(factor) * share
                total[free], size[free] = total.get(free, 0) + term, size.get(free, 0) + abs(term)
        slack = _MEASURED * self._measured
        return {free: sum_ for free, sum_ in total.items() if abs(sum_) > slack * size[free]}

    def add(self, factors: Mapping[Name, Ratio], value: Ratio = 0) -> bool:
        """Whether the equation is new. One that binds no free speed changes nothing."""
        self._measured |= any(isinstance(factor, float) for factor in factors.values())
        row = self._in_free_speeds(factors)
        row[None] = row.get(None, Fraction(0)) - Fraction(value)
        # The speed that was named last follows the earlier ones.
        pivot = next((name for name in reversed(row) if name is not None), None)
        if pivot is None:
            return False
        factor = row.pop(pivot)
        solved = {name: -share / factor for name, share in row.items() if share}
        for other in self._bound.values():
            if weight := other.pop(pivot, None):
                for name, share in solved.items():
                    other[name] = other.get(name, 0) + weight * share
        self._bound[pivot] = solved
        return True

    def of(self, name: Name) -> Fraction | None:
        """None while it depends on a free speed."""
        row = self._in_free_speeds({name: 1})
        return None if row.keys() - {None} else row.get(None, Fraction(0))
