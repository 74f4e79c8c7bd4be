"""The kernel's solids as STEP (AP214), in millimeters."""

import errno
import shutil
from pathlib import Path
from tempfile import TemporaryFile

from gearcad.solids.kernel import Native  # isort: skip
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.StepBasic import StepBasic_Product
from OCP.STEPControl import STEPControl_StepModelType, STEPControl_Writer
from OCP.StepData import StepData_StepWriter
from OCP.TCollection import TCollection_HAsciiString

from gearcad.writers.step_assembly import HEAD, step_string

_AS_IS = STEPControl_StepModelType.STEPControl_AsIs
# The kernel garbles other scripts, so it is given this in place of the name.
_STAND_IN = "gearcad-name"


def write_part(solid: Native, name: str, path: Path) -> None:
    """`solid` is CadQuery's or the kernel's own."""
    with TemporaryFile() as text, path.open("wb") as file:
        if not _printer(getattr(solid, "wrapped", solid), path).Print(text):
            raise _failure(path)
        text.seek(0)
        file.write(text.read(HEAD).replace(_STAND_IN.encode(), step_string(name).encode()))
        shutil.copyfileobj(text, file)


def _printer(shape: Native, path: Path) -> Native:
    # Without an assembly document and the entity graph, the transfer takes half the time.
    writer = STEPControl_Writer()
    # The kernel knows its options only once a writer exists.
    Interface_Static.SetCVal_s("write.step.unit", "MM")
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
    # With each edge's trace on its surfaces, a reader need not project to find it.
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 1)
    if writer.Transfer(shape, _AS_IS, False) != IFSelect_ReturnStatus.IFSelect_RetDone:
        raise _failure(path)
    model, label = writer.Model(), TCollection_HAsciiString(_STAND_IN)
    entities = map(model.Value, range(1, model.NbEntities() + 1))
    product = next(entity for entity in entities if isinstance(entity, StepBasic_Product))
    product.SetId(label)
    product.SetName(label)
    printer = StepData_StepWriter(model)
    printer.SendModel(model.Protocol())
    return printer


def _failure(path: Path) -> OSError:
    return OSError(errno.EIO, f"the STEP writer failed on {path.name}")
