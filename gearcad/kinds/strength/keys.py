"""The keys that only the strength rating reads."""

from gearcad.design.keys import Keys


class StrengthKeys(Keys):
    """A gear's material, accuracy and blank."""
