"""Whether teeth carry their load. Each method has a folder, and a place in `pipeline.METHODS`."""
