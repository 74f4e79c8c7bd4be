"""Face gears cut by a spur shaper, at any shaft angle."""

from gearcad.kinds.face.design import Face

__all__ = ["Face"]
