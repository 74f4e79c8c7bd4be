"""What a report page shows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gearcad.geometry.body import Facets
from gearcad.geometry.numerics import Array
from gearcad.geometry.wave import Flexure
from gearcad.kinematics.mechanism import Mechanism
from gearcad.results.documents import Plot
from gearcad.results.report import Report


@dataclass(frozen=True, eq=False)
class Piece:
    """Triangles that are shown `copies` times, evenly around Z. `teeth` sets the pace."""

    vertices: Array
    faces: Array
    copies: int = 1
    teeth: int = 1


@dataclass(frozen=True, eq=False)
class Mark:
    """Where and when the findings with these `subjects` hold, and the volume shared then.

    A cut along `normal`, seen over a width of `size`, shows it. A `fault` is an interference.
    """

    subjects: Sequence[object]
    fault: bool
    time: float
    place: Array
    normal: Array
    size: float
    overlap: Facets | None


@dataclass(frozen=True, eq=False)
class MeshSection:
    """A cut through the teeth, out to `reach` from where they come nearest, at some `angles`.

    Each frame has the loops of the first part, those of the second, and those that they share.
    """

    names: tuple[str, str]
    colors: Sequence[tuple[float, float, float]]
    reach: float
    frames: Sequence[Sequence[Sequence[Array]]]
    angles: Array
    clearance: Array
    plot: Plot


@dataclass(frozen=True)
class Scene:
    """The vertices of a `flexure`'s placement go through its `Wave.bent` before they are posed."""

    parts: Mapping[str, Sequence[Piece]]
    mechanism: Mechanism
    marks: Sequence[Mark] = ()
    flexure: Flexure | None = None


@dataclass(frozen=True)
class Page:
    report: Report
    scene: Scene | None
    plots: Sequence[Plot]
    sections: Sequence[MeshSection] = ()
