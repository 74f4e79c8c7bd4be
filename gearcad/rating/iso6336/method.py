"""ISO 6336 as a rating method."""

from collections.abc import Iterator
from math import degrees

from gearcad.rating.equivalent import Factors, RatedMesh
from gearcad.rating.iso6336.bending import rim_ratio
from gearcad.rating.iso6336.dynamics import RESONANCE_END
from gearcad.rating.iso6336.mesh import rate_mesh
from gearcad.rating.method import Limit, LoadCase, Method
from gearcad.results.report import Finding

# Of the formulas for the material's strength, which ISO 10300 borrows.
STRENGTH_LIMITS = (
    Limit("oil viscosity", 10, 500, lambda case: case.duty.oil_viscosity),
    Limit("notch ratio qs", 1, 8, "notch_ratio", each_gear=True),
    Limit("root roughness", 0, 40, lambda gear: gear.manufacturing.root_roughness, each_gear=True),
)


def _contact_ratio(case: LoadCase, full_overlap: bool) -> float | None:
    return case.mesh.contact_ratio if (case.mesh.overlap == 1) == full_overlap else None


def _shifts(case: LoadCase) -> float | None:
    first, second = case.mesh.gears
    return None if second.internal else first.shift + second.shift


class Iso6336(Method):
    name = "ISO 6336"
    takes = RatedMesh
    limits = (
        Limit("pressure angle", 15, 25, lambda case: degrees(case.mesh.gears[0].pressure_angle)),
        Limit("helix angle", 0, 30, lambda case: degrees(case.mesh.gears[0].helix_angle)),
        Limit("transverse contact ratio", 1, 2, lambda case: _contact_ratio(case, False)),
        Limit("transverse contact ratio", 1, 2.5, lambda case: _contact_ratio(case, True)),
        Limit("module", 0.5, 70, lambda case: case.mesh.module),
        *STRENGTH_LIMITS,
        Limit("sum of the shifts", -0.5, 2, _shifts),
    )
    fixes = (
        ("contact", "raise the diameters or face_width, or choose a harder material"),
        ("bending", "raise module, face_width or shift, or choose a stronger material"),
    )

    def rate(self, case: LoadCase) -> Factors:
        factors = rate_mesh(case.mesh, case.duty, case.torque, case.speed)
        return {"standard": f"{self.name}:{case.duty.edition}", **factors}

    def resonance(self, factors: Factors) -> tuple[float, float]:
        return float(factors["resonance_start_ratio"]), RESONANCE_END

    def remarks(self, case: LoadCase) -> Iterator[Finding]:
        if case.mesh.gears[1].internal and case.duty.edition == 2006:
            message = (
                "the 2006 edition overstates a ring's root radius; the 2019 one rates its real root"
            )
            yield Finding("rating", "note", case.names[1], message)
        for name, gear in zip(case.names, case.mesh.gears):
            if rim_ratio(gear) < 1:
                message = (
                    f"the rim is {gear.rim:.3f} mm thick, and ISO 6336 rates none under "
                    f"{gear.rim / rim_ratio(gear):.3f} mm; thicken it"
                )
                yield Finding("rating_range", "warning", name, message)
