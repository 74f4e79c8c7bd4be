"""Bounding a part by all that it sweeps about a joint. See docs/proof.md."""
