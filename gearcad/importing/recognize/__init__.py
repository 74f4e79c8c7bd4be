"""Finding gears in parts that come as triangles."""
