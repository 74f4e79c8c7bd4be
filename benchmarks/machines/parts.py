"""Solids of module 1, and machines of them whose motion is given in closed form."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
import trimesh
from manifold3d import Manifold, Mesh64
from scipy.spatial.transform import Rotation

import gearcad
from gearcad.geometry.numerics import TURN, Array
from gearcad.geometry.transforms import rotation

FACE = 4.0
# A body's matrix after so many radians of the output.
Motion = Callable[[float], Array]


def rod(diameter: float, low: float, high: float, x: float = 0, sides: int = 48) -> Manifold:
    return Manifold.cylinder(high - low, diameter / 2, diameter / 2, sides).translate((x, 0, low))


def box(x: tuple[float, float], y: float, low: float, high: float) -> Manifold:
    """It reaches `y` to both sides."""
    return Manifold.cube((x[1] - x[0], 2 * y, high - low)).translate((x[0], -y, low))


def turned(solid: Manifold, angle: float) -> Manifold:
    return solid.rotate((0, 0, np.degrees(angle)))


def solid_of(mesh: trimesh.Trimesh) -> Manifold:
    return Manifold(Mesh64(np.array(mesh.vertices), np.array(mesh.faces, np.uint64)))


@cache
def spur(teeth: int) -> Manifold:
    """With a tooth on +X."""
    keys = {"thinning": 0.1, "root_radius": 0.2}
    return solid_of(gearcad.Gear(module=1, teeth=teeth, face_width=FACE, **keys).mesh(0.01))


@cache
def ring_hole(teeth: int) -> Manifold:
    """What leaves a ring with a space on +X, from z = 0 to 1."""
    keys = {"thinning": -0.1, "addendum": 1.2, "dedendum": 0.75, "root_radius": 0.05}
    hole = solid_of(gearcad.Gear(module=1, teeth=teeth, face_width=1, **keys).mesh(0.01))
    # The fillets of a hobbed gear would stand in the planets' way.
    return hole + rod(teeth - 1.3, 0, 1, sides=4 * teeth)


def mating(phase: float, teeth: int, mate: int, direction: float) -> float:
    """The turn of an external gear that lies in `direction` from one that is turned by `phase`."""
    return direction + np.pi - np.pi / mate - (phase - direction) * teeth / mate


def turning(speed: float, center: complex = 0j) -> Motion:
    return lambda time: rotation((0, 0, 1), speed * time, (center.real, center.imag, 0))


def orbiting(carrier: float, speed: float, center: complex) -> Motion:
    """`speed` is against the carrier."""
    return lambda time: turning(carrier)(time) @ turning(speed, center)(time)


@dataclass
class Body:
    """Parts that truly move as one."""

    motion: Motion
    parts: list[Manifold]


@dataclass
class Machine:
    """The output turns about Z, and its shaft runs down through the first part of the frame.

    That is a plate between z = -7 and -3, with a bore of `shaft + 2 * gap`. The shaft is the last
    part of the output, and ends at z = -20. `planets` have their centers and their upper faces.
    """

    frame: Body
    output: Body
    others: list[Body]
    ratio: float
    shaft: float
    gap: float
    sides: int
    planets: list[tuple[Body, complex, float]] = field(default_factory=list)
    # The body on the next axis, with that axis, if its shaft runs down through the plate too.
    neighbor: tuple[Body, float] | None = None

    @property
    def bodies(self) -> list[Body]:
        return [self.frame, self.output, *self.others]

    def collides(self, positions: int = 120) -> bool:
        whole = [(body.motion, sum(body.parts, Manifold())) for body in self.bodies]
        for time in np.linspace(0, TURN, positions, endpoint=False):
            posed = [solid.transform(motion(time)[:3]) for motion, solid in whole]
            pairs = list(combinations(posed, 2))
            # Teeth meet alike in each pitch, so they are tried at the first few positions alone.
            for first, second in (
                pairs if time < 0.1 else pairs[: len(whole) - 1] + self._watched(posed)
            ):
                if (first ^ second).volume() > 1e-6:
                    return True
        return False

    def _watched(self, posed: list[Manifold]) -> list[tuple[Manifold, Manifold]]:
        near = [
            k for k, body in enumerate(self.bodies) if self.neighbor and body is self.neighbor[0]
        ]
        return [(posed[1], posed[k]) for k in near]

    def write(self, folder: Path, random: np.random.Generator) -> list[Path]:
        """As unnamed STL files, of any size and anywhere in space."""
        parts = [part for body in self.bodies for part in body.parts]
        matrix = random.choice([0.5, 1, 2, 3]) * Rotation.random(None, random).as_matrix()
        offset, files = random.uniform(-30, 30, 3), []
        for part, number in zip(parts, random.permutation(len(parts))):
            mesh = part.to_mesh64()
            points = mesh.vert_properties[:, :3] @ matrix.T + offset
            files.append(folder / f"part{number}.stl")
            trimesh.Trimesh(points, mesh.tri_verts, process=False).export(files[-1])
        return sorted(files)
