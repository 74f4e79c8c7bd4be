"""The solids of some files, and the gears on each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gearcad import limits
from gearcad.errors import InputError
from gearcad.geometry.body import Facets
from gearcad.geometry.numerics import Array, length
from gearcad.geometry.transforms import inverse, moved
from gearcad.importing.models import Model, Models
from gearcad.importing.recognize.axes import FoundGear, find_gears
from gearcad.importing.recognize.sizes import gear_figures
from gearcad.importing.recognize.teeth import row_gap
from gearcad.importing.recognize.worms import is_cylindrical
from gearcad.meshes.formats import is_step, states_units
from gearcad.meshes.mending import joined, not_watertight
from gearcad.results.progress import Progress
from gearcad.results.report import Figures, Finding

# With more bodies than this, a mesh file may be one gear drawn a tooth at a time.
_MANY_BODIES = 8


@dataclass(frozen=True, eq=False)
class Piece:
    """One solid. `solid` picks it from its file, unless it is the whole file.

    `stated_axes` are the directions of the cylinders that its file states.
    """

    name: str
    path: Path
    solid: str | None
    facets: Facets
    gears: Sequence[FoundGear]
    mended: Sequence[str] = ()
    stated_axes: Sequence[Array] = ()

    def figures(self) -> Figures:
        place = {"file": self.path.name} | ({"solid": self.solid} if self.solid else {})
        return place | {"gears": [gear_figures(self.facets, gear) for gear in self.gears]}


def pieces_of(
    paths: Sequence[Path], models: Models, units: str, loose: bool, progress: Progress
) -> list[Piece]:
    read = []
    for path in paths:
        progress(f"Reading {path.name}", 0.0)
        read.append(models(path, units))
    pieces, total = list[Piece](), sum(len(model.solids) for model in read)
    for model in read:
        if whole := _as_one_gear(model):
            pieces.append(whole)
            continue
        if len(pieces) + len(model.solids) > limits.MAX_PARTS:
            message = f"it brings more than {limits.MAX_PARTS} solids; export fewer"
            raise InputError(message, source=str(model.path))
        for number, solid in enumerate(model.solids):
            several = len(model.solids) > 1
            name = solid.name or model.path.stem + f"_{number + 1}" * several
            progress(f"Looking for gears on {name}", len(pieces) / total)
            facets, mended = solid.facets(None)
            choice = f"#{number + 1}" if several else None
            gears = find_gears(facets, axes := solid.axes())
            pieces.append(
                Piece(name[:180], model.path, choice, facets, gears, mended, list(axes[:, 3:6]))
            )
    return _named_apart([_with_true_gears(piece, pieces, loose) for piece in pieces])


def _with_true_gears(piece: Piece, pieces: list[Piece], loose: bool) -> Piece:
    """Shallow or steep teeth count where they mesh, or in `loose` files that are meant to."""

    def meshes(gear: FoundGear) -> bool:
        for mate in (mate for other in pieces if other is not piece for mate in other.gears):
            across = inverse(mate.frame) @ gear.frame
            apart = mate.section(gear.origin[None])[0, 0] > gear.row.module or mate.row.linear
            if apart and gear.row.fits(mate.row) and row_gap(gear.row, mate.row, across)[0] < 0:
                return True
        return False

    gears = [gear for gear in piece.gears if gear.row.sure or meshes(gear)]
    return replace(piece, gears=gears or piece.gears[:loose])


def _as_one_gear(model: Model) -> Piece | None:
    """Some programs leave each tooth a body of its own."""
    if is_step(model.path) or len(model.solids) < _MANY_BODIES:
        return None
    bodies = [solid.facets(None) for solid in model.solids]
    count, alike = Counter(len(facets.faces) for facets, _ in bodies).most_common(1)[0]
    if alike < 0.8 * len(bodies) or count > 1500:
        return None
    facets = joined([facets for facets, _ in bodies])
    gears = find_gears(facets)
    if not any(gear.row.present == alike for gear in gears):
        return None
    return Piece(model.path.stem, model.path, None, facets, gears, bodies[0][1])


def _named_apart(pieces: list[Piece]) -> list[Piece]:
    counts, taken = Counter(piece.name for piece in pieces), {piece.name for piece in pieces}
    stems = Counter(piece.path.stem for piece in pieces)
    named = []
    for piece in pieces:
        if counts[name := piece.name] > 1:
            options = [piece.path.stem] * (stems[piece.path.stem] == 1)
            options += [f"{name}_{k + 1}" for k in range(2 * len(pieces))]
            taken.add(name := next(option for option in options if option not in taken))
        named.append(replace(piece, name=name))
    return named


def file_findings(piece: Piece, units_given: bool) -> Iterator[Finding]:
    """What was mended, and whether the size suggests another unit. Refuses a hole in the teeth."""
    facets = piece.facets
    if facets.errors is not None:
        patches = facets.vertices[facets.faces[facets.errors > facets.tolerance]].reshape(-1, 3)
        if any(
            (gear.row.gap_to(gear.section(patches)) < gear.row.module / 20).any()
            for gear in piece.gears
        ):
            message = f"{piece.name}: {not_watertight('it has a hole in its teeth')}"
            raise InputError(message, source=str(piece.path))
    if piece.mended:
        yield Finding("mended", "note", piece.name, "; ".join(piece.mended))
    if units_given or states_units(piece.path) or not piece.gears:
        return
    module, size = piece.gears[0].row.module, float(length(np.ptp(facets.vertices, axis=0)))
    if module < 0.13 or (module < 0.26 and size < 6):
        unit, scale = ("m", 1e3) if module < 0.008 else ("in", 25.4)
        message = (
            f"read as millimeters, its module is only {module:.3g}; in the unit {unit} it would be "
            f"{module * scale:.3g} mm. Give units to settle it"
        )
        yield Finding("units", "warning", piece.name, message)


def doubtful_axes(pieces: Sequence[Piece]) -> Iterator[str]:
    for piece in pieces:
        worms = (gear for gear in piece.gears if gear.row.thread)
        if not all(
            is_cylindrical(moved(inverse(worm.frame), piece.facets.vertices), worm.row)
            for worm in worms
        ):
            yield (
                f"the tips of {piece.name} lie on no cylinder (a globoid worm?), so its "
                "axis is a guess; check its origin and axis in a design from `inspect --design`"
            )


def left_out_findings(models: Sequence[Model]) -> Iterator[Finding]:
    for model in dict.fromkeys(model for model in models if model.left_out):
        message = (
            f"{model.left_out} faces of {model.path.name} belong to no solid and are left out; "
            "export them as solids, or list the parts in a design, each with its solid"
        )
        yield Finding("left_out", "error", None, message)
