"""File formats. Writers know no gear kind."""
