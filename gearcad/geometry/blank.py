"""The faces of a body's blank, worked out once for both the solid and the mesh."""

from dataclasses import dataclass

from gearcad.errors import RuleError
from gearcad.geometry.body import Band, Body, Corner, Prism


@dataclass(frozen=True)
class BlankFace:
    """The surface of revolution from one item of a body's outline to the next.

    `prisms` are the holes and bosses whose outlines are cut out of it.
    """

    before: Band | Corner
    after: Band | Corner
    start: Corner
    end: Corner
    flat: bool
    prisms: tuple[Prism, ...]

    @property
    def faces_up(self) -> bool:
        return self.end[0] < self.start[0]


def blank_faces(body: Body) -> list[BlankFace]:
    """Every face that is not on a tooth, a hole or a boss. A rack has none."""
    faces = []
    exact = 1e-7 * body.module
    for before, after in body.joints():
        if isinstance(before, Band) and isinstance(after, Band):
            continue
        start, end = body.corner_at(before, 1), body.corner_at(after, 0)
        if start[0] == end[0] == 0:
            continue
        flat = abs(start[1] - end[1]) < exact
        low, high = sorted((start[0], end[0]))
        prisms = tuple(
            prism
            for prism in body.holes + body.bosses
            if flat
            and min(abs(prism.bottom - start[1]), abs(prism.top - start[1])) < exact
            and low <= abs(prism.outline.corners).min()
            and abs(prism.outline.corners).max() < high
        )
        faces.append(BlankFace(before, after, start, end, flat, prisms))
    for prisms, needed in ((body.holes, 2), (body.bosses, 1)):
        if any(sum(prism in face.prisms for face in faces) != needed for prism in prisms):
            raise RuleError("hole", "a hole or pin does not end on a flat face of the blank")
    return faces
