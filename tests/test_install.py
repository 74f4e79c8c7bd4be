"""The package, installed from a wheel and from a git URL, works outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_installed_copy_runs_anywhere(tmp_path, route):
    def call(*command, **options):
        return subprocess.run(
            command, cwd=tmp_path, check=True, capture_output=True, text=True, **options
        ).stdout

    pip = sys.executable, "-m", "pip"
    if route == "wheel":
        call(*pip, "wheel", "--no-deps", "--wheel-dir=dist", str(ROOT))
        (source,) = (tmp_path / "dist").iterdir()
    elif (ROOT / ".git").exists() and shutil.which("git"):
        source = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    call(*pip, "install", "--no-deps", "--target=site", str(source))
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    found = call(sys.executable, "-c", "import gearcad; print(gearcad.__file__)", env=environment)
    assert Path(found.strip()).is_relative_to(tmp_path)
    call(tmp_path / "site" / "bin" / "gearcad", "build", "rack", "--formats=stl", env=environment)
    assert (tmp_path / "output" / "rack" / "report.html").stat().st_size > 1e6
    assert (tmp_path / "site" / "gearcad" / "workbench" / "assets" / "index.html").exists()
    assert (tmp_path / "site" / "gearcad" / "py.typed").exists()
