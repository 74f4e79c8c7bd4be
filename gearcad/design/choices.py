"""What a kind decides where the keys leave it open, with a note on each value."""

from gearcad.design.keys import Keys
from gearcad.results.report import Finding


class Choices:
    # Significant figures of a length in a note.
    digits = 6

    def __init__(self) -> None:
        self.notes: list[Finding] = []

    def note(self, rule: str, part: str | None, message: str) -> None:
        self.notes.append(Finding(rule, "note", part, message))

    def settled(
        self, name: str, given: float | None, default: float, part: str | None = None
    ) -> float:
        """A length that was given, or else its default."""
        if given is None:
            self.note(name.split(".")[-1], part, f"{name} set to {default:.{self.digits}g} mm")
        return default if given is None else given

    def note_defaults(self, keys: Keys, *names: str) -> None:
        for name in names:
            if not keys.given(name):
                self.note(name, None, f"{name} set to {getattr(keys, name)}")
