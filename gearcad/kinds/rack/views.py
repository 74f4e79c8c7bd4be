"""A rack's outline."""

from gearcad.geometry.arcs import ARC_TOLERANCE, fit_curves, joined
from gearcad.results.documents import PROFILE, Drawing
from gearcad.teeth.involute.rack import RackShape


def rack_drawing(shape: RackShape) -> Drawing:
    tolerance = ARC_TOLERANCE * shape.module
    pitch = fit_curves([curve for _, curve in shape.curves()], tolerance)
    teeth = [pitch.placed(offset=1j * number * shape.pitch) for number in range(shape.teeth)]
    outline = joined([*teeth, fit_curves(shape.back(), tolerance)], closed=True)
    return Drawing({PROFILE: [outline]}, {PROFILE: 1}, tolerance=tolerance)
