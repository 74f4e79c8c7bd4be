"""The shape of clock teeth, and how they drive each other."""
