"""What is applied to a solved design, whatever its kind: bearings, grinding."""

from collections.abc import Iterable
from functools import cached_property, reduce

from gearcad.design.base import Design, Solution
from gearcad.results.documents import Document, Plot


class Plan:
    """Adds figures and findings to a solution, and may bring plots and files."""

    def added_to(self, solution: Solution) -> Solution:
        raise NotImplementedError

    def plots(self) -> list[Plot]:
        return []

    def documents(self) -> dict[str, Document]:
        return {}


class PlannedDesign(Design):
    """A kind lists its `plans`, and puts its own plots and documents before theirs."""

    def plans(self) -> Iterable[Plan]:
        return ()

    @cached_property
    def _plans(self) -> list[Plan]:
        return list(self.plans())

    @cached_property
    def solution(self) -> Solution:
        solved = self.solve()
        return reduce(lambda solution, plan: plan.added_to(solution), self._plans, solved)

    def plots(self) -> list[Plot]:
        return [plot for plan in self._plans for plot in plan.plots()]

    def documents(self) -> dict[str, Document]:
        return {name: each for plan in self._plans for name, each in plan.documents().items()}
