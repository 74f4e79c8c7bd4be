"""Involute splines to DIN 5480 and ISO 4156, from their designation."""
