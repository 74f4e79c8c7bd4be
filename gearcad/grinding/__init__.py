"""The `[grinding]` table: the disk, the hob and the normal section of any external tooth space."""

from gearcad.grinding.job import GRINDING
from gearcad.grinding.keys import Grinding
from gearcad.grinding.plan import GrindingPlan
from gearcad.grinding.workpiece import Workpiece, involute_workpiece

__all__ = ["GRINDING", "Grinding", "GrindingPlan", "Workpiece", "involute_workpiece"]
