"""The turned blank of a face gear: a rim under the teeth, a web, and a hub or shaft behind it."""

from dataclasses import dataclass
from functools import cached_property

from gearcad.geometry.body import Corner
from gearcad.kinds.face.geometry.envelope import FaceEnvelope

# In modules: how far the web lies under the root and under the pinion, and the least step.
_RECESS, _LEAST_STEP = 0.25, 0.05


@dataclass(frozen=True, eq=False)
class FaceBlank:
    """`rim` is the thickness under the root, and `lowest` the z that shaper and pinion reach.

    The ends of the teeth are the cones L = `inner` and L = `outer`.
    """

    envelope: FaceEnvelope
    inner: float
    outer: float
    rim: float
    lowest: float

    def _corner(self, length: float, under_root: float) -> Corner:
        radius, z = self.envelope.meridian(length, self.envelope.shaper.outer_radius + under_root)
        return float(radius), float(z)

    @property
    def _recess(self) -> float:
        return min(_RECESS * self.envelope.shaper.module, self.rim / 4)

    def _dropped(self, corner: Corner, z: float) -> list[Corner]:
        """A corner, and a cylinder from it down to `z` if that is worth a face."""
        step = min(_LEAST_STEP * self.envelope.shaper.module, self._recess / 2)
        return [corner, (corner[0], z)] if corner[1] - z > step else [corner]

    @cached_property
    def front(self) -> list[Corner]:
        """From the inner end of the teeth to the web. An inside cone is sunk to make room."""
        corner = self._corner(self.inner, self._recess)
        sunk = self.envelope.cosine < -1e-9
        return self._dropped(corner, self.lowest - self._recess) if sunk else [corner]

    @cached_property
    def back(self) -> list[Corner]:
        """From the outer end of the teeth to the back face."""
        web = self.rim - self._recess
        return self._dropped(self._corner(self.outer, self.rim), self.front[-1][1] - web)
