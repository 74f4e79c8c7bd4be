"""The keys of a ring with round lobes."""

from gearcad.design.keys import Keys
from gearcad.design.quantities import Length, key

MAX_LOBES = 300


class RingKeys(Keys):
    """What a ring has beside its lobes."""

    rim_diameter: Length | None = key(None, "Outside diameter. Default: to suit.", "mm", gt=0)
    root_diameter: Length | None = key(
        None, "Of the wall between the lobes. Default: 0.1 module past the tips.", "mm", gt=0
    )
    fillet_radius: Length | None = key(
        None, "Between a lobe and that wall; 0 for none. Default: one that fits.", "mm", ge=0
    )
