"""`gearcad batch`."""

import sys
from typing import Annotated, cast

import typer

from gearcad import cli
from gearcad.cli.options import (
    AllowedOverlap,
    AsJson,
    Encoding,
    Formats,
    MinClearance,
    Output,
    Overrides,
    Steps,
    Tolerance,
    words,
)
from gearcad.cli.terminal import progress_bar
from gearcad.errors import bad_key
from gearcad.inputs.files import parse_overrides
from gearcad.results.report import Figures
from gearcad.workflows.batch.jobs import parse_range
from gearcad.workflows.batch.run import BatchResult, run_batch
from gearcad.workflows.batch.task import Action
from gearcad.writers.documents import json_text
from gearcad.writers.text import one_line

_MOST_SHOWN = 20


def batch(
    table: Annotated[
        str, typer.Argument(help="A CSV or XLSX table, a folder of designs, or one design to vary.")
    ],
    output: Output = None,
    run: Annotated[str, typer.Option(metavar="ACTION", help="check, sweep or build.")] = "check",
    base: Annotated[
        str | None, typer.Option(metavar="DESIGN", help="The design that the table's rows change.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=RANGE", help="START:STOP:STEP or A,B,C. Several are combined."),
    ] = None,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Default: all cores.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="For one design.")] = 900.0,
    formats: Formats = "step,stl,dxf",
    tolerance: Tolerance = None,
    steps: Steps = None,
    min_clearance: MinClearance = None,
    allowed_overlap: AllowedOverlap = None,
    report: Annotated[
        bool, typer.Option(help="Write a report.html for each sweep or build.")
    ] = False,
    overrides: Overrides = None,
    as_json: AsJson = False,
    encoding: Encoding = None,
) -> None:
    """Check, sweep or build many designs. A rerun does only what is missing or changed."""
    ranges = [parse_range(text) for text in vary or ()]
    if len(dict(ranges)) < len(ranges):
        raise bad_key("--vary", "a key is varied twice; list its values once, as KEY=A,B,C")
    with progress_bar() as progress:
        result = run_batch(
            table,
            output,
            cast(Action, run.lower()),
            base=base,
            vary=dict(ranges),
            overrides=parse_overrides(overrides or ()),
            formats=words(formats),
            tolerance=tolerance,
            steps=steps,
            min_clearance=min_clearance,
            allowed_overlap=allowed_overlap,
            html=report,
            workers=workers,
            scheduler=scheduler,
            timeout=timeout,
            encoding=encoding,
            progress=progress,
        )
    for note in result.notes:
        typer.echo(f"note: {one_line(note)}", err=True)
    if as_json:
        sys.stdout.write(json_text(result.to_dict()))
    else:
        _print(result)
    raise typer.Exit(0 if result.ok else 1)


def _state(row: Figures) -> str:
    return row["status"] if row["verdict"] in (None, "clear") else row["verdict"]


def _print(result: BatchResult) -> None:
    faulty = [row for row in result.rows if row["status"] != "ok"]
    if faulty:
        shown = faulty[:_MOST_SHOWN]
        rows = [(r["source"], r["name"], _state(r), " | ".join(r["messages"])) for r in shown]
        title = "Faults" if shown == faulty else f"The first {len(shown)} of {len(faulty)} faults"
        cli.print_table(title, ["source", "name", "status", "why"], rows, "llll")
    tally = ", ".join(f"{count} {status}" for status, count in result.counts.items())
    reused = sum(row["reused"] for row in result.rows)
    typer.echo(f"Wrote {result.folder}: summary.csv, summary.json, junit.xml")
    typer.echo(f"{tally}{f' ({reused} kept from an earlier run)' if reused else ''}")
