"""Solids from other programs' STEP files."""

from collections.abc import Iterator
from pathlib import Path

from gearcad.solids.kernel import cadquery  # isort: skip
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
from gearcad.solids.carriers import Native
from gearcad.solids.triangles import curved_facets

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
        raise InputError(message)
    return curved_facets(chosen[0], tolerance)


def _solids_in(path: Path) -> list[Named]:
    reader = STEPCAFControl_Reader()
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
    Interface_Static.SetIVal_s("read.stepcaf.subshapes.name", 1)
    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 1e-3)
    if reader.ReadFile(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone:
        raise InputError("this is not a readable STEP file; export it again")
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
