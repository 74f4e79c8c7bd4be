"""Limits of size: ISO 286 fits, DIN 3967 tooth thickness and ISO 1328-1 flank tolerances."""
