"""Reading what users write: design files, templates and tables."""
