"""The `[grinding]` table: the disk, the hob and the normal section of any external tooth space."""

from gearcad.kinds.grinding.keys import Grinding
from gearcad.kinds.grinding.plan import GrindingPlan
from gearcad.kinds.grinding.workpiece import Workpiece, involute_workpiece

__all__ = ["Grinding", "GrindingPlan", "Workpiece", "involute_workpiece"]
