"""report.html: one file that opens offline."""

import base64
import gzip
import json
from functools import cache
from html import escape
from importlib.resources import files
from pathlib import Path

from gearcad.results.page import Page
from gearcad.results.report import Report
from gearcad.results.sheet import Sheet, sheets
from gearcad.writers.page_data import page_data
from gearcad.writers.text import one_line

# Nothing may be fetched, whatever a name in the design says.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data: blob:"
)


def asset(name: str) -> str:
    return (files("gearcad.writers") / "assets" / name).read_text(encoding="utf-8")


@cache
def packed_plotly() -> bytes:
    """Plotly's script from its package, gzipped to under a third."""
    return gzip.compress(
        (files("plotly") / "package_data" / "plotly.min.js").read_bytes(), 4, mtime=0
    )


def _text(value: str) -> str:
    return escape(one_line(value))


def verdict_html(report: Report) -> str:
    """The heading and the findings."""
    counts = {s: sum(f.severity == s for f in report.findings) for s in ("error", "warning")}
    tally = ", ".join(f"{n} {word}{'s' * (n > 1)}" for word, n in counts.items() if n)
    rows = "".join(
        f'<li class="{f.severity}"><b>{f.severity}</b> '
        f"<code>{_text(f.rule)}{_text(f', {f.part}') if f.part else ''}</code> "
        f"{_text(f.message)}</li>"
        for f in report.findings
    )
    state = "ok" if report.ok else "failed"
    return (
        f'<h1><span class="verdict {state}">{state.upper()}</span> {_text(report.name)} '
        f"<small>{_text(report.kind)}{f', {tally}' if tally else ''}</small></h1>"
        f'<ul class="findings">{rows}</ul>'
    )


def _table(sheet: Sheet) -> str:
    head = "".join(f"<th>{_text(column)}</th>" for column in ("", *sheet.columns, ""))
    rows = "".join(f"<tr>{''.join(f'<td>{_text(c)}</td>' for c in row)}</tr>" for row in sheet.rows)
    caption = f"<caption>{_text(sheet.title)}</caption>"
    return f"<table>{caption}<thead><tr>{head}</tr></thead>{rows}</table>"


def sheets_html(report: Report) -> str:
    return "".join(map(_table, sheets(report)))


def page_html(page: Page) -> str:
    data = json.dumps(page_data(page), separators=(",", ":")).replace("<", "\\u003c")
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{_text(page.report.name)} - gearcad</title>
<style>{asset("page.css")}</style>
</head>
<body>
<main>
<header id="verdict">{verdict_html(page.report)}</header>
<section id="viewer"></section>
<section id="sheets">{sheets_html(page.report)}</section>
<section id="plots"></section>
</main>
<script id="data" type="application/json">{data}</script>
<script id="plotly" type="application/gzip">{base64.b64encode(packed_plotly()).decode()}</script>
<script>{asset("view.js")}</script>
<script>{asset("report.js")}</script>
</body>
</html>
"""


def write_page(page: Page, path: Path) -> None:
    path.write_text(page_html(page), encoding="utf-8")


def framed(page: Page) -> str:
    """The page as a fragment that a notebook can show without its styles leaking out."""
    style = "width:100%;height:720px;border:0;background:white"
    source = escape(page_html(page))
    return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{source}"></iframe>'
