"""ISO 6336 method B on numpy arrays: one design and a million go through the same lines.

Millimeters, N, MPa, rpm and radians; deviations and roughness in um. As in the standard, a ring
has a negative number of teeth and negative diameters.
"""
