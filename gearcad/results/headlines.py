"""The few figures that an engineer looks at first, rounded as a drawing would round them."""

from collections import Counter
from dataclasses import replace
from math import ceil, floor, log10
from typing import Any

from gearcad.results.figures import Figure
from gearcad.results.report import Report
from gearcad.results.sheet import Sheet, as_text, sheets

_DECIMALS = {"mm": 3, "deg": 2, "modules": 3}
# Rows of each table, and columns of one.
_MOST_ROWS, _WIDEST = 10, 6


def rounded(value: Any, figure: Figure) -> str:
    if isinstance(value, list):
        between = " to " if figure.label.endswith(("bounds", "error")) else " / "
        if figure.label.endswith("bounds") and None not in value:
            # Rounded outward, so that they still hold.
            value = [floor(value[0] * 1e4) / 1e4, ceil(value[1] * 1e4) / 1e4]
            return between.join(map(as_text, value))
        return between.join(rounded(item, figure) for item in value)
    if not isinstance(value, float) or not value:
        return as_text(value)
    digits = 5 if figure.label == "ratio" else 3
    decimals = _DECIMALS.get(figure.unit, max(digits - 1 - floor(log10(abs(value))), 0))
    # A clearance of a few micrometers needs one digit more.
    decimals += figure.unit == "mm" and abs(value) < 0.1
    return as_text(float(round(value, min(decimals, 6 if figure.unit != "um" else 2))))


def headline_sheets(report: Report) -> list[Sheet]:
    """Of a sweep or of a run under load, what that found."""
    loaded = any("contact" in mesh for mesh in report.meshes)
    topic = "Sweep" if "verdict" in report.figures else "Under load" if loaded else None

    def wanted(figure: Figure, row: tuple[str, ...]) -> bool:
        empty = all(cell == "-" or (cell == "0" and figure.unit == "deg") for cell in row[1:-1])
        wordy = figure.topic != "Sweep" and sum(map(len, row[1:])) > 50
        asked = topic in (None, figure.topic) or figure.label == "ratio"
        return figure.headline and asked and not empty and not wordy

    found = (sheet.only(wanted) for sheet in sheets(report, _WIDEST, rounded))
    return [
        replace(sheet, rows=sheet.rows[:_MOST_ROWS], figures=sheet.figures[:_MOST_ROWS])
        for sheet in found
        if sheet.rows
    ]


def verdict_words(report: Report) -> str:
    """Such as "sweep: clear, 1 warning"."""
    counts = Counter(finding.severity for finding in report.findings)
    words = [f"sweep: {report.figures['verdict']}"] if "verdict" in report.figures else []
    tally = ((counts[severity], severity) for severity in ("error", "warning"))
    return ", ".join([*words, *(f"{n} {word}{'s' * (n > 1)}" for n, word in tally if n)])


def other_pairs_line(report: Report) -> str:
    """One line for the pairs of parts that should never touch; empty if there are none."""
    pairs = report.figures.get("other_pairs", [])
    tally = ", ".join(f"{n} {word}" for word, n in Counter(p["verdict"] for p in pairs).items())
    return f"Other pairs of parts: {tally}." if pairs else ""
