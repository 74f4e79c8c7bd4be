"""ISO 10300:2023, method B1, for bevel gears without offset.

The material's side of each safety factor is that of ISO 6336, and so are the units.
"""
