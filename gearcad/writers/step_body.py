"""A part's STEP file, by the quickest way that its body allows."""

from pathlib import Path

from gearcad import solids, writers
from gearcad.geometry.body import Body, Facets
from gearcad.solids.boundary import exact, shell_of
from gearcad.writers.step_shell import write_shell
from gearcad.writers.step_text import StepPart


def write_body(body: Body | Facets, name: str, path: Path) -> StepPart:
    body = exact(body)
    if body.joined or body.cuts:
        # Only booleans need the kernel, which takes a second to load.
        return writers.write_part(solids.build_shape(body), name, path)
    return write_shell(shell_of(body), name, path)
