"""The figures of a study."""

from collections.abc import Sequence

from gearcad.kinds.train import Train
from gearcad.results.common import SetFigures
from gearcad.results.figures import Catalog, FigureSet, figure


class StageFigures(FigureSet):
    ratio: float = figure("", "Of the stage.")
    mass: float = figure("kg", "Of its gears.")


class MethodFigures(FigureSet):
    mass: float | None = figure("kg", "Of the lightest train that the method found.")
    proven: bool = figure("", "Whether no train on the grid is lighter.", headline=True)
    lower_bound_mass: float | None = figure("kg", "No train on the grid is lighter than this.")
    rating_count: int = figure("", "Meshes that were rated.")
    excess_mass: float = figure("kg", "Over the proven optimum.")
    excess_share: float = figure("", "The same, as a share of it.")


class SearchFigures(FigureSet):
    design_count: Sequence[float] = figure("", "Designs on each stage's grid.")
    exact: MethodFigures = figure("", "The exact search.")
    nsga3: MethodFigures = figure("", "The genetic search.", label="NSGA-III")


class StudyFigures(SetFigures, topic="Study"):
    total_center_distance: float = figure("mm", "The sum over all the meshes.", headline=True)
    loss_share: float = figure("", "The share of the power that sliding costs.", headline=True)
    stages: Sequence[StageFigures] = figure("", "From the input to the output.")
    search: SearchFigures = figure("", "What each method reached.")


STUDY = Train.catalog | Catalog(whole=(StudyFigures,))
