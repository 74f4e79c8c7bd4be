"""What a model file's suffix tells, and how a binary STL file is laid out."""

from pathlib import Path

import numpy as np

STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def is_step(path: Path) -> bool:
    return path.suffix.lower() in (".step", ".stp")


def states_units(path: Path) -> bool:
    return is_step(path) or path.suffix.lower() == ".3mf"
