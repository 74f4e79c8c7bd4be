"""What teeth are part of and run in: blanks, materials, tolerances and bearings."""
