"""The path of a wire, a beam or a cutter beside a drawing's edges."""

from dataclasses import replace

import numpy as np
import shapely

from gearcad.geometry.offsets import offset
from gearcad.geometry.outline import Outline, as_rows
from gearcad.results.documents import Drawing
from gearcad.results.report import Finding


def with_kerf(drawing: Drawing, kerf: float, part: str) -> tuple[Drawing, list[Finding]]:
    """Adds layer KERF: the center of a cut `kerf` wide. Warns where the cut cannot follow."""
    if not kerf:
        return drawing, []
    if not drawing.cut_side:
        message = "this part is not cut from a flat outline, so it has no kerf path"
        return drawing, [Finding("kerf", "warning", part, message)]
    paths: list[Outline] = []
    findings = []
    for layer, side in drawing.cut_side.items():
        for outline in drawing.layers.get(layer, ()):
            tolerance = drawing.tolerance
            paths += offset(outline, side * kerf / 2, tolerance)
            left = _stock_left(outline, side * kerf / 2, tolerance)
            if left > 10 * tolerance:
                message = (
                    f"a cut {kerf:g} mm wide cannot enter every corner of layer {layer} and "
                    f"leaves up to {left:.3f} mm of stock; use a narrower cut or finish the corners"
                )
                findings.append(Finding("kerf", "warning", part, message, -left))
    return replace(drawing, layers={**drawing.layers, "KERF": paths}), findings


def _stock_left(outline: Outline, distance: float, tolerance: float) -> float:
    region = shapely.Polygon(as_rows(outline.flattened(tolerance)))
    path = region.buffer(distance, quad_segs=64).boundary
    if path.is_empty:
        return abs(distance)
    corners = shapely.get_coordinates(path)
    tree = shapely.STRtree(shapely.linestrings(np.stack([corners[:-1], corners[1:]], 1)))
    _, gaps = tree.query_nearest(shapely.points(region.exterior.coords), return_distance=True)
    return float(gaps.max() - abs(distance))
