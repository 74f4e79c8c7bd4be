"""Teeth along Y. A rack is taken for a sector of a gear whose axis is very far away."""

from dataclasses import replace

import numpy as np

from gearcad.geometry.body import Facets
from gearcad.importing.recognize.teeth import Toothing, toothings_of

# In lengths of the rack.
FAR = 3e4


def racks_of(facets: Facets) -> list[Toothing]:
    far = FAR * float(np.ptp(facets.vertices[:, 1]))
    sectors = toothings_of(replace(facets, vertices=facets.vertices + [far, 0, 0]), 10**9)
    return [
        replace(
            row,
            teeth=row.present,
            middle=row.middle - [far, 0],
            phases=row.phases * row.middle[0],
            step=row.pitch * row.middle[0],
        )
        for row in sectors
        if row.gear and row.cylindrical
    ]
