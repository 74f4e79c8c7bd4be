"""A disk with trochoid lobes inside a ring of round ones: cycloid drives and gerotors."""
