"""Internal gears against published tables, each reproduced through whole designs."""

import pytest
from support import rules

from gearcad import Gear, Pair

# Table 1 of the paper on internal and planetary gears, credited to Dudley: pinion teeth and
# addendum; least ring for axial and for radial assembly; the ring's addendum at the least ratio
# and at 2, 4 and 8. Two misprints are mended: 0.898 (19 teeth) is printed 0.808, and 1.27
# (24 teeth) is printed 1.07.
DUDLEY = [
    (12, 1.35, 19, 26, 0.472, 0.510, 0.582, 0.616),
    (12, 1.51, 19, 26, 0.390, 0.412, 0.451, 0.471),
    (13, 1.29, 20, 27, 0.507, 0.556, 0.635, 0.673),
    (13, 1.47, 20, 27, 0.419, 0.445, 0.488, 0.509),
    (14, 1.23, 21, 28, 0.543, 0.601, 0.688, 0.729),
    (14, 1.43, 21, 28, 0.447, 0.479, 0.525, 0.548),
    (15, 1.18, 22, 30, 0.574, 0.642, 0.733, 0.777),
    (15, 1.40, 22, 30, 0.470, 0.506, 0.554, 0.577),
    (16, 1.12, 23, 32, 0.608, 0.688, 0.786, 0.834),
    (16, 1.38, 23, 32, 0.487, 0.526, 0.574, 0.597),
    (17, 1.06, 24, 33, 0.642, 0.734, 0.839, 0.890),
    (17, 1.36, 24, 33, 0.505, 0.546, 0.594, 0.617),
    (18, 1.00, 25, 34, 0.676, 0.779, 0.892, 0.947),
    (18, 1.35, 25, 34, 0.516, 0.558, 0.605, 0.628),
    (19, 1.00, 27, 35, 0.702, 0.792, 0.898, 0.950),
    (19, 1.33, 27, 35, 0.539, 0.578, 0.625, 0.648),
    (20, 1.00, 28, 36, 0.713, 0.802, 0.903, 0.952),
    (20, 1.32, 28, 36, 0.550, 0.590, 0.636, 0.658),
    (22, 1.00, 30, 39, 0.733, 0.821, 0.912, 0.957),
    (22, 1.29, 30, 39, 0.577, 0.621, 0.666, 0.688),
    (24, 1.00, 32, 41, 0.750, 0.836, 0.920, 0.960),
    (24, 1.27, 32, 41, 0.599, 0.644, 0.687, 0.709),
    (26, 1.00, 34, 43, 0.766, 0.849, 0.926, 0.963),
    (26, 1.25, 34, 43, 0.620, 0.666, 0.709, 0.729),
    (30, 1.00, 38, 47, 0.792, 0.870, 0.936, 0.968),
    (30, 1.22, 38, 47, 0.654, 0.702, 0.741, 0.761),
    (40, 1.00, 48, 57, 0.836, 0.903, 0.952, 0.976),
    (40, 1.17, 48, 57, 0.718, 0.764, 0.797, 0.814),
]
# Its table 2, which is SDP/SI's table 5-3a: cutter teeth, and the least ring that it can cut.
CUTTERS = {
    15: 34, 16: 34, 17: 35, 18: 36, 19: 37, 20: 38, 21: 39, 22: 40, 24: 42, 25: 43, 27: 45,
    28: 46, 30: 48, 31: 49, 32: 50, 33: 51, 34: 52, 35: 53, 38: 56, 40: 58, 42: 60, 44: 62,
    48: 66, 50: 68, 56: 74, 60: 78, 64: 82, 66: 84, 80: 98, 96: 114, 100: 118,
}  # fmt: skip
# KHK's catalog: ring teeth; least pinion (involute); largest pinion (trochoid, trimming).
KHK = [
    (60, 21, 51, 43), (80, 20, 72, 64), (100, 19, 92, 84),
    (120, 19, 112, 104), (160, 19, 152, 144), (200, 18, 192, 184),
]  # fmt: skip


def check(pinion, ring, shift=0.0, **wheel):
    first = {"teeth": pinion, "shift": shift}
    second = {"teeth": ring, "internal": True, "shift": -shift, **wheel}
    return Pair(module=1, face_width=5, pinion=first, wheel=second).check()


@pytest.mark.parametrize("row", DUDLEY, ids=lambda row: f"{row[0]}-{row[1]}")
def test_default_addendum_is_dudleys(row):
    teeth, addendum, axial, radial, *printed = row
    for ring, height in zip((axial, 2 * teeth, 4 * teeth, 8 * teeth), printed, strict=True):
        report = check(teeth, ring, addendum - 1)
        wheel = report.parts["wheel"]
        assert (ring - wheel["tip_diameter"]) / 2 == pytest.approx(height, abs=1e-3)
        assert "tip_shortened" in rules(report, "note")
        assert report.ok
        assert "fillet_interference" not in rules(report)
    assert check(teeth, radial, addendum - 1).meshes[0]["assembly"] == "radial or axial"


