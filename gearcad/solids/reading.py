"""Solids from other programs' STEP files."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gearcad.solids.wrapping import cadquery  # isort: skip
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.Standard import Standard_Failure
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.STEPConstruct import STEPConstruct_ExternRefs
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from gearcad.errors import InputError
from gearcad.geometry.body import Facets
from gearcad.geometry.numerics import Array
from gearcad.geometry.transforms import moved, turned
from gearcad.solids.kernel import Native
from gearcad.solids.triangles import GAPS, curved_facets

# Translators' own words, which tell one solid from no other.
_NAMELESS = re.compile(r"(compound|solid|shape|none|body)?\W*|open cascade .*|nauo\d+|\d+", re.I)


@dataclass(frozen=True, eq=False)
class StepSolid:
    """`shape` stands at `place`. `names` run from the top assembly's to the body's own.

    `instance` is the name of this copy, and `name` the one that says most.
    """

    shape: cadquery.Shape
    place: Array
    names: tuple[str, ...]
    instance: str
    name: str
    healed: bool = False


class StepFile:
    """`left_out` counts the faces that belong to no solid, and cannot be made one."""

    def __init__(self, path: Path) -> None:
        reader, document = _opened(path), TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
        XCAFDoc_DocumentTool.SetLengthUnit_s(document, 1e-3)
        reader.Transfer(document)
        roots = TDF_LabelSequence()
        XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
        self.left_out, self._meshed = (
            0,
            dict[tuple[cadquery.Shape, float | None], tuple[Facets, bool]](),
        )
        self.solids = [
            found for root in roots for found in self._walk(root, TopLoc_Location(), (), "")
        ]
        if not self.solids:
            raise InputError("the file holds no solid; export closed solids, not surfaces")

    def facets(self, number: int, tolerance: float | None) -> tuple[Facets, bool]:
        """In millimeters and in its place, and whether it was healed. Copies share the work."""
        solid = self.solids[number]
        if (key := (solid.shape, tolerance)) not in self._meshed:
            self._meshed[key] = _healed_facets(solid.shape, tolerance)
        own, healed = self._meshed[key]
        assert own.bulges is not None
        vertices, bulges = moved(solid.place, own.vertices), turned(solid.place, own.bulges)
        faces = own.faces
        if np.linalg.det(solid.place) < 0:
            faces, bulges = faces[:, ::-1].copy(), bulges[:, [1, 0, 2]]
        return replace(own, vertices=vertices, faces=faces, bulges=bulges), healed or solid.healed

    def axes(self, number: int) -> Array:
        """Rows of a point, a direction and a radius: those of the solid's cylinders."""
        solid, rows = self.solids[number], []
        for face in solid.shape.Faces():
            surface = BRepAdaptor_Surface(face.wrapped, False)
            if surface.GetType() == GeomAbs_SurfaceType.GeomAbs_Cylinder:
                axis, radius = surface.Cylinder().Axis(), surface.Cylinder().Radius()
                rows.append((*axis.Location().Coord(), *axis.Direction().Coord(), radius))
        own = np.array(rows).reshape(-1, 7)
        return np.c_[moved(solid.place, own[:, :3]), turned(solid.place, own[:, 3:6]), own[:, 6]]

    def _walk(
        self, label: Native, place: Native, names: tuple[str, ...], instance: str
    ) -> Iterator[StepSolid]:
        tool, children, own = XCAFDoc_ShapeTool, TDF_LabelSequence(), _name_of(label)
        if tool.IsReference_s(label):
            target = TDF_Label()
            tool.GetReferredShape_s(label, target)
            yield from self._walk(
                target, place * tool.GetLocation_s(label), names + own, "".join(own)
            )
        elif tool.IsAssembly_s(label):
            tool.GetComponents_s(label, children)
            for child in children:
                yield from self._walk(child, place, names + own, "")
        elif not tool.GetShape_s(label).IsNull():
            tool.GetSubShapes_s(label, children)
            shape = cadquery.Shape.cast(tool.GetShape_s(label))
            solids, sewn = shape.Solids(), self._from_loose_faces(shape)
            for solid in (*solids, *sewn):
                bodies = (
                    child for child in children if tool.GetShape_s(child).IsSame(solid.wrapped)
                )
                body = tuple(name for each in bodies for name in _name_of(each))
                telling = [*(body if len(solids) > 1 else ()), instance, *own, *body]
                name = next((each for each in telling if not _NAMELESS.fullmatch(each)), "")
                motion = (place * solid.wrapped.Location()).Transformation()
                matrix = np.eye(4)
                matrix[:3] = [[motion.Value(row, k) for k in (1, 2, 3, 4)] for row in (1, 2, 3)]
                free = cadquery.Shape.cast(solid.wrapped.Located(TopLoc_Location()))
                yield StepSolid(free, matrix, names + own + body, instance, name, solid in sewn)

    def _from_loose_faces(self, shape: cadquery.Shape) -> list[cadquery.Shape]:
        """Surfaces that enclose a volume, or all but do, as solids."""
        held = {face for solid in shape.Solids() for face in solid.Faces()}
        if not (loose := [face for face in shape.Faces() if face not in held]):
            return []
        sewn, solids = _sewn(cadquery.Compound.makeCompound(loose)), []
        for shell in sewn.Shells():
            with suppress(InputError):
                curved_facets(solid := cadquery.Solid.makeSolid(shell), 1e9)
                solids.append(solid)
        self.left_out += len(sewn.Faces()) - sum(len(solid.Faces()) for solid in solids)
        return solids


def _sewn(shape: cadquery.Shape) -> cadquery.Shape:
    sewing = BRepBuilderAPI_Sewing(1e-4 * shape.BoundingBox().DiagonalLength)
    for face in shape.copy().Faces():
        sewing.Add(face.wrapped)
    sewing.Perform()
    return cadquery.Shape.cast(sewing.SewedShape())


def _healed_facets(shape: cadquery.Shape, tolerance: float | None) -> tuple[Facets, bool]:
    facets = None
    with suppress(InputError):
        facets = curved_facets(shape, tolerance)
        if facets.errors is not None and facets.errors.max() <= facets.tolerance:
            return facets, False
    try:
        return curved_facets(_sewn(shape).fix(), tolerance), True
    except (InputError, Standard_Failure):
        if facets is None:
            raise InputError(GAPS) from None
        return facets, True


def references_in(path: Path) -> list[Path]:
    """The other files that reading this one would open. None of them is opened here."""
    reader = _opened(path)
    references = STEPConstruct_ExternRefs(reader.ChangeReader().WS())
    references.LoadExternRefs()
    names = (references.FileName(k + 1) for k in range(references.NbExternRefs()))
    return [path.parent / name for name in dict.fromkeys(names) if name]


def _opened(path: Path) -> Native:
    reader = STEPCAFControl_Reader()
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
    Interface_Static.SetIVal_s("read.stepcaf.subshapes.name", 1)
    if reader.ReadFile(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone:
        raise InputError("this is not a readable STEP file; export it again")
    return reader


def _name_of(label: Native) -> tuple[str, ...]:
    attribute = TDataStd_Name()
    if not label.IsAttribute(TDataStd_Name.GetID_s()):
        return ()
    label.FindAttribute(TDataStd_Name.GetID_s(), attribute)
    name = attribute.Get().ToExtString()
    # The reader calls an unnamed instance after the label that it points to.
    return () if not name or name.startswith("=>") else (name,)
