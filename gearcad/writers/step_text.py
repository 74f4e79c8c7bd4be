"""What all STEP files that gearcad writes have in common (ISO 10303-21, AP214)."""

import re
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from gearcad.writers.text import one_line

_HEAD = """\
ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('gearcad model'),'2;1');
FILE_NAME('','{now}',(''),(''),'gearcad','gearcad','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));
ENDSEC;
DATA;
#1 = APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#2);
#2 = APPLICATION_CONTEXT('core data for automotive mechanical design processes');
#3 = SHAPE_DEFINITION_REPRESENTATION(#4,#10);
#4 = PRODUCT_DEFINITION_SHAPE('','',#5);
#5 = PRODUCT_DEFINITION('design','',#6,#9);
#6 = PRODUCT_DEFINITION_FORMATION('','',#7);
#7 = PRODUCT('{name}',
'{name}','',(#8));
#8 = PRODUCT_CONTEXT('',#2,'mechanical');
#9 = PRODUCT_DEFINITION_CONTEXT('part definition',#2,'design');
#11 = AXIS2_PLACEMENT_3D('',#12,#13,#14);
#12 = CARTESIAN_POINT('',(0.,0.,0.));
#13 = DIRECTION('',(0.,0.,1.));
#14 = DIRECTION('',(1.,0.,0.));
#15 = ( GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#19))
GLOBAL_UNIT_ASSIGNED_CONTEXT((#16,#17,#18)) REPRESENTATION_CONTEXT('','3D') );
#16 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );
#17 = ( NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.) );
#18 = ( NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT() );
#19 = UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({tolerance:.1E}),#16,
'distance_accuracy_value','');
#20 = PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#7));
"""
# Entities of the head. It leaves SHAPE for each writer to add.
DEFINITION, SHAPE, ORIGIN, CONTEXT, LAST_OF_HEAD = 5, 10, 11, 15, 20
TAIL = "ENDSEC;\nEND-ISO-10303-21;\n"


class StepPart(NamedTuple):
    """A part's file, and the numbers of the entities in it that an assembly refers to."""

    path: Path
    definition: int
    shape: int
    origin: int
    solid: int
    context: int


def step_head(name: str, tolerance: float) -> str:
    now = datetime.now().isoformat(timespec="seconds")
    return _HEAD.format(now=now, name=step_string(name), tolerance=tolerance)


def step_string(name: str) -> str:
    """Without its quotes. A # is escaped too, so that every bare one is an entity's number."""

    def escape(match: re.Match[str]) -> str:
        wide = any(ord(character) > 0xFFFF for character in match[0])
        digits = match[0].encode("utf-32-be" if wide else "utf-16-be").hex().upper()
        return f"\\X{4 if wide else 2}\\{digits}\\X0\\"

    return re.sub(r'[^ -"$-~]+', escape, one_line(name).replace("\\", "\\\\").replace("'", "''"))
