"""Tooth spaces and the disks that fit them, in numpy."""
