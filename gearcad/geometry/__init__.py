"""Gear mathematics on numpy arrays. Lengths are in millimeters and angles in radians."""
