"""Plants defects of known depth on every kind of set, and judges the sweep by manifold3d.

`python -m benchmarks.defects FIRST COUNT` runs a part of the seeds, and prints each fault.
"""

import os
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace

import igl
import manifold3d
import numpy as np
import trimesh

import gearcad
from benchmarks import bent_defects
from gearcad.geometry.body import Facets
from gearcad.geometry.numerics import TURN, Array
from gearcad.geometry.transforms import inverse, moved
from gearcad.kinematics.mechanism import Mechanism
from gearcad.results.progress import silent
from gearcad.sweep.approach import FACETED_OVERLAP
from gearcad.sweep.engine import Rig

CASES = 500
KINDS = ("spur", "helical", "internal", "planetary", "train", "rack", "bevel", "face", "pump")
# A burr is one raised point, and a lump a patch of them. `none` must be proved clear.
DEFECTS = ("burr", "lump", "burr", "runout", "none")


def _design(kind: str, random: np.random.Generator) -> gearcad.Design:
    m, small = float(random.choice([0.3, 1, 4])), int(random.integers(18, 23))
    large, twist = int(random.integers(24, 34)), float(random.uniform(-25, 25))
    gears = {"module": m, "backlash": 0.06 * m, "pinion": {"teeth": small}}
    pair = gears | {"face_width": 2 * m, "wheel": {"teeth": large}}
    return {
        "spur": lambda: gearcad.Pair(**pair),
        "helical": lambda: gearcad.Pair(**pair, helix_angle=twist),
        "internal": lambda: gearcad.Pair(
            **pair | {"wheel": {"teeth": 2 * large, "internal": True}}
        ),
        "planetary": lambda: gearcad.load("planetary", {"carrier": None, "face_width": 4}),
        "train": lambda: gearcad.Train(
            module=m, face_width=2 * m, stages=[{"gears": [{"teeth": small}, {"teeth": large}]}] * 2
        ),
        "rack": lambda: gearcad.load("rack", {"face_width": 4, "pinion.teeth": small}),
        "bevel": lambda: gearcad.Bevel(**pair, spiral_angle=twist * (large % 2)),
        "face": lambda: gearcad.Face(**gears, wheel={"teeth": 2 * large}, shaft_angle=90 + twist),
        "pump": lambda: gearcad.load("pump", {"backlash": 0.3, "face_width": 8}),
    }[kind]()


@dataclass
class Case:
    """Two meshing parts. A point of one is planted `depth` deep in the other at `time`."""

    mechanism: Mechanism
    meshes: list[trimesh.Trimesh]
    module: float
    time: float = 0.0
    depth: float = 0.0

    def pose(self, owner: int, time: float) -> Array:
        return self.mechanism.placements[owner].pose(time)

    def signed(self, owner: int, world: Array, time: float) -> Array:
        mesh, points = self.meshes[owner], moved(inverse(self.pose(owner, time)), world)
        arrays = np.array(mesh.vertices), np.array(mesh.faces)
        sizes = np.sqrt(igl.point_mesh_squared_distance(points, *arrays)[0])
        return np.where(igl.winding_number(*arrays, points) > 0.5, -sizes, sizes)

    def clearance(self, time: float) -> float:
        """By a boolean: the gap, or the deepest of the overlap's corners and triangles' centers."""
        first, second = (
            manifold3d.Manifold(
                manifold3d.Mesh64(moved(self.pose(k, time), m.vertices), m.faces.astype(np.uint64))
            )
            for k, m in enumerate(self.meshes)
        )
        shared = (first ^ second).to_mesh64()
        points, faces = np.array(shared.vert_properties), np.array(shared.tri_verts, int)
        if not len(faces):
            return float(first.min_gap(second, self.module / 5))
        points = np.r_[points, points[faces].mean(1)]
        return float(min(self.signed(owner, points, time).min() for owner in (0, 1)))


