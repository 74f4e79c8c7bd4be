from .duty import LoadedGear as LoadedGear
from .duty import MeshDuty as MeshDuty
