"""A body's faces, edges and vertices, made without the CAD kernel."""

from gearcad.errors import bad_key
from gearcad.geometry.body import Band, Body, Facets
from gearcad.solids.blank import Blank
from gearcad.solids.teeth import Rim, Teeth
from gearcad.solids.topology import Shell

# Splines follow the exact surface to this many modules, and to 0.1 um at the most.
FIT_TOLERANCE = 1e-5


def exact(body: Body | Facets) -> Body:
    if isinstance(body, Facets):
        raise bad_key("formats", "a part read from a file has no exact solid; leave out step")
    return body


def shell_of(body: Body) -> Shell:
    """Without its joined bodies and its cuts."""
    tolerance = min(FIT_TOLERANCE * body.module, 1e-4)
    shell = Shell(max(3 * tolerance, 1e-7))
    teeth = Teeth(body, shell, tolerance)
    rims: dict[Band, tuple[Rim, Rim]] = {}
    for run in body.runs():
        previous = None
        for band in run:
            rims[band] = teeth.add(band, previous)
            previous = rims[band][1]
    Blank(body, shell, rims).close()
    return shell
