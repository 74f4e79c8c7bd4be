"""How a batch uses a second core, and its memory as the rows grow."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import gearcad
from benchmarks.process import measured


def _batch(rows: int, *options: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        base = Path(folder, "base.toml")
        base.write_text(gearcad.Pair(module=1, face_width=5, teeth=20).to_toml())
        ranges = "--vary=pinion.teeth=20:29", f"--vary=wheel.teeth=20:{19 + rows // 10}"
        return measured("-m", "gearcad", "batch", base, *ranges, "-o", folder, *options)


def run() -> Iterator[tuple[str, str]]:
    one, two = (_batch(200, "--run=sweep", f"--workers={count}")[0] for count in (1, 2))
    yield (
        "200 sweeps, two workers over one (target: 1.7)",
        f"**{one / two:.2f} times**: {one:.0f} and {two:.0f} s",
    )
    few, many = (_batch(rows, "--run=build", "--formats=stl")[1] for rows in (100, 1000))
    label = "peak memory of the largest process, 1,000 builds over 100 (target: flat)"
    yield label, f"**{many / few:.2f}**: {few:.0f} and {many:.0f} MB"
