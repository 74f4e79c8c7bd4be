"""What all designs share: keys and their checking, parts, and the base class of a kind."""
