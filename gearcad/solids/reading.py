"""Solids from other programs' STEP files."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from gearcad.solids.kernel import cadquery  # isort: skip
from OCP.BRep import BRep_Tool
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from gearcad.errors import InputError
from gearcad.geometry.body import Facets
from gearcad.meshes.reading import read_stl
from gearcad.solids.carriers import Native

# The triangles to aim at for one solid, how much coarser a trial mesh is, and radians a facet.
_TRIANGLES, _TRIAL, _ANGLE = 120_000, 8, 0.3

# A solid in its place, with the names of its body, its product and its instance.
Named = tuple[cadquery.Shape, tuple[str, ...]]


def read_step(path: Path, name: str | None, tolerance: float | None) -> Facets:
    """The one solid of a STEP file, or the one called `name`, in millimeters and in its place."""
    solids = _solids_in(path)
    chosen = [solid for solid, names in solids if name is None or name in names]
    if len(chosen) != 1:
        names = ", ".join(dict.fromkeys(repr(n) for _, names in solids[:30] for n in names))
        if not solids:
            message = "the file holds no solid; export closed solids, not surfaces"
        elif name is None:
            message = f"the file holds {len(solids)} solids; pick one with the key solid: {names}"
        else:
            message = f"{len(chosen)} solids are called {name!r}; set solid to one of {names}"
        raise InputError(message, source=str(path))
    solid = chosen[0]
    tolerance = tolerance or _affordable_tolerance(solid)
    with tempfile.TemporaryDirectory() as folder:
        stl = Path(folder) / "solid.stl"
        solid.exportStl(str(stl), tolerance, _ANGLE, relative=False)
        try:
            facets = read_stl(stl, 1.0)
        except InputError as error:
            message = "the solid cannot be meshed without gaps; heal it, or export it as STL"
            raise InputError(message, source=str(path)) from error
    # OpenCascade's mesher overshoots its target here and there.
    return Facets(facets.vertices, facets.faces, 1.5 * tolerance)


def _affordable_tolerance(solid: cadquery.Shape) -> float:
    # A gear has about five faces a tooth, so this is near 1/2000 of its module.
    fine = solid.BoundingBox().DiagonalLength / min(max(600 * len(solid.Faces()), 2e4), 4e5)
    trial = solid.copy()
    BRepMesh_IncrementalMesh(trial.wrapped, _TRIAL * fine, False, _ANGLE, True)
    meshes = (BRep_Tool.Triangulation_s(face.wrapped, TopLoc_Location()) for face in trial.Faces())
    count = sum(mesh.NbTriangles() for mesh in meshes if mesh)
    # On a twisted flank the triangles multiply as the tolerance shrinks.
    return fine * min(max(_TRIAL * count / _TRIANGLES, 1), _TRIAL)


def _solids_in(path: Path) -> list[Named]:
    reader = STEPCAFControl_Reader()
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
    Interface_Static.SetIVal_s("read.stepcaf.subshapes.name", 1)
    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 1e-3)
    if reader.ReadFile(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone:
        raise InputError("this is not a readable STEP file; export it again", source=str(path))
    reader.Transfer(document)
    roots = TDF_LabelSequence()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    return [found for root in roots for found in _walk(root, TopLoc_Location(), ())]


def _walk(label: Native, place: Native, names: tuple[str, ...]) -> Iterator[Named]:
    tool, children = XCAFDoc_ShapeTool, TDF_LabelSequence()
    names += _name_of(label)
    if tool.IsReference_s(label):
        target = TDF_Label()
        tool.GetReferredShape_s(label, target)
        yield from _walk(target, place * tool.GetLocation_s(label), names)
    elif tool.IsAssembly_s(label):
        tool.GetComponents_s(label, children)
        for child in children:
            yield from _walk(child, place, names)
    elif not tool.GetShape_s(label).IsNull():
        tool.GetSubShapes_s(label, children)
        for solid in cadquery.Shape.cast(tool.GetShape_s(label)).Solids():
            bodies = (child for child in children if tool.GetShape_s(child).IsSame(solid.wrapped))
            own = tuple(name for body in bodies for name in _name_of(body))
            yield solid.moved(cadquery.Location(place)), names + own


def _name_of(label: Native) -> tuple[str, ...]:
    attribute = TDataStd_Name()
    if not label.IsAttribute(TDataStd_Name.GetID_s()):
        return ()
    label.FindAttribute(TDataStd_Name.GetID_s(), attribute)
    name = attribute.Get().ToExtString()
    # The reader calls an unnamed instance after the label that it points to.
    return () if not name or name.startswith("=>") else (name,)
