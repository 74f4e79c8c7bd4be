"""A cycloid disk beside cycloidgen's, as a solid and as a STEP file.

`python cycloid.py TOOL LOBES OUTPUT FILE` times one generator, in that generator's own environment.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from time import process_time

import cadquery
import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Curve
from scipy.spatial import KDTree

_PEER = Path(__file__).parent.parent / ".venv-cycloidgen"
REPEATS, CLEARANCE = 9, 0.05
# By lobes: the pins' radius and the eccentricity, on a circle of radius 50.
_DISKS = {11: (4.0, 2.0), 29: (3.0, 1.1), 59: (1.8, 0.6)}


def _radius(repeat: int) -> float:
    """Another size each time, so that nothing can be reused."""
    return 50 + 0.1 * repeat


def _with_gearcad(lobes: int, radius: float, path: str | None) -> None:
    import gearcad
    from gearcad.writers.step_body import write_body

    pin, eccentricity = _DISKS[lobes]
    design = gearcad.from_dict(
        {"kind": "cycloid", "pins": lobes + 1, "pin_circle_diameter": 2 * radius, "disks": 1}
        | {"pin_diameter": 2 * pin, "eccentricity": eccentricity, "pin_clearance": CLEARANCE}
        | {"face_width": 8, "disk": {"bore": 22}, "output_pin_diameter": 6}
        | {"output_circle_diameter": 60, "output_clearance": 0.3}
    )
    if path:
        write_body(design.parts["disk"].shape, "disk", Path(path))
    else:
        design.parts["disk"].solid()


def _with_peer(lobes: int, radius: float, path: str | None) -> None:
    from cycloidgen.core.spec import GearSpec
    from cycloidgen.export.solid import disc_solid

    # Its chamfer and its choice of a bearing are left out, since gearcad does neither.
    pin, eccentricity = _DISKS[lobes]
    spec = GearSpec(
        lobes=lobes, pin_circle_radius=radius, pin_radius=pin, eccentricity=eccentricity,
        profile_clearance=CLEARANCE, edge_chamfer=0,
    )  # fmt: skip
    solid = disc_solid(spec, bore=22)
    if path:
        cadquery.exporters.export(solid, path)


def _time(tool: str, lobes: str, output: str, path: str) -> None:
    def timed(repeat: int) -> float:
        start, make = process_time(), _with_gearcad if tool == "gearcad" else _with_peer
        make(int(lobes), _radius(repeat), path if output == "step" else None)
        return process_time() - start

    # The first run pays for imports and is left out.
    print("\n" + json.dumps([timed(repeat) for repeat in range(REPEATS + 1)][1:]))


def _flank_error(path: Path, lobes: int) -> float:
    """How far the lobes' edges are from lying one pin radius off the path of the pins' centers."""
    (pin, eccentricity), edges = _DISKS[lobes], cadquery.importers.importStep(str(path)).edges()
    curves = [BRepAdaptor_Curve(e.wrapped) for e in edges.vals() if e.geomType() == "BSPLINE"]
    points = [
        curve.Value(t).Coord()[:2]
        for curve in curves
        for t in np.linspace(curve.FirstParameter(), curve.LastParameter(), 40)
    ]
    t = np.linspace(0, 2 * np.pi, 400_000)
    errors = []
    for on_x in (1, -1):  # a lobe or a root
        track = _radius(REPEATS) * np.exp(1j * t) + on_x * eccentricity * np.exp(
            1j * (lobes + 1) * t
        )
        distances = KDTree(np.c_[track.real, track.imag]).query(points)[0]
        errors.append(np.abs(distances - pin - CLEARANCE).max())
    return min(errors)


def run() -> Iterator[tuple[str, str]]:
    if not _PEER.exists():
        sys.exit("cycloidgen is not installed; run `make bench`")
    pythons = {"gearcad": sys.executable, "cycloidgen": _PEER / "bin" / "python"}
    with tempfile.TemporaryDirectory() as folder:
        for lobes, output in [*((lobes, "solid") for lobes in _DISKS), (29, "step")]:
            seconds, details = {}, []
            for tool, python in pythons.items():
                path = Path(folder, f"{tool}.step")
                command = [os.fspath(python), "-P", __file__, tool, str(lobes), output, str(path)]
                done = subprocess.run(command, capture_output=True, text=True, check=True)
                seconds[tool] = median(json.loads(done.stdout.splitlines()[-1]))
                details.append(f"{tool} {1e3 * seconds[tool]:.1f} ms")
                if output == "step":
                    details[-1] += f", flank {1e3 * _flank_error(path, lobes):.3f} um"
            target = " (target: 10 times)" * (output == "solid")
            ratio = seconds["cycloidgen"] / seconds["gearcad"]
            yield (
                f"{lobes} lobes, to {output}{target}",
                f"**{ratio:.1f} times**: {'; '.join(details)}",
            )


if __name__ == "__main__":
    _time(*sys.argv[1:])
