"""The interference sweep. It knows parts and their motion, and no gear kind."""
