"""Another package can add a kind."""

import json
import os
import subprocess
import sys
import tomllib

import pytest
from support import ROOT, blocks

PAGE = ROOT / "docs" / "adding-a-kind.md"


@pytest.fixture
def installed(tmp_path):
    """Runs gearcad beside the manual's example, laid out as pip would install it."""
    (tmp_path / "lobes.py").write_text(blocks(PAGE, "python")[0].partition("\ndesign = ")[0])
    points = tomllib.loads(blocks(PAGE, "ini")[0])["project"]["entry-points"]["gearcad.kinds"]
    points |= {"broken": "lobes:Missing", "gear": "lobes:Lobe"}
    (info := tmp_path / "lobes-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: lobes\nVersion: 1.0\n")
    lines = (f"{kind} = {target}" for kind, target in points.items())
    (info / "entry_points.txt").write_text("\n".join(["[gearcad.kinds]", *lines]))

    def run(kind, *arguments):
        keys = f'kind = "{kind}"\nmodule = 2\nteeth = 9\nface_width = 5\n'
        (tmp_path / "d.toml").write_text(keys)
        path = os.pathsep.join([str(tmp_path), str(ROOT)])
        return subprocess.run(
            [sys.executable, "-m", "gearcad", *arguments],
            cwd=tmp_path, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True,
        )  # fmt: skip

    return run


def test_another_package_adds_a_kind(installed, tmp_path):
    done = installed("lobe", "build", "d.toml", "--formats=stl,dxf", "--no-report", "--json")
    assert json.loads(done.stdout)["parts"]["disk"]["lobe_height"] == 4
    assert "lobe height: 4 mm" in (tmp_path / "output" / "d" / "disk.dxf").read_text()
    assert "did you mean lobe?" in installed("lobes", "check", "d.toml").stderr


def test_a_package_neither_breaks_nor_replaces_a_kind(installed):
    done = installed("broken", "check", "d.toml")
    assert (done.returncode, "lobes:Missing cannot serve" in done.stderr) == (2, True)
    assert "gear" in json.loads(installed("gear", "check", "d.toml", "--json").stdout)["parts"]
    assert "lobe" in json.loads(installed("gear", "schema").stdout)["properties"]["kind"]["enum"]