@pytest.mark.parametrize(("cutter", "least"), CUTTERS.items())
def test_least_ring_for_a_cutter(cutter, least):
    def found(teeth):
        ring = Gear(module=1, face_width=5, teeth=teeth, internal=True, addendum=1)
        return ring.changed({"cutter_teeth": cutter, "cutter_shift": 0}).check()

    assert found(least).ok
    reason = "involute_interference" if cutter == 15 else "cutter_trimming_interference"
    assert reason in rules(found(least - 1), "error")
    assert ("cutter_involute_interference" in rules(found(least))) == (cutter <= 22)


@pytest.mark.parametrize(("ring", "involute", "trochoid", "trimming"), KHK)
def test_khk_catalog_limits(ring, involute, trochoid, trimming):
    for rule, last, beyond in (
        ("involute_interference", involute, involute - 1),
        ("trochoid_interference", trochoid, trochoid + 1),
        ("trimming_interference", trimming, trimming + 1),
    ):
        assert rule not in rules(check(last, ring, addendum=1))
        assert rule in rules(check(beyond, ring, addendum=1))


def test_khk_table_4_6():
    design = Pair(module=3, face_width=20, pinion={"teeth": 16},
                  wheel={"teeth": 24, "internal": True, "shift": -0.5, "addendum": 1})  # fmt: skip
    report = design.check()
    (mesh,), wheel = report.meshes, report.parts["wheel"]
    assert mesh["center_distance"] == pytest.approx(13.1683, abs=1e-4)
    assert mesh["working_pressure_angle"] == pytest.approx(31.0937, abs=1e-4)
    assert mesh["working_diameter"] == pytest.approx([52.673, 79.010], abs=1e-3)
    assert (wheel["tip_diameter"], wheel["root_diameter"]) == pytest.approx((69, 82.5))


@pytest.mark.parametrize(
    ("teeth", "shift", "angle", "distance", "contact"),
    [
        (49, 1.0, 61.0605, 0.971, 1.105), (48, 0.6, 46.0324, 1.354, 1.512),
        (47, 0.4, 37.4155, 1.775, 1.726), (46, 0.3, 32.4521, 2.227, 1.835),
        (45, 0.2, 28.2019, 2.666, 1.933), (44, 0.11, 24.5356, 3.099, 2.014),
        (43, 0.06, 22.3755, 3.557, 2.053), (42, 0.01, 20.3854, 4.010, 2.088),
    ],
)  # fmt: skip
def test_small_differences_of_sdp_table_5_4(teeth, shift, angle, distance, contact):
    ring = {"teeth": 50, "internal": True, "shift": -shift, "addendum": 1}
    report = Pair(module=1, face_width=5, pinion={"teeth": teeth}, wheel=ring).check()
    (mesh,) = report.meshes
    assert mesh["working_pressure_angle"] == pytest.approx(angle, abs=1e-4)
    assert mesh["center_distance"] == pytest.approx(distance, abs=1e-3)
    assert mesh["tip_to_tip_contact_ratio"] == pytest.approx(contact, abs=1e-3)
    assert (report.ok, mesh["assembly"]) == (True, "axial only")


def test_ring_measurements_of_the_nrel_gearbox():
    """KISSsoft's report on stage 2 of NREL's 5 MW gearbox, at no thinning and at 0.32 mm."""
    ring = Gear(module=21, face_width=550, teeth=93, shift=0.1171, internal=True, root_radius=0.3,
                cutter_teeth=30, cutter_shift=0, span_teeth=11, ball_diameter=35)  # fmt: skip
    for thinning, span, balls in ((0, 676.615, 1900.511), (0.32, 676.916, 1901.454)):
        figures = ring.changed({"thinning": thinning}).check().parts["gear"]
        assert figures["span"] == pytest.approx(span, abs=2e-3)
        assert figures["size_between_balls"] == pytest.approx(balls, abs=5e-3)
        assert figures["tip_diameter"] == pytest.approx(1906.081, abs=2e-3)
        assert figures["root_diameter"] == pytest.approx(2000.581, abs=2e-3)
        assert figures["form_diameter"] == pytest.approx(1987.879, abs=2e-3)
    assert ring.check().parts["gear"]["tip_land"] == pytest.approx(18.937, abs=1e-3)
