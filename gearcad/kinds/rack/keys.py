"""The keys of a rack."""

from gearcad.design.quantities import Length, key
from gearcad.elements.cylindrical.keys import ToothKeys


class RackKeys(ToothKeys):
    """A rack."""

    height: Length | None = key(
        None, "From the rack's back to its tips. Default: twice the tooth depth.", "mm", gt=0
    )
