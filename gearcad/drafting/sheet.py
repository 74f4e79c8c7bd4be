"""The whole sheet: border, views, data table, notes and title block."""

from collections.abc import Iterator, Mapping, Sequence

from gearcad.design.explain import suggestion
from gearcad.design.part import Part
from gearcad.design.solving import Solvable
from gearcad.design.title_block import TitleBlock
from gearcad.drafting import shapes
from gearcad.drafting.bar import BarViews
from gearcad.drafting.limits import limits_of, open_points
from gearcad.drafting.table import Row, blank_notes, shape_notes, table_of
from gearcad.drafting.views import Views
from gearcad.errors import bad_key
from gearcad.geometry.body import Body
from gearcad.results.prints import PAPER, Print, size_text
from gearcad.results.report import Figures, Finding, Report

# In mm of paper: the border, the right-hand column, the title block, and a line of notes.
_LOW, _HIGH = 20 + 10j, PAPER - (10 + 10j)
_COLUMN, _BLOCK, _LINE = 118.0, 45.0, 4.6


def print_of(
    design: Solvable, report: Report, part: Part, stem: str, position: int
) -> tuple[Print, list[Finding]]:
    """`stem` names the part's other files, and `position` counts the parts of a set from 1."""
    body, keys = part.shape, design.drawing
    if not isinstance(body, Body):
        raise bad_key("formats", f"{part.name} comes from a file and has no drawing; leave out pdf")
    gears = {name: report.parts.get(name, {}) for name in part.rows or (part.name,)}
    if rows := gears.get(part.name, {}).get("gears"):
        gears = {f"gear {number}": row for number, row in enumerate(rows, 1)}
    figures: Figures = {
        key: value for own in reversed(gears.values()) for key, value in own.items()
    }
    inches, diameter = keys.units == "in", 2 * shapes.outline_of(body, True)[:, 0].max()
    limits = limits_of(keys, figures, body.module, abs(diameter))
    for name, own in gears.items() if keys.runout else ():
        flanks = own.get("flank_tolerances")
        gears[name] = own | (
            {"flank_tolerances": flanks | {"runout": 1e3 * limits.runout}} if flanks else {}
        )
    notes = list(dict.fromkeys(note for own in gears.values() for note in blank_notes(own, inches)))
    notes += shape_notes(body, inches)
    if body.bands and not body.linear_pitch:
        notes.append(f"Runout of the teeth to A: {size_text(limits.runout, inches)}.")
    if "span" not in figures or body.full_teeth:
        notes.append(f"Surfaces without a dimension follow the model {stem}.step.")
    block = keys.of_part(part.name, position)
    notes += block.notes
    views = (
        BarViews(body, part.drawing())
        if body.linear_pitch
        else Views(body, figures, limits, inches)
    )
    low, high = _LOW + 1j * (_LINE * len(notes) + 3), _HIGH - _COLUMN
    sheet = Print(f"{design.title}: {part.name}", views.scale_for(high - low - 4), inches)
    views.draw(sheet, (low + high) / 2)
    sheet.box("FRAME", _LOW, _HIGH - _LOW)
    for number, note in enumerate(notes, 1):
        place = low + 4 - 1j * _LINE * (number - 0.5)
        sheet.fitted(f"{number}. {note}", place, high.real - low.real - 8)
    _table(sheet, table_of(gears, report, inches))
    scale = f"{sheet.scale:g}:1" if sheet.scale >= 1 else f"1:{1 / sheet.scale:g}"
    _title_block(
        sheet,
        [
            {
                "Material": block.material or figures.get("material", ""),
                "Treatment": block.treatment,
            },
            {
                "Tolerances": keys.general_tolerance,
                "Scale, units": f"{scale}, {keys.units}",
                "Projection": "third angle",
            },
            {"Owner": keys.company, "Drawn by": keys.author, "Date": keys.date},
            {"Title": sheet.title},
            {"Drawing number": block.number, "Revision": keys.revision},
        ],
    )
    return sheet, open_points(keys, figures, limits, part.name)


def block_findings(
    keys: TitleBlock, parts: Mapping[str, Part], report: Report
) -> Iterator[Finding]:
    """Whether the title blocks of a set order what was designed."""
    names = [own.name for own in keys.parts]
    for number, name in enumerate(names):
        if name not in parts:
            message = f"no part is called {name!r}; {suggestion(name, parts)}"
            raise bad_key(f"drawing.parts.{number}.name", message)
        if name in names[:number]:
            raise bad_key(f"drawing.parts.{number}.name", f"{name!r} is given twice; keep one")
    apart = {own.name for own in keys.parts if own.material or not keys.material}
    materials = {
        row: rated
        for name, part in parts.items()
        for row in part.rows or (name,)
        if name not in apart and (rated := _rated_as(report.parts.get(row, {})))
    }
    if (shared := keys.material or keys.treatment) and len(set(materials.values())) > 1:
        listed = ", ".join(f"{name} is {material}" for name, material in materials.items())
        message = (
            f"each drawing says {shared!r}, but {listed}; give each its own in [[drawing.parts]]"
        )
        yield Finding("drawing", "warning", None, message)


def _rated_as(figures: Figures) -> str:
    hardness = f" at {figures['hardness']:g} HB" if "hardness" in figures else ""
    return figures.get("material", "") + hardness


def _table(sheet: Print, rows: Sequence[Row]) -> None:
    height = min(5.5, (_HIGH.imag - _LOW.imag - _BLOCK - 4) / max(len(rows), 1))
    for number, (label, *values) in enumerate(rows, 1):
        corner = _HIGH - _COLUMN - 1j * height * number
        first = 58.0 if len(values) == 1 else 46.0
        for text, width in (
            (label, first),
            *((v, (_COLUMN - first) / len(values)) for v in values),
        ):
            sheet.box("THIN", corner, complex(width, height))
            sheet.fitted(text, corner + 1.5 + 0.5j * height, width - 3, min(2.3, height / 2))
            corner += width


def _title_block(sheet: Print, rows: Sequence[dict[str, str]]) -> None:
    corner, height = complex(_HIGH.real - _COLUMN, _LOW.imag), _BLOCK / len(rows)
    sheet.box("FRAME", corner, complex(_COLUMN, _BLOCK))
    for level, row in enumerate(reversed(rows)):
        width = _COLUMN / len(row)
        for number, (caption, text) in enumerate(row.items()):
            cell = corner + complex(width * number, height * level)
            sheet.box("THIN", cell, complex(width, height))
            sheet.fitted(caption, cell + 1 + 1j * (height - 1.6), width, 1.4)
            sheet.fitted(text, cell + 1.5 + 3j, width - 3, 3.2 if len(row) == 1 else 2.5)
