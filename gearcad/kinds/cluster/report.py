"""The figures of a cluster."""

from collections.abc import Sequence

from gearcad.elements.blank.seat import SeatFigures
from gearcad.elements.blank.web import WebFigures
from gearcad.elements.cylindrical.figures import GearFigures
from gearcad.elements.tolerances.report import ToleranceFigures
from gearcad.results.figures import FigureSet, figure


class RowFigures(GearFigures, SeatFigures, WebFigures, ToleranceFigures, topic="Dimensions"):
    axial_offset: float = figure("mm", "The z of the gear's lower face.", headline=True)
    angle: float = figure("deg", "How far its teeth are turned from +X.")


class ClusterFigures(FigureSet, topic="Dimensions"):
    overall_length: float = figure("mm", "Along the axis, hubs included.", headline=True)
    gears: Sequence[RowFigures] = figure("", "From the bottom up.")
