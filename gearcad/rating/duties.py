"""Cut gears, as the analysis under load takes them."""

from collections.abc import Mapping

from gearcad.contact import LoadedGear, MeshDuty
from gearcad.elements.cylindrical.cutting import CutGear
from gearcad.elements.cylindrical.meshing import CutMesh
from gearcad.errors import bad_key


def loaded_gear(cut: CutGear, table: str) -> LoadedGear:
    if cut.keys.sector_teeth:
        raise bad_key("sector_teeth", "`contact` takes whole gears; remove this key for it")
    material = cut.keys.chosen_material.properties
    return LoadedGear(
        cut.name, cut.whole_body(), material.elastic_modulus, material.poisson_ratio, table
    )


def mesh_duty(
    mesh: CutMesh, torque: float, sense: int = 1, tables: Mapping[str, str] | None = None
) -> MeshDuty:
    """`tables` has the key of each gear's table, where that is not its name."""
    first, second = (loaded_gear(cut, (tables or {}).get(cut.name, cut.name)) for cut in mesh.cuts)
    return MeshDuty((first, second), abs(torque), sense)
