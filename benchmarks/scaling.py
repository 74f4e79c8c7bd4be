"""Time and memory from 40 to 4,000 teeth."""

import tempfile
from collections.abc import Iterator

from benchmarks.process import measured


def run() -> Iterator[tuple[str, str]]:
    for verb in ("build", "sweep"):
        with tempfile.TemporaryDirectory() as folder:
            command = "-m", "gearcad", verb, "helical-pair", "-o", folder, "--set=center_distance="
            (time, memory), (more_time, more_memory), (most_time, most_memory) = (
                measured(*command, f"--set=pinion.teeth={n}", f"--set=wheel.teeth={n}")
                for n in (40, 400, 4000)
            )
        yield (
            f"`gearcad {verb}`, helical pairs, 400 teeth over 40 (target: 10 or less)",
            f"**time {more_time / time:.1f}, memory {more_memory / memory:.1f}**: "
            f"{time:.1f} to {more_time:.1f} s, {memory:.0f} to {more_memory:.0f} MB",
        )
        yield f"`gearcad {verb}`, 4,000 teeth each", f"{most_time:.1f} s, {most_memory:.0f} MB"
