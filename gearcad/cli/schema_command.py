"""`gearcad schema`."""

from typing import Annotated

import typer

from gearcad.inputs.report_schema import report_schema
from gearcad.inputs.schema import design_schema
from gearcad.workflows.optimize.figures import STUDY
from gearcad.writers.documents import json_text


def schema(
    report: Annotated[bool, typer.Option("--report", help="That of report.json instead.")] = False,
) -> None:
    """Print the JSON Schema of design files, for editors."""
    typer.echo(json_text(report_schema({"study": STUDY}) if report else design_schema()), nl=False)
