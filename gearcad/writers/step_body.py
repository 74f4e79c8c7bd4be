"""A part's STEP file, by the quickest way that its body allows."""

from pathlib import Path

from gearcad import solids, writers
from gearcad.geometry.body import Body, Facets
from gearcad.solids.boundary import exact, shell_of
from gearcad.writers.step_shell import write_shell


def write_body(body: Body | Facets, name: str, path: Path) -> None:
    body = exact(body)
    if body.joined or body.cuts:
        # Only booleans need the kernel, which takes a second to load.
        writers.write_part(solids.build_shape(body), name, path)
    else:
        write_shell(shell_of(body), name, path)
