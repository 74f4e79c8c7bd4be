"""`gearcad check` as a whole process, beside importing CadQuery."""

from collections.abc import Iterator
from statistics import median

from benchmarks.process import measured


def run() -> Iterator[tuple[str, str]]:
    for template in ("spur", "helical-pair", "planetary", "handpiece"):
        commands = ("-m", "gearcad", "check", template), ("-c", "import cadquery")
        repeats = [[measured(*command)[0] for command in commands] for _ in range(5)]
        check, kernel = map(median, zip(*repeats))
        label = f"`gearcad check {template}` over `import cadquery` (target: under 0.33)"
        yield label, f"**{check / kernel:.2f}**: {check:.2f} s and {kernel:.2f} s"
