"""The figures of a part from a file."""

from collections.abc import Sequence

from gearcad.importing.recognize.sizes import FoundFigures
from gearcad.results.figures import FigureSet, figure


class FileFigures(FigureSet, topic="Parts"):
    file: str = figure("", "The file that it comes from.")
    solid: str = figure("", "Its number in that file.")
    speed_ratio: float | None = figure("", "Its speed, relative to the others'.", headline=True)
    teeth: int = figure("", "As counted, or as given; 0 for none.", headline=True)
    phase_angle: float = figure(
        "deg", "How far it was turned from where it is drawn.", headline=True
    )
    phase_offset: float = figure("mm", "How far a rack was moved.", headline=True)
    gears: Sequence[FoundFigures] = figure("", "The gears that were found on it.")
