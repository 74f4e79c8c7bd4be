"""The kinds of design. The kind `name` is the class `Name` in `gearcad.kinds.name`."""

import importlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gearcad.design.base import Design
from gearcad.design.explain import suggestion
from gearcad.design.keys import canonical
from gearcad.errors import bad_key

# Imported on demand, so that checking one design does not pay for the others.
KINDS = {
    "gear": "Gear",
    "rack": "Rack",
    "pair": "Pair",
    "train": "Train",
    "planetary": "Planetary",
    "face": "Face",
    "pump": "Pump",
    "bevel": "Bevel",
    "assembly": "Assembly",
}


def design_class(kind: str) -> type[Design]:
    if kind not in KINDS:
        cure = "run it with `gearcad optimize`" if kind == "study" else suggestion(kind, KINDS)
        raise bad_key("kind", f"{kind[:40]!r} is not a kind of design; {cure}")
    return getattr(importlib.import_module(f"gearcad.kinds.{kind}"), KINDS[kind])


def from_dict(keys: Mapping[str, Any], folder: str | Path = ".") -> Design:
    """The design that a design file's keys describe. Files that it names are sought in `folder`."""
    spelled = next((name for name in keys if canonical(name) == "kind"), None)
    if spelled is None:
        raise bad_key("kind", f'missing; add a line such as kind = "pair" ({", ".join(KINDS)})')
    kind = str(keys[spelled]).strip().lower()
    design = design_class(kind)(**{**keys, spelled: kind})
    return design.with_input_files([str(folder / path) for path in design.input_files()])
