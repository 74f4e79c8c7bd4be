"""The names that kinds written for releases 0.1 and 0.2 import from here."""

from gearcad.kinematics.links import Placement
from gearcad.kinematics.mechanism import Engagement, Mechanism
from gearcad.kinematics.mounting import Misalignment

__all__ = ["Engagement", "Mechanism", "Misalignment", "Placement"]
