"""The disk's curve, the ring around it, and the play between the two."""
