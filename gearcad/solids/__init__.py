"""Exact solids through CadQuery. Nothing else imports the CAD kernel."""

from gearcad.solids import kernel as kernel  # first, so that a missing library is explained
