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
    _, document = toCAF(_renamed(assembly), True)
    writer = STEPCAFControl_Writer()
    Interface_Static.SetCVal_s("write.step.unit", "MM")
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 1)
    done = writer.Transfer(document, STEPControl_StepModelType.STEPControl_AsIs)
    if not done or writer.Write(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone:
        raise OSError(errno.EIO, f"the STEP writer failed on {path.name}")
    if not all(node.name.isascii() for node in (assembly, *assembly.children)):
        path.write_bytes(_escaped(path.read_bytes()))


def _renamed(assembly: cadquery.Assembly) -> cadquery.Assembly:
    copy = assembly._copy()
    for node in (copy, *copy.children):
        node.name = one_line(node.name)
    return copy


def _escaped(content: bytes) -> bytes:
    """OpenCascade writes raw UTF-8, which ISO 10303-21 wants as \\X2\\ or \\X4\\ escapes."""

    def escape(match: re.Match[bytes]) -> bytes:
        # A long name is wrapped at any byte, even inside a character.
        text = match[0].replace(b"\n", b"").decode(errors="replace")
        wide = any(ord(character) > 0xFFFF for character in text)
        digits = text.encode("utf-32-be" if wide else "utf-16-be").hex().upper()
        return f"\\X{4 if wide else 2}\\{digits}\\X0\\".encode()

    return re.sub(rb"[\x80-\xff](?:\n?[\x80-\xff])*", escape, content)
