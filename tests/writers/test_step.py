"""gearcad's own STEP writer, beside the standard and beside OpenCascade's."""

import re
import subprocess
import sys

import cadquery as cq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from step_audit import audit

import gearcad
from gearcad.writers import write_body, write_part

BEVEL = gearcad.Bevel(module=2, teeth=12, face_width=6, bore=5)


@pytest.fixture(scope="module")
def text(tmp_path_factory):
    path = tmp_path_factory.mktemp("step") / "bevel.step"
    write_body(BEVEL.parts["pinion"].shape, "bevel", path)
    return path.read_text()


@settings(max_examples=6)
@given(
    st.sampled_from([0.05, 1, 40]),
    st.integers(9, 16),
    st.sampled_from([0, -25]),
    st.sampled_from([0, 0.2]),
)
def test_both_writers_give_the_same_solid(tmp_path_factory, module, teeth, helix, chamfer):
    folder = tmp_path_factory.mktemp("step")
    sizes = {
        "face_width": 4 * module,
        "bore": 3 * module,
        "end_chamfer": chamfer * module,
    }
    part = gearcad.Gear(module=module, teeth=teeth, helix_angle=helix, **sizes).parts["gear"]
    write_body(part.shape, "gear", folder / "own.step")
    write_part(part.solid(), "gear", folder / "kernel.step")
    own, kernel = (cq.importers.importStep(f"{folder}/{n}.step").val() for n in ("own", "kernel"))
    assert own.isValid()
    assert audit((folder / "own.step").read_text()) == len(kernel.Faces())
    assert len(own.Edges()) == len(kernel.Edges())
    assert own.Volume() == pytest.approx(kernel.Volume(), rel=1e-8)
    # The reader widens its tolerances over whatever it had to mend.
    assert ShapeAnalysis_ShapeTolerance().Tolerance(own.wrapped, 1) < 3e-5 * module


@pytest.mark.parametrize(
    ("pattern", "spoiled", "fault"),
    [
        (r"(ADVANCED_FACE\(.*)\.T\.", r"\1.F.", "inside out"),
        (r"(ORIENTED_EDGE\(.*)\.T\.", r"\1.F.", "open"),
        (r"(CLOSED_SHELL\('',\()#\d+,", r"\1", "not closed"),
        (r"(CONICAL_SURFACE\(.*,)0\.7", r"\g<1>0.6", "leaves its face"),
        (r"(CIRCLE\('',#\d+,)", r"\g<1>1", "misses its vertex"),
    ],
)
def test_the_audit_rejects_a_spoiled_file(text, pattern, spoiled, fault):
    assert audit(text) == len(BEVEL.parts["pinion"].solid().Faces())
    with pytest.raises(AssertionError, match=fault):
        audit(re.sub(pattern, spoiled, text, count=1))


def test_lines_are_short(text):
    assert max(map(len, text.splitlines())) < 256


def test_a_build_without_booleans_leaves_the_kernel_unloaded(tmp_path):
    script = "import gearcad, sys; gearcad.load('bevel').build('.'); print('OCP' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.split() == [b"False"]
    assert (tmp_path / "assembly.step").exists()


def test_an_assembly_shares_neither_space_nor_name_with_a_part(tmp_path):
    gearcad.load("planetary", {"name": "planet"}).build(tmp_path, ["step"], html=False)
    text = (tmp_path / "assembly.step").read_text()
    spaces = dict(re.findall(r"(#\d+) = \w*SHAPE_REPRESENTATION\([^;]*(#\d+)\);", text))
    related = re.findall(r" REPRESENTATION_RELATIONSHIP\('','',(#\d+),(#\d+)", text)
    assert related and all(spaces[part] != spaces[whole] for part, whole in related)
    products = re.findall(r"= PRODUCT\('([^']*)'", text)
    assert len(set(products)) == len(products)