def _plant(case: Case, defect: str, owner: int, random: np.random.Generator) -> None:
    """Push the surface into the mate, from wherever it comes within half a module of it."""
    mesh, mate = case.meshes[owner], case.meshes[1 - owner]
    across = inverse(case.pose(1 - owner, case.time)) @ case.pose(owner, case.time)
    centers = moved(across, mesh.triangles_center)
    squares, faces, feet = igl.point_mesh_squared_distance(centers, mate.vertices, mate.faces)
    targets = moved(inverse(across), feet - case.depth * mate.face_normals[faces])
    facing = ((targets - mesh.triangles_center) * mesh.face_normals).sum(1) ** 2 > squares * 0.8
    if defect == "runout":
        facing &= squares < (0.05 * case.module) ** 2
    for face in random.permutation(np.flatnonzero(facing & (squares < case.module**2 / 4))):
        world = moved(case.pose(owner, case.time), targets[face, None])
        if case.signed(1 - owner, world, case.time)[0] < -0.999 * case.depth:
            break
    else:
        raise RuntimeError("there is no place for the defect")
    way, vertices = targets[face] - mesh.triangles_center[face], np.array(mesh.vertices)
    if defect == "burr":
        fan = np.c_[mesh.faces[face], np.roll(mesh.faces[face], -1), np.full(3, len(vertices))]
        faces = np.r_[np.delete(mesh.faces, face, 0), fan]
        case.meshes[owner] = trimesh.Trimesh([*vertices, targets[face]], faces, process=False)
        return
    near = np.linalg.norm(vertices - mesh.triangles_center[face], axis=1) / case.module
    shares = np.clip(1.5 - 2 * near, 0, 1) if defect == "lump" else np.ones(len(vertices))
    shares[mesh.faces[face]] = 1
    case.meshes[owner] = trimesh.Trimesh(
        vertices + shares[:, None] * way, mesh.faces, process=False
    )


def faults(kind: str, defect: str, seed: int) -> list[str]:
    random = np.random.default_rng(seed)
    design = _design(kind, random)
    engagement = random.choice(np.array(design.mechanism.engagements))
    placements = design.mechanism.seen(*engagement.names)
    parts = [design.parts[placement.part] for placement in placements]
    placements = tuple(
        replace(placement, part=placement.name, link=None) for placement in placements
    )
    module = min(part.shape.module for part in parts)
    # The rack stays exact, and a fine mesh of it stands in for the booleans.
    slack = module * (2e-4 if kind == "rack" else 1e-6)
    meshes = [part.mesh(slack if p.slides else module / 400) for part, p in zip(parts, placements)]
    swing = (0.0, 0.1 * TURN + 0.1) if kind == "rack" else None
    case = Case(Mechanism(placements, (engagement,), swing=swing), meshes, module)
    turns = 0.1 if kind == "rack" else parts[1].shape.teeth
    case.time = float(random.uniform(0, turns * TURN / abs(placements[0].speed)))
    if defect != "none":
        case.depth = module * float(
            np.exp(random.uniform(np.log(2 * FACETED_OVERLAP), np.log(0.1)))
        )
        _plant(case, defect, int(random.integers(2)) * (kind != "rack"), random)
    shapes = {
        p.name: part.shape if p.slides else Facets(np.array(m.vertices), np.array(m.faces), 0.0)
        for p, part, m in zip(placements, parts, case.meshes)
    }
    (found,) = Rig(shapes).sweep(case.mechanism, None, silent)
    (low, high), when = found.approach.bounds, found.approach.time
    moments = case.time + found.cycle.tooth_time * np.array([0, -0.13, 0.21])
    least = min(-case.depth or np.inf, *(case.clearance(time) for time in (*moments, when)))
    # Some point is truly as near as the high bound says.
    seen = [case.signed(owner, found.approach.place[None], when)[0] for owner in (0, 1)]
    shown = min(least, *(other + max(own, 0) for own, other in (seen, seen[::-1])))
    checks = {
        f"the verdict is {found.verdict}": found.verdict
        != ("interference" if case.depth else "clear"),
        f"the low bound {low:.6f} is above {least:.6f}": low > least + slack + 1e-3 * case.depth,
        f"the high bound {high:.6f} is below {shown:.6f}": high < shown - slack,
    }
    return [fault for fault, broken in checks.items() if broken]


def _case(seed: int) -> tuple[str, str, list[str]]:
    kind, defect = KINDS[seed % len(KINDS)], DEFECTS[seed % len(DEFECTS)]
    try:
        return kind, defect, faults(kind, defect, seed)
    except Exception as error:
        return kind, defect, [repr(error)]


def run(first: int = 0, count: int = CASES * 5 // 4) -> Iterator[tuple[str, str]]:
    seeds, tally = range(first, first + count), Counter[tuple[str, bool]]()
    with ProcessPoolExecutor(int(os.environ.get("WORKERS", 0)) or None) as pool:
        for seed, (kind, defect, found) in zip(seeds, pool.map(_case, seeds)):
            tally[defect, not found] += 1
            print(seed, kind, defect, *found, file=sys.stderr)
            if found:
                yield f"seed {seed}, {kind}, {defect}", "; ".join(found)
    for defect in dict.fromkeys(DEFECTS):
        yield defect, f"{tally[defect, True]} hold, {tally[defect, False]} do not"
    yield from bent_defects.run(first, count // 5)


if __name__ == "__main__":
    for label, figure in run(*map(int, sys.argv[1:])):
        print(f"{label}: {figure}", flush=True)
