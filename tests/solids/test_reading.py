"""STEP files of which the kernel reads only a part."""

import re

import pytest

import gearcad
from gearcad.solids.reading import StepFile


@pytest.fixture(scope="module")
def spoiled(tmp_path_factory):
    """An assembly of three gears, with the last match of a pattern replaced."""
    folder = tmp_path_factory.mktemp("step")
    stages = [{"gears": [{"teeth": 18}] * 3}]
    gearcad.Train(module=1, face_width=2, stages=stages).build(folder, ["step"], html=False)
    text = (folder / "assembly.step").read_text()

    def spoil(pattern, new):
        *_, last = re.finditer(pattern, text)
        (folder / "spoiled.step").write_text(text[: last.start()] + new + text[last.end() :])
        return folder / "spoiled.step"

    return spoil


def test_a_solid_that_is_not_understood_is_no_proof(spoiled):
    result = gearcad.from_files(spoiled("MANIFOLD_SOLID_BREP", "VENDOR_SOLID")).sweep()
    assert result.verdict == "unproven"
    assert any("are left out" in finding.message for finding in result.report.findings)


@pytest.mark.parametrize("kind", ["CLOSED_SHELL", "CARTESIAN_POINT", r"\( LENGTH_UNIT"])
def test_missing_geometry_is_refused(spoiled, kind):
    with pytest.raises(gearcad.InputError, match="lacks some of its geometry"):
        StepFile(spoiled(rf"#\d+ = {kind}[^;]*;", ""))


def test_a_missing_color_does_no_harm(spoiled):
    file = StepFile(spoiled(r"#\d+ = COLOUR_RGB[^;]*;", ""))
    assert (len(file.solids), file.left_out) == (3, 0)
