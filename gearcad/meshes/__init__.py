"""Triangles straight from the parametric surfaces, without the CAD kernel."""
