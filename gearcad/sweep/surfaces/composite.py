"""Bodies that one repeated pitch does not describe: sectors, and several rows in one piece."""

import numpy as np

from gearcad.geometry.body import Band, Body, Facets
from gearcad.geometry.numerics import Array
from gearcad.importing.recognize.teeth import Toothing
from gearcad.sweep.surfaces.exact import ExactSurface
from gearcad.sweep.surfaces.faceted import FacetSurface
from gearcad.sweep.surfaces.skin import plain_skin


def composite_surface(body: Body) -> FacetSurface:
    """Its pieces' curved triangles, side by side. Set screw holes count as solid."""
    skins = [ExactSurface(p).facets if p.bands else plain_skin(p) for p in body.pieces]
    starts = np.cumsum([0, *(len(skin.vertices) for skin in skins)])
    facets = Facets(
        np.concatenate([skin.vertices for skin in skins]),
        np.concatenate([skin.faces + start for skin, start in zip(skins, starts)]),
        max(skin.tolerance for skin in skins),
        np.concatenate([skin.bulges for skin in skins if skin.bulges is not None]),
        np.concatenate([skin.errors for skin in skins if skin.errors is not None]),
    )
    return FacetSurface(facets, [_row_of(p) for p in body.pieces if p.bands], body.module)


def _crest(band: Band, shares: Array) -> Array:
    """Points along the middle of the tip, or along the edge of a pointed tooth."""
    lines = [p.grid(np.array([0.5]), shares)[0] for p in band.patches if p.role == "tip"]
    edges = (patch.grid(np.ones(1), shares)[0] for patch in band.patches)
    return lines[0] if lines else max(edges, key=lambda edge: np.hypot(*edge[0, :2]))


def _row_of(body: Body) -> Toothing:
    """Of external teeth on a cylinder."""
    shares = np.linspace(0, 1, 9)
    x, y, z = np.concatenate([_crest(band, shares) for band in body.bands]).T
    root, tip = body.corner_at(body.bands[0], 0.5)[0], np.hypot(x, y).max()
    phases = np.interp(z[0] + shares * np.ptp(z), z, np.unwrap(np.arctan2(y, x)))
    middle, out = np.array([root + tip, z[0] + z[-1]]) / 2, np.array([1.0, 0.0])
    teeth = body.full_teeth or body.teeth
    return Toothing(teeth, body.teeth, middle, out, tip - root, float(np.ptp(z)), phases, True)
