"""Solids and assemblies as STEP (AP214), in millimeters."""

import errno
from pathlib import Path

from gearcad.solids.kernel import cadquery  # isort: skip
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.STEPControl import STEPControl_StepModelType


def write_part(solid: cadquery.Solid, name: str, path: Path) -> None:
    write_assembly(cadquery.Assembly(solid, name=name), path)


def write_assembly(assembly: cadquery.Assembly, path: Path) -> None:
    from cadquery.occ_impl.assembly import toCAF

    _, document = toCAF(assembly, True)
    writer = STEPCAFControl_Writer()
    Interface_Static.SetCVal_s("write.step.unit", "MM")
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 1)
    done = writer.Transfer(document, STEPControl_StepModelType.STEPControl_AsIs)
    if not done or writer.Write(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone:
        raise OSError(errno.EIO, f"the STEP writer failed on {path.name}")
