"""Writes the generated parts of the manual: `python docs/generate.py`."""

import ast
import json
import textwrap
import tomllib
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel

from gearcad.design.explain import fields_of, tables_in
from gearcad.elements.cylindrical.keys import GearKeys
from gearcad.inputs.report_schema import catalogs, report_schema
from gearcad.inputs.schema import design_schema, table_schema
from gearcad.kinds import KINDS, design_class
from gearcad.results.figures import SCOPES, FigureSet
from gearcad.workflows.optimize import Study
from gearcad.workflows.optimize.figures import STUDY
from gearcad.writers.documents import json_text

DOCS = Path(__file__).parent
_SIGNS = {"minimum": ">=", "exclusiveMinimum": ">", "maximum": "<=", "exclusiveMaximum": "<"}
# In pixels: the picture of the layers, its gaps, and the mean width of a letter.
_WIDTH, _GAP, _LETTER = 900, 6, 6.9


def _short(value: Any) -> str:
    if isinstance(value, list) and len(value) > 12:
        return f"[{value[0]:g}, {value[1]:g}, ..., {value[-1]:g}]"
    return json.dumps(value)


def _row(name: str, item: dict[str, Any], table: type[BaseModel] | None, required: bool) -> str:
    values = [f"{sign} {item[bound]:g}" for bound, sign in _SIGNS.items() if bound in item]
    values += [
        f"`{choice}`" for choice in item.get("enum", [item["const"]] if "const" in item else [])
    ]
    if table:
        several = item.get("type") in ("array", "object")
        values = [
            f"{'tables' if several else 'table'}: [{table.__name__}](#{table.__name__.lower()})"
        ]
    default = (
        "required" if required else f"`{_short(item['default'])}`" if "default" in item else ""
    )
    cells = (
        f"`{name}`",
        item.get("unit", ""),
        default,
        ", ".join(values),
        item.get("description", ""),
    )
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _sections() -> Iterator[str]:
    waiting: list[type[BaseModel]] = [*map(design_class, KINDS), Study]
    done = set()
    while waiting:
        model = waiting.pop(0)
        if model in done:
            continue
        done.add(model)
        schema, fields = table_schema(model), fields_of(model)
        yield f"\n## {model.__name__}\n\n{' '.join((model.__doc__ or '').split())}\n"
        if issubclass(model, GearKeys) and model is not GearKeys:
            yield "It takes all of [GearKeys](#gearkeys), and:\n"
            fields = {
                name: field for name, field in fields.items() if name not in GearKeys.model_fields
            }
        yield "| key | unit | default | values | meaning |\n|---|---|---|---|---|"
        for name, field in fields.items():
            table = next(tables_in(field.annotation), None)
            waiting += [table] if table else []
            yield _row(name, schema["properties"][name], table, name in schema.get("required", ()))


def _figure_sections() -> Iterator[str]:
    users: dict[type[FigureSet], dict[str, None]] = {}

    def add(own: type[FigureSet], kind: str) -> None:
        for each in reversed(own.__mro__):
            if getattr(each, "declared", None):
                users.setdefault(each, {})[kind] = None
        for table in filter(None, (figure.table for figure in own.declared.values())):
            add(table, kind)

    every = catalogs() | {"study": STUDY}
    for kind, catalog in every.items():
        for own in (own for scope in SCOPES for own in getattr(catalog, scope)):
            add(own, kind)
    for own, kinds in users.items():
        if not (names := own.__annotations__):
            continue
        bases = [f"[{b.__name__}](#{b.__name__.lower()})" for b in own.__bases__ if b in users]
        where = "any kind" if len(kinds) >= len(KINDS) + 1 else ", ".join(f"`{k}`" for k in kinds)
        more = f" With those of {' and '.join(bases)}." * bool(bases)
        yield f"\n## {own.__name__}\n\nIn reports of {where}.{more}\n"
        yield "| figure | unit | meaning |\n|---|---|---|"
        for name, figure in ((name, own.declared[name]) for name in names):
            table = figure.table
            link = f" See [{table.__name__}](#{table.__name__.lower()})." if table else ""
            shown = f"**`{name}`**" if figure.headline else f"`{name}`"
            yield f"| {shown} | {figure.unit} | {figure.meaning}{link} |"


def _contents() -> Iterator[str]:
    yield "# The gearcad manual\n\n![Some of the kinds that gearcad makes](images/gallery.png)"
    for section in yaml.safe_load((DOCS.parent / "mkdocs.yml").read_text())["nav"][1:]:
        ((heading, pages),) = section.items()
        yield f"\n## {heading}\n"
        yield from (f"- [{title}]({file})" for page in pages for title, file in page.items())


def _job(name: str) -> str:
    """The first sentence of a package's or a module's docstring."""
    path = DOCS.parent / "gearcad" / name
    source = (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_text("utf-8")
    return (
        " ".join((ast.get_docstring(ast.parse(source)) or "").split())
        .partition(". ")[0]
        .rstrip(".")
    )


def _layers() -> str:
    """Drawn from the import contract, so that the picture cannot differ from the code."""
    contracts = tomllib.loads((DOCS.parent / "pyproject.toml").read_text())["tool"]["importlinter"][
        "contracts"
    ]
    layers = [layer.split(" | ") for layer in contracts[0]["layers"]]
    shapes, top = [], _GAP
    for names in layers:
        width = (_WIDTH - _GAP) / len(names) - _GAP
        jobs = [textwrap.wrap(_job(name), int((width - 110) / _LETTER)) for name in names]
        height = 14 + 15 * max(map(len, jobs))
        for number, (name, lines) in enumerate(zip(names, jobs)):
            x = _GAP + number * (width + _GAP)
            size = f'width="{width:.0f}" height="{height}"'
            shapes.append(f'<rect x="{x:.0f}" y="{top}" {size} rx="4" fill="#e8eff7"/>')
            shapes.append(f'<text x="{x + 8:.0f}" y="{top + 19}" font-weight="bold">{name}</text>')
            shapes += (
                f'<text x="{x + 98:.0f}" y="{top + 19 + 15 * k}">{escape(line)}</text>'
                for k, line in enumerate(lines)
            )
        top += height + _GAP
    head = f'viewBox="0 0 {_WIDTH} {top}" font-family="sans-serif" font-size="13" fill="#1d2329"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {head}>', *shapes, "</svg>\n"])


def texts() -> dict[str, str]:
    """Each generated text file of the manual, by its name."""
    head = (
        "# Design file reference\n\nGenerated from the schema by `make docs`. "
        "Each kind comes first, then the tables inside them.\n"
        "[Design files](design-files.md) explains how keys are written."
    )
    figures = (
        "# Report reference\n\nEvery figure of `report.json`, generated by `make docs`. Those in "
        "bold are headlines.\n[report.schema.json](report.schema.json), which "
        "`gearcad schema --report` prints, says where each one stands."
    )
    return {
        "index.md": "\n".join(_contents()) + "\n",
        "figures.md": "\n".join([figures, *_figure_sections()]) + "\n",
        "report.schema.json": json_text(report_schema({"study": STUDY})),
        "images/layers.svg": _layers(),
        "reference.md": "\n".join([head, *_sections()]) + "\n",
        "design.schema.json": json_text(design_schema()),
    }


if __name__ == "__main__":
    for file_name, text in texts().items():
        (DOCS / file_name).write_text(text, encoding="utf-8")
