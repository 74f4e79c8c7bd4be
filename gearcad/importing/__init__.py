"""From other programs' files to parts, gears and the links that they move with."""
