"""Finding a gear from what a caliper shows."""
