"""Solids and assemblies as STEP (AP214), in millimeters."""

import errno
import re
from pathlib import Path

from gearcad.solids.kernel import cadquery  # isort: skip
from cadquery.occ_impl.assembly import toCAF
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.STEPControl import STEPControl_StepModelType

from gearcad.writers.text import one_line


def write_part(solid: cadquery.Solid, name: str, path: Path) -> None:
    write_assembly(cadquery.Assembly(solid, name=name), path)


def write_assembly(assembly: cadquery.Assembly, path: Path) -> None:
    copy, awkward = assembly._copy(), {}
    for number, node in enumerate((copy, *copy.children)):
        # CadQuery garbles other scripts, so such a name is put in after the file is written.
        if not (node.name.isascii() and node.name.isprintable()):
            awkward[f"gearcad-name-{number}-"] = _encoded(node.name)
            node.name = f"gearcad-name-{number}-"
    _, document = toCAF(copy, True)
    writer = STEPCAFControl_Writer()
    Interface_Static.SetCVal_s("write.step.unit", "MM")
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 1)
    done = writer.Transfer(document, STEPControl_StepModelType.STEPControl_AsIs)
    if not done or writer.Write(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone:
        raise OSError(errno.EIO, f"the STEP writer failed on {path.name}")
    if awkward:
        text = re.sub(r"gearcad-name-\d+-", lambda m: awkward.get(m[0], m[0]), path.read_text())
        path.write_text(text)


def _encoded(name: str) -> str:
    """As a string of ISO 10303-21, without its quotes."""

    def escape(match: re.Match[str]) -> str:
        wide = any(ord(character) > 0xFFFF for character in match[0])
        digits = match[0].encode("utf-32-be" if wide else "utf-16-be").hex().upper()
        return f"\\X{4 if wide else 2}\\{digits}\\X0\\"

    return re.sub(r"[^ -~]+", escape, one_line(name).replace("\\", "\\\\").replace("'", "''"))
