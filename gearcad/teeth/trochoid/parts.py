"""The bodies of a disk and its ring, and drawings of the plain parts around them."""

from collections.abc import Mapping, Sequence

from gearcad.design.component import Component
from gearcad.design.drawings import center_mark
from gearcad.errors import RuleError
from gearcad.geometry.body import Body
from gearcad.geometry.outline import Outline
from gearcad.geometry.profile import Profile, straight_bands
from gearcad.results.documents import PROFILE, Drawing
from gearcad.teeth.trochoid.geometry.disk import Trochoid

# Parts that break other rules still have a solid, for --force and for the sweep.
_SHAPELESS = ("lobe_undercut", "wall", "root_land", "pin_seat", "bore", "hub")


class TrochoidPart(Component):
    """A part of a cycloid drive or a gerotor."""

    def require_shape(self) -> None:
        for finding in self.rules():
            if finding.severity == "error" and finding.rule in _SHAPELESS:
                raise RuleError(finding.rule, finding.message, finding.part)


def ring_body(exact: Trochoid, profile: Profile, rim_diameter: float, width: float) -> Body:
    rim = rim_diameter / 2
    teeth = straight_bands(profile, width, 0.0)
    return Body(exact.module, exact.pins, ((rim, 0.0), (rim, width), *teeth))


def round_drawing(diameter: float, holes: Mapping[str, Sequence[Outline]]) -> Drawing:
    """A round part seen along its axis, with these layers cut out of it."""
    layers = {PROFILE: [Outline.circle(diameter)], **holes, "CENTER": center_mark(diameter / 16)}
    return Drawing(layers, {PROFILE: 1} | dict.fromkeys(holes, -1))
