"""Outlines and standard sizes of a blank's features, in numpy."""
