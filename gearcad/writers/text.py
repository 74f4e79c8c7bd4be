"""Users' text, made fit for formats that cannot hold every character."""

import unicodedata


def one_line(text: str) -> str:
    """Control characters and line breaks become spaces."""
    if text.isprintable():
        return text
    unfit = ("Cc", "Cs", "Cn", "Zl", "Zp")
    return "".join(" " if unicodedata.category(c) in unfit else c for c in text)
