"""Text files in whatever encoding an editor or a spreadsheet saved them."""

import codecs
import re
from pathlib import Path

from gearcad.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SYMBOLS = "°º±×·µμ²³–—‘’“”…€\u00a0"


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if not path.is_file():
            cause = "this is not a file" if path.exists() else "there is no such file"
            raise InputError(f"{cause}; check the path", source=str(path))
        if path.stat().st_size > limit:
            message = (
                f"the file is over the limit of {limit / 1e6:g} MB; split it, or check the path"
            )
            raise InputError(message, source=str(path))
        return path.read_bytes()
    except (OSError, ValueError) as error:
        message = f"cannot read the file ({error}); check the path and its permissions"
        raise InputError(message, source=str(path)) from error


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text with plain line ends. Unmarked files are UTF-8, UTF-16, Korean or Western Windows."""
    try:
        text = data.decode(encoding or _encoding_of(data))
    except (UnicodeError, LookupError) as error:
        raise InputError(f"cannot decode the text ({error}); save the file as UTF-8") from error
    return re.sub(r"\r*\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a\0"))


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head.count(0) > len(head) // 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if _decoded(data, "utf-8") is not None:
        return "utf-8"
    korean, western = _decoded(data, "euc_kr"), _decoded(data, "cp1252")
    # Two accented letters inside a Latin word can pass for one Hangul syllable.
    if korean and not re.search(rf"[^\x00-\x7f가-힣{_SYMBOLS}]|[a-z][가-힣][a-z]", korean):
        return "cp949"
    if western and not re.search(rf"[^\x00-\x7fÀ-ÿŒœŠšŽž{_SYMBOLS}]|[À-ÿ]{{3}}", western):
        return "cp1252"
    raise InputError(
        "the file is not UTF-8 and its code page is unclear; save it as UTF-8, or name the code "
        "page with --encoding, for example --encoding cp949"
    )


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
