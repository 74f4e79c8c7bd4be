"""How far the flanks in any generator's STEP file stray from a true involute."""

from pathlib import Path

import cadquery
import numpy as np

from benchmarks.generate import HELIX

_ALPHA = np.radians(20)


def flank_error(path: Path, shape: str, teeth: int, module: float) -> float:
    """The worst of a sample of flanks, in mm, within 0.7 module of the pitch surface.

    Each flank may have any tooth thickness and either hand, so only its form counts.
    """
    faces = cadquery.importers.importStep(str(path)).faces().vals()
    shares = np.linspace(0, 1, 25)
    errors = []
    for face in [face for face in faces if face.geomType() not in ("PLANE", "CYLINDER", "CONE")][
        :24
    ]:
        u0, u1, v0, v1 = face.uvBounds()
        grid = [(u0 + (u1 - u0) * u, v0 + (v1 - v0) * v) for u in shares for v in shares]
        points = np.array([point.toTuple() for point in face.positions(grid)])
        trials = (
            _bevel(points, teeth, module) if shape == "bevel" else _helical(points, teeth, module)
        )
        spreads = [np.ptp(offsets) / 2 for offsets in trials if len(offsets) > 100]
        # An end face that is a spline crosses the pitch surface too, and is no flank.
        errors += [min(spreads)] if spreads and min(spreads) < 0.2 * module else []
    return max(errors)


def _turn(points: np.ndarray) -> np.ndarray:
    flat = points[:, 0] + 1j * points[:, 1]
    return np.angle(flat / flat[:1])


def _helical(points: np.ndarray, teeth: int, module: float) -> list[np.ndarray]:
    helix = np.radians(HELIX)
    pitch = teeth * module / 2 / np.cos(helix)
    base = pitch * np.cos(np.arctan(np.tan(_ALPHA) / np.cos(helix)))
    points = points[np.abs(np.hypot(points[:, 0], points[:, 1]) - pitch) < 0.7 * module]
    pressure = np.arccos(base / np.hypot(points[:, 0], points[:, 1]))
    unwound, twist = np.tan(pressure) - pressure, points[:, 2] * np.tan(helix) / pitch
    normal = base * np.cos(np.arcsin(np.sin(helix) * np.cos(_ALPHA)))
    return [(_turn(points) + a * unwound + b * twist) * normal for a in (1, -1) for b in (1, -1)]


def _bevel(points: np.ndarray, teeth: int, module: float) -> list[np.ndarray]:
    """A miter gear, with either its apex or the center of its pitch circle at the origin."""
    cone, trials = np.pi / 4, []
    base, distance = np.arcsin(np.sin(cone) * np.cos(_ALPHA)), teeth * module / 2 / np.sin(cone)
    for apex in (0, distance * np.cos(cone)):
        polar = np.arctan2(np.hypot(points[:, 0], points[:, 1]), apex - points[:, 2])
        near = np.abs(polar - cone) < 0.7 * module / distance
        roll = np.arccos(np.cos(polar[near]) / np.cos(base))
        unwound = roll / np.sin(base) - np.arctan(np.tan(roll) / np.sin(base))
        trials += [(_turn(points[near]) + a * unwound) * distance * np.sin(base) for a in (1, -1)]
    return trials
