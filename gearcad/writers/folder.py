"""Output folders: safe file names, and files that appear whole or not at all."""

import re
import shutil
import sys
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from types import TracebackType
from typing import Self

from gearcad.errors import InputError

STAGING_PREFIX = ".partial-"
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def safe_name(name: str) -> str:
    """`name` as one harmless file name on any system. Letters of every script are kept."""
    encoding = sys.getfilesystemencoding()
    name = unicodedata.normalize("NFC", name).encode(encoding, "replace").decode(encoding)
    kept = "".join(c if c.isalnum() or c in " .,+-_()" else "_" for c in name)
    kept = kept.encode()[:120].decode(errors="ignore").lstrip(" .-+").rstrip(" .")
    return f"_{kept}" if not kept or _DEVICE.fullmatch(kept) else kept


def file_stems(names: Iterable[str], reserved: Iterable[str] = ()) -> list[str]:
    """A safe file name for each name, all different even where case is ignored."""
    taken, uses, stems = set(reserved), Counter[str](), []
    for name in map(safe_name, names):
        stem = name
        while stem.casefold() in taken:
            uses[name.casefold()] += 1
            stem = f"{name}-{uses[name.casefold()] + 1}"
        taken.add(stem.casefold())
        stems.append(stem)
    return stems


def default_folder(name: str) -> Path:
    return Path("output") / safe_name(name)


class Folder:
    """Collects files out of sight, and gives them their final names only if all were written."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self.written: tuple[Path, ...] = ()
        self._names: dict[str, None] = {}
        self._outdated: list[str] = []

    def __enter__(self) -> Self:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self._staging = Path(tempfile.mkdtemp(prefix=STAGING_PREFIX, dir=self.path))
        except OSError as error:
            raise self._refusal(error) from error
        return self

    def file(self, name: str) -> Path:
        """Where to write the file that will be called `name`."""
        self._names[name] = None
        return self._staging / name

    @property
    def names(self) -> tuple[str, ...]:
        """Of the files asked for so far."""
        return tuple(self._names)

    def outdate(self, name: str) -> None:
        """Remove an earlier file that the new ones would contradict, once they are in place."""
        self._outdated.append(name)

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        try:
            if isinstance(error, OSError):
                raise error
            if error is None:
                for name in self._names:
                    if (self.path / name).is_dir():
                        raise IsADirectoryError(0, f"{name} is a folder")
                self.written = tuple(
                    (self._staging / name).replace(self.path / name) for name in self._names
                )
                for name in self._outdated:
                    (self.path / name).unlink(missing_ok=True)
        except OSError as failure:
            raise self._refusal(failure) from failure
        finally:
            shutil.rmtree(self._staging, ignore_errors=True)

    def _refusal(self, error: OSError) -> InputError:
        return InputError(
            f"cannot write here ({error.strerror or error}); choose another folder with -o",
            source=str(self.path),
        )


def write_text(path: Path, text: str) -> None:
    """Write one file whole or not at all."""
    with Folder(path.parent) as folder:
        folder.file(path.name).write_text(text, encoding="utf-8")
