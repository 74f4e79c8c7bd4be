"""Gear trains: ratios, layout, phase, loads and rules."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import all_keys, assert_sound, fingerprint, posed_manifolds, rules

import gearcad
from gearcad import InputError, Pair, Train
from gearcad.elements.cylindrical.keys import GearKeys, ShareKeys
from gearcad.kinds.train.keys import Stage, TrainGear


def train(**keys):
    stages = [
        {"gears": [{"teeth": 20}, {"teeth": 25}, {"teeth": 40}]},
        {"gears": [{"teeth": 18}, {"teeth": 45}]},
    ]
    return Train(module=1, face_width=4, stages=stages).changed(keys.pop("changes", {}) | keys)


def test_ratio_and_layout():
    design = train(changes={"stages.0.gears.1.angle": 90, "stages.1.gears.1.angle": -90})
    report = design.check()
    assert report.figures["ratio"] == pytest.approx(-5)
    assert [mesh["parts"] for mesh in report.meshes] == [
        ["pinion_1", "idler_1"], ["idler_1", "wheel_1"], ["pinion_2", "wheel_2"],
    ]  # fmt: skip
    origins = [placement.origin for placement in design.mechanism.placements]
    expected = [[0, 0, 0], [0, 22.5, 0], [32.5, 22.5, 0], [32.5, 22.5, 6], [32.5, -9, 6]]
    assert np.array(origins) == pytest.approx(np.array(expected))
    assert not rules(report)


@settings(max_examples=12)
@given(
    angles=st.tuples(st.floats(-180, 180), st.floats(-70, 70), st.floats(-180, 180)),
    helix=st.sampled_from([0, 20, -15]),
    ring=st.booleans(),
    idler=st.integers(18, 27),
    time=st.floats(0, 20),
)
def test_every_mesh_is_in_phase(angles, helix, ring, idler, time):
    changes = {
        "stages.0.gears.1": {"teeth": idler, "angle": angles[0], "face_width": 3, "shift": 0.2},
        "stages.0.gears.2.angle": angles[0] + angles[1],
        "stages.1.gears.1": {"teeth": 45, "angle": angles[2], "internal": ring},
    }
    design = train(changes=changes, helix_angle=helix, backlash=0.1, face_width=2)
    report = design.check()
    assume(report.ok)
    bodies = posed_manifolds(design, time, 1e-3)
    for mesh in report.meshes:
        first, second = (bodies[name] for name in mesh["parts"])
        slant = [mesh["working_pressure_angle"], report.parts["wheel_1"].get("base_helix_angle", 0)]
        assert first.min_gap(second, 0.2) == pytest.approx(
            0.05 * np.cos(np.radians(slant)).prod(), abs=2e-3
        )
    step = design.mechanism["wheel_2"].origin - design.mechanism["pinion_2"].origin
    assert complex(*step[:2]) / np.exp(1j * np.radians(angles[2])) == pytest.approx(
        report.meshes[2]["center_distance"]
    )


def test_a_later_stage_is_rated_as_the_pair_that_it_is():
    design = train(load={"torque": 2, "speed": 3000}, helix_angle=10)
    alone = Pair(
        module=1, face_width=4, helix_angle=10, pinion={"teeth": 18}, wheel={"teeth": 45},
        load={"torque": 4, "speed": 1500},
    ).check().meshes[0]  # fmt: skip
    report = design.check()
    for name in ("tangential_force", "contact_safety", "bending_safety"):
        assert report.meshes[2][name] == pytest.approx(alone[name])
    assert [shaft["torque"] for shaft in report.figures["shafts"]] == pytest.approx([2, 0, 4, 10])
    assert report.meshes[0]["tangential_force"] == pytest.approx(
        report.meshes[1]["tangential_force"]
    )


def test_only_the_idler_loses_strength_to_reversed_bending():
    safe = train(load={"torque": 2, "speed": 3000})
    bold = safe.changed({"reversed_bending_factor": 1})
    ours, theirs = ([m["bending_safety"] for m in d.check().meshes] for d in (safe, bold))
    assert np.divide(ours, theirs) == pytest.approx(np.array([[1, 0.7], [0.7, 1], [1, 1]]))


def test_a_reverted_train_is_clean():
    stages = [
        {"gears": [{"teeth": 20}, {"teeth": 40}]},
        {"gears": [{"teeth": 22}, {"teeth": 38, "angle": 180}]},
    ]
    assert not rules(train(stages=stages).check())


THIRD = {"gears": [{"teeth": 18}, {"teeth": 30}]}


@pytest.mark.parametrize(
    ("changes", "rule", "severity"),
    [
        ({"stages.0.gears.2.angle": 140}, "collision", "error"),
        ({"stages.1.position": 3}, "collision", "error"),
        ({"stages.0.gears.2.teeth": 70}, "shaft_clearance", "warning"),
        ({"stages.1.gears.1.module": 1.5}, "mismatch", "error"),
        ({"stages.0.gears.2.center_distance": 20}, "center_distance", "error"),
    ],
)
def test_rules(changes, rule, severity):
    assert not rules(train().check())
    assert rule in rules(train(changes=changes).check(), severity)


def test_a_shaft_cannot_pass_through_another_gear():
    stages = train(changes={"stages.0.gears.2.teeth": 70}).to_dict()["stages"]
    assert train(stages=[*stages, THIRD]).check().ok
    report = train(stages=[*stages, THIRD | {"position": -8}]).check()
    assert rules(report, "error") == {"shaft_clearance"}


def test_the_collision_rule_agrees_with_booleans():
    for angle, collides in ((105, False), (125, True)):
        design = train(changes={"stages.0.gears.2.angle": angle})
        bodies = posed_manifolds(design)
        assert ((bodies["pinion_1"] ^ bodies["wheel_1"]).volume() > 0) == collides
        assert ("collision" in rules(design.check())) == collides


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"stages": []}, "stages"),
        ({"stages.1.gears": [{"teeth": 20}]}, "stages.1.gears"),
        ({"stages.1.gears.1.teeth": None}, "stages.1.gears.1.teeth"),
        ({"module": None, "stages.0.module": 1}, "stages.1.module"),
        ({"stages.1.gears.0.angle": 10}, "stages.1.gears"),
        ({"stages.1.gears.0.name": "wheel_1"}, "stages.1.gears.0.name"),
        ({"stages.0.gears.2.shaft": "a", "stages.1.gears.0.shaft": "b"}, "stages.1.gears.0.shaft"),
        ({"stages.0.gears.0.shaft": "a", "stages.0.gears.1.shaft": "a"}, "stages.0.gears.1.shaft"),
        ({"stages.0.gears.1.internal": True}, "internal"),
        ({"stages.0.gears.1.teth": 3}, "did you mean teeth"),
    ],
)
def test_bad_input_names_its_key(changes, named):
    with pytest.raises(InputError, match=named):
        train(changes=changes).check()


def test_every_key_of_a_train_changes_it():
    changes = {
        "backlash": 0.1, "stages.1.backlash": 0.1, "stages.1.position": 20,
        "stages.1.gears.1.name": "out", "stages.1.gears.1.shaft": "out",
        "stages.1.gears.1.angle": 20, "stages.1.gears.1.center_distance": 32,
    }  # fmt: skip
    own = {*Stage.model_fields, *TrainGear.model_fields} - {*GearKeys.model_fields, "gears"}
    own -= {*ShareKeys.model_fields, "one_piece"}
    assert own == {name.split(".")[-1] for name in changes}
    assert "load.life" in all_keys(Train)
    before = fingerprint(train())
    for name, value in changes.items():
        assert fingerprint(train(changes={name: value})) != before, name


def test_any_name_makes_a_safe_file(tmp_path):
    names = {"stages.0.gears.0.name": "../축/1", "stages.0.gears.1.name": "assembly"}
    result = train(changes=names).build(tmp_path / "out", ["dxf"], html=False)
    assert result.ok and "../축/1" in result.report.parts
    assert len(list((tmp_path / "out").glob("*.dxf"))) == len(list(tmp_path.rglob("*.dxf"))) == 5


def test_the_template_is_clean_and_sound():
    design = gearcad.load("train")
    assert not rules(design.check())
    assert Train(**design.to_dict()).check() == design.check()
    assert_sound(design.parts["lay_pinion"])


def test_the_sweep_proves_a_train():
    result = train(backlash=0.1, face_width=2).sweep(2)
    assert result.ok
    assert [mesh["backlash"] for mesh in result.report.meshes] == pytest.approx([0.1] * 3, abs=2e-3)
