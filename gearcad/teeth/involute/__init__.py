"""Hobbed and shaped involute teeth, their meshes and their inspection sizes, in numpy."""
