"""Solids and assemblies as STEP (AP214), in millimeters."""

import errno
import io
import re
from collections.abc import Sequence
from pathlib import Path

from gearcad.solids.kernel import cadquery  # isort: skip
from cadquery.occ_impl.assembly import toCAF
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.StepBasic import StepBasic_Product
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.STEPControl import STEPControl_StepModelType, STEPControl_Writer
from OCP.StepData import StepData_StepWriter
from OCP.TCollection import TCollection_HAsciiString

from gearcad.solids.carriers import Native
from gearcad.writers.text import one_line

_AS_IS = STEPControl_StepModelType.STEPControl_AsIs
# The kernel garbles other scripts, so it is given these in place of the names.
_STAND_IN = "gearcad-name-{}-"


def write_part(solid: cadquery.Solid, name: str, path: Path) -> None:
    # Without an assembly document and the entity graph, the transfer takes half the time.
    writer = STEPControl_Writer()
    _set_options()
    if writer.Transfer(solid.wrapped, _AS_IS, False) != IFSelect_ReturnStatus.IFSelect_RetDone:
        raise _failure(path)
    model, label = writer.Model(), TCollection_HAsciiString(_STAND_IN.format(0))
    entities = map(model.Value, range(1, model.NbEntities() + 1))
    product = next(entity for entity in entities if isinstance(entity, StepBasic_Product))
    product.SetId(label)
    product.SetName(label)
    _save(model, [name], path)


def write_assembly(assembly: cadquery.Assembly, path: Path) -> None:
    copy, names = assembly._copy(), []
    for number, node in enumerate((copy, *copy.children)):
        names.append(node.name)
        node.name = _STAND_IN.format(number)
    _, document = toCAF(copy, True)
    writer = STEPCAFControl_Writer()
    _set_options()
    if not writer.Transfer(document, _AS_IS):
        raise _failure(path)
    _save(writer.ChangeWriter().Model(), names, path)


def _set_options() -> None:
    """The kernel knows these only once a writer exists."""
    Interface_Static.SetCVal_s("write.step.unit", "MM")
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
    # With each edge's trace on its surfaces, a reader need not project to find it.
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 1)


def _save(model: Native, names: Sequence[str], path: Path) -> None:
    printer, text = StepData_StepWriter(model), io.BytesIO()
    printer.SendModel(model.Protocol())
    if not printer.Print(text):
        raise _failure(path)
    stand_in = _STAND_IN.format(r"(\d+)").encode()
    path.write_bytes(
        re.sub(stand_in, lambda found: _encoded(names[int(found[1])]).encode(), text.getvalue())
    )


def _failure(path: Path) -> OSError:
    return OSError(errno.EIO, f"the STEP writer failed on {path.name}")


def _encoded(name: str) -> str:
    """As a string of ISO 10303-21, without its quotes."""

    def escape(match: re.Match[str]) -> str:
        wide = any(ord(character) > 0xFFFF for character in match[0])
        digits = match[0].encode("utf-32-be" if wide else "utf-16-be").hex().upper()
        return f"\\X{4 if wide else 2}\\{digits}\\X0\\"

    return re.sub(r"[^ -~]+", escape, one_line(name).replace("\\", "\\\\").replace("'", "''"))
