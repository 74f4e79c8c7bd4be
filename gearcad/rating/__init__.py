"""Whether teeth carry their load. Each method has a folder."""
