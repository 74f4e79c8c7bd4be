"""A body as a solid of OpenCascade, which is CadQuery's kernel."""

from gearcad.solids.kernel import Native  # isort: skip
from gearcad.geometry.body import Body, Facets
from gearcad.solids.booleans import drilled, fused
from gearcad.solids.boundary import exact, shell_of
from gearcad.solids.native import native_solid


def build_shape(body: Body | Facets) -> Native:
    body = exact(body)
    pieces = [native_solid(shell_of(piece)) for piece in body.pieces]
    solid = fused(pieces) if body.joined else pieces[0]
    return drilled(solid, body.cuts) if body.cuts else solid
