"""What a part gets from its keys alone, once its kind supplies an outline."""

import pytest

from gearcad.design.hubs import Tube
from gearcad.elements.blank.keys import SpurBlankKeys
from gearcad.elements.blank.part import Room, SeatedPart
from gearcad.errors import RuleError


class Pulley(SeatedPart):
    def room(self):
        return Room(root_radius=40, tooth_depth=2)

    def plain_body(self):
        return self.turned(1.0, 0, ((40.0, 0.0), (40.0, 6.0)))


def pulley(**keys):
    return Pulley("pulley", SpurBlankKeys(**keys))


def test_a_part_has_each_feature_that_its_keys_ask_for():
    part = pulley(bore=10, keyway=True, hub_diameter=24, hub_length=12, set_screws="M4", spokes=5)
    body, figures = part.body(), part.figures()
    assert (len(body.holes), len(body.cuts)) == (1 + 5, 1)
    assert max(z for _, z in body.outline) == 6 + 12
    assert (figures["keyway_width"], figures["spokes"], figures["set_screws"]) == (3, 5, 1)
    assert {"keyway", "spoke_width"} <= {finding.rule for finding in part.findings()}


def test_a_bore_beyond_the_room_leaves_no_body():
    part = pulley(bore=81, spokes=5)
    assert [(f.rule, f.severity) for f in part.findings()] == [("bore", "error")]
    with pytest.raises(RuleError, match="breaks into the root"):
        part.body()


@pytest.mark.parametrize(
    ("other", "depth"),
    [
        (Tube(23, 5), 2),
        (Tube(30j, 5), -5),
        (Tube(0, 5), -5),
        (Tube(7, 5), 2),
        (Tube(15, 5, bottom=3, top=9), 1),
        (Tube(15, 5, bottom=7, top=9), -3),
    ],
)
def test_tubes_part_the_shortest_way(other, depth):
    ring = Tube(0, outer=20, inner=10, bottom=0, top=4)
    assert ring.overlap(other) == other.overlap(ring) == depth
