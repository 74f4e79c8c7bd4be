"""Millimeters for each unit of length."""

INCH = 25.4
LENGTH_UNITS = {
    "mm": 1.0, "um": 1e-3, "μm": 1e-3, "cm": 10.0, "m": 1e3, "in": INCH, "inch": INCH,
    "inches": INCH, '"': INCH, "ft": 12 * INCH, "thou": INCH / 1e3, "mil": INCH / 1e3,
}  # fmt: skip
