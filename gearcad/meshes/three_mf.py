"""Triangles from a 3MF file: its core specification, and the production extension's paths.

trimesh's reader merges items of one part number, and objects whose names begin alike.
"""

import io
import re
import zlib
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import BadZipFile, ZipFile

import numpy as np

from gearcad import limits
from gearcad.errors import InputError
from gearcad.geometry.numerics import Array
from gearcad.geometry.transforms import moved

_UNITS = {
    "micron": 1e-3,
    "millimeter": 1,
    "centimeter": 10,
    "inch": 25.4,
    "foot": 304.8,
    "meter": 1e3,
}
_SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing"
_PRODUCTION, _MATERIAL = f"{_SCHEMAS}/production/2015/06", f"{_SCHEMAS}/material/2015/02"
_NO_MOVE = "1 0 0 0 1 0 0 0 1 0 0 0"
# CAD programs put a part's name on the object that holds such bodies.
_NAMELESS = re.compile(r"(body\W*\d*)?", re.IGNORECASE)
_MOST_USES = 100_000
# What zipfile, expat and NumPy raise for a damaged file. A circle of objects is a RuntimeError.
_DAMAGE = (
    BadZipFile, zlib.error, EOFError, OSError, RuntimeError, expat.ExpatError,
    ElementTree.ParseError, LookupError, ValueError, OverflowError,
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class _Object:
    """`uses` has the path, the id and the place of each object that it holds."""

    name: str = ""
    kind: str = "model"
    vertices: "array[float]" = field(default_factory=lambda: array("d"))
    faces: "array[int]" = field(default_factory=lambda: array("Q"))
    uses: list[tuple[str, str, Array]] = field(default_factory=list)


class _Model:
    """One XML file of the package, read as a stream: its tree would be many times its size."""

    def __init__(self, package: ZipFile, path: str) -> None:
        self.objects: dict[str, _Object] = {}
        self.build = self._open = _Object()
        self.unit, self._path, self._prefixes = "", path, dict[str, str]()
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartNamespaceDeclHandler = self._prefixes.__setitem__
        parser.StartElementHandler = self._element
        with package.open(path) as file:
            parser.ParseFile(file)

    def _element(self, tag: str, values: dict[str, str]) -> None:
        match tag.rpartition(" ")[2]:
            case "vertex":
                self._open.vertices.extend(float(values[key]) for key in "xyz")
            case "triangle":
                self._open.faces.extend(int(values[key]) for key in ("v1", "v2", "v3"))
            case "object":
                self._open = _Object(values.get("name", ""), values.get("type", "model"))
                self.objects[values["id"]] = self._open
            case "build":
                self._open = self.build
            case "item" | "component":
                place, path = np.eye(4), values.get(f"{_PRODUCTION} path", self._path)
                place[:3] = (
                    np.array(values.get("transform", _NO_MOVE).split(), float).reshape(4, 3).T
                )
                self._open.uses.append((path, values["objectid"], place))
            case "model":
                self.unit = values.get("unit", "")
                required = values.get("requiredextensions", "").split()
                if {self._prefixes[each] for each in required} - {_PRODUCTION, _MATERIAL}:
                    raise InputError("its shapes need an extension of 3MF; export plain meshes")


class _Package:
    def __init__(self, package: ZipFile) -> None:
        if sum(item.file_size for item in package.infolist()) > limits.MAX_MODEL_BYTES:
            limit = limits.MAX_MODEL_BYTES / 1e6
            raise InputError(f"it unpacks to over {limit:g} MB; export it coarser")
        self._package, self._models = package, dict[str, _Model]()
        self._paths = {_folded(path): path for path in package.namelist()}
        self._uses = self._triangles = 0
        path = "3D/3dmodel.model"
        if links := self._paths.get("_rels/.rels"):
            for link in ElementTree.fromstring(package.read(links)):
                path = link.attrib["Target"] if link.get("Type", "").endswith("/3dmodel") else path
        root = self._model(path)
        self.build, self.unit = root.build, root.unit or "millimeter"

    def _model(self, path: str) -> _Model:
        if (path := self._paths[_folded(path)]) not in self._models:
            self._models[path] = _Model(self._package, path)
        return self._models[path]

    def meshes(self, own: _Object, place: Array, name: str) -> Iterator[tuple[str, Array]]:
        if own.kind in ("support", "solidsupport"):
            return
        name = name if name and _NAMELESS.fullmatch(own.name) else own.name
        self._uses, self._triangles = self._uses + 1, self._triangles + len(own.faces) // 3
        if self._uses > _MOST_USES or self._triangles > limits.MAX_TRIANGLES:
            raise InputError(
                f"it has more than {limits.MAX_TRIANGLES:,} triangles or {_MOST_USES:,} objects; "
                "export it coarser, or the gears alone"
            )
        if own.faces:
            faces = np.array(own.faces).reshape(-1, 3)[:, :: -1 if np.linalg.det(place) < 0 else 1]
            yield name, moved(place, np.array(own.vertices).reshape(-1, 3))[faces]
        for path, number, move in own.uses:
            if (model := self._model(path)).unit not in ("", self.unit):
                raise InputError("its models are in different units; export it again")
            yield from self.meshes(model.objects[number], place @ move, name)


def _folded(path: str) -> str:
    return unquote(path).lstrip("/").lower()


def three_mf_corners(data: bytes) -> list[tuple[str, Array]]:
    """The name and the triangles of each mesh that is built, in its place and in millimeters."""
    try:
        package = _Package(ZipFile(io.BytesIO(data)))
        return list(package.meshes(package.build, np.diag([_UNITS[package.unit]] * 3 + [1]), ""))
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError("this is not a readable 3MF file; export it again") from error
