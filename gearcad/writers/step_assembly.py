"""A STEP assembly, put together from its parts' files (ISO 10303-21, AP214).

The kernel would translate each solid a second time, and hold them all in memory at once.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

import numpy as np

from gearcad.geometry.numerics import Array
from gearcad.kinematics.mechanism import Mechanism
from gearcad.results.colors import part_colors
from gearcad.writers.text import one_line

# The product and its shape stand within this many bytes of a part's file, beside its name.
HEAD = 2500
_END = b"ENDSEC;"
_UNITS = (
    "LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.)",
    "NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.)",
    "NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT()",
)


def step_string(name: str) -> str:
    """Without its quotes. A # is escaped too, so that every bare one is an entity's number."""

    def escape(match: re.Match[str]) -> str:
        wide = any(ord(character) > 0xFFFF for character in match[0])
        digits = match[0].encode("utf-32-be" if wide else "utf-16-be").hex().upper()
        return f"\\X{4 if wide else 2}\\{digits}\\X0\\"

    return re.sub(r'[^ -"$-~]+', escape, one_line(name).replace("\\", "\\\\").replace("'", "''"))


class _Entities:
    """Numbers begin with a prefix that no part has."""

    def __init__(self, prefix: int) -> None:
        self._prefix, self.lines = prefix, list[str]()

    def add(self, text: str) -> str:
        number = f"#{self._prefix}{len(self.lines) + 1}"
        self.lines.append(f"{number} = {text};\n")
        return number

    def axes(self, pose: Array) -> str:
        origin, z, x = (",".join(f"{value:.15E}" for value in pose[:3, k]) for k in (3, 2, 0))
        parts = f"CARTESIAN_POINT('',({origin}))", f"DIRECTION('',({z}))", f"DIRECTION('',({x}))"
        return self.add(f"AXIS2_PLACEMENT_3D('',{','.join(map(self.add, parts))})")

    def context(self) -> str:
        """ISO 10303-43 forbids an assembly to share its coordinate space with a part."""
        units = [self.add(f"( {unit} )") for unit in _UNITS]
        least = self.add(
            f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-07),{units[0]},"
            "'distance_accuracy_value','')"
        )
        return self.add(
            f"( GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({least}))"
            f" GLOBAL_UNIT_ASSIGNED_CONTEXT(({','.join(units)})) REPRESENTATION_CONTEXT('','3D') )"
        )

    def colored(self, solid: str, color: tuple[float, float, float]) -> str:
        style = self.add("COLOUR_RGB('',{:.4f},{:.4f},{:.4f})".format(*color))
        for wrapper in (
            "FILL_AREA_STYLE_COLOUR('',{})", "FILL_AREA_STYLE('',({}))",
            "SURFACE_STYLE_FILL_AREA({})", "SURFACE_SIDE_STYLE('',({}))",
            "SURFACE_STYLE_USAGE(.BOTH.,{})", "PRESENTATION_STYLE_ASSIGNMENT(({}))",
        ):  # fmt: skip
            style = self.add(wrapper.format(style))
        return self.add(f"STYLED_ITEM('color',({style}),{solid})")


def _copied(source: Path, prefix: int, file: BinaryIO, with_header: bool) -> dict[str, str]:
    """Gives the new numbers of the entities that an assembly refers to, by their type."""
    mark = f"#{prefix}".encode()
    with source.open("rb") as part:
        header, data = part.read(16 * HEAD).split(b"DATA;", 1)
        file.write(header + b"DATA;" if with_header else b"")
        head = data.replace(b"#", mark).decode()
        while more := part.read(1 << 22):
            # The closing lines may straddle two reads.
            data += more
            file.write(data[:-100].replace(b"#", mark))
            data = data[-100:]
        file.write(data[: data.rindex(_END)].replace(b"#", mark))
    found = {kind: number for number, kind in reversed(re.findall(r"^(#\d+) = (\w+)", head, re.M))}
    shape = re.search(
        r"^(#\d+) = \w*SHAPE_REPRESENTATION\('',\((#\d+),(#\d+)\),\s*(#\d+)", head, re.M
    )
    assert shape, "a solid's representation is written first"
    return found | dict(zip(("shape", "origin", "solid", "context"), shape.groups()))


def write_assembly(name: str, files: Mapping[str, Path], mechanism: Mechanism, path: Path) -> None:
    """`files` has each part's own. Each is stored once, however often it is placed."""
    while any(name in (placement.name, placement.part) for placement in mechanism.placements):
        name += " set"
    # Prefixes of one length cannot be mistaken for each other.
    first = next(10**digits for digits in range(9) if len(files) < 9 * 10**digits)
    with path.open("wb") as file:
        parts = {
            part: _copied(source, first + number, file, not number)
            for number, (part, source) in enumerate(files.items())
        }
        own, label, any_part = (
            _Entities(first + len(files)),
            step_string(name),
            next(iter(parts.values())),
        )
        product = own.add(f"PRODUCT('{label}','{label}','',({any_part['PRODUCT_CONTEXT']}))")
        formation = own.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        whole = own.add(
            f"PRODUCT_DEFINITION('design','',{formation},{any_part['PRODUCT_DEFINITION_CONTEXT']})"
        )
        places = [own.axes(placement.pose()) for placement in mechanism.placements]
        items = ",".join([own.axes(np.eye(4)), *places])
        shape = own.add(f"SHAPE_REPRESENTATION('',({items}),{own.context()})")
        form = own.add(f"PRODUCT_DEFINITION_SHAPE('','',{whole})")
        own.add(f"SHAPE_DEFINITION_REPRESENTATION({form},{shape})")
        own.add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
        for number, (placement, place) in enumerate(zip(mechanism.placements, places), 1):
            part, label = parts[placement.part], step_string(placement.name)
            move = own.add(f"ITEM_DEFINED_TRANSFORMATION('','',{part['origin']},{place})")
            relation = own.add(
                f"( REPRESENTATION_RELATIONSHIP('','',{part['shape']},{shape}) "
                f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move}) "
                "SHAPE_REPRESENTATION_RELATIONSHIP() )"
            )
            usage = own.add(
                f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{number}','{label}','',{whole},{part['PRODUCT_DEFINITION']},$)"
            )
            placed = own.add(
                f"PRODUCT_DEFINITION_SHAPE('Placement','Placement of an item',{usage})"
            )
            own.add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{placed})")
        for part, color in zip(parts.values(), part_colors(parts).values()):
            item = own.colored(part["solid"], color)
            own.add(
                f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({item}),{part['context']})"
            )
        file.write("".join([*own.lines, "ENDSEC;\nEND-ISO-10303-21;\n"]).encode())
