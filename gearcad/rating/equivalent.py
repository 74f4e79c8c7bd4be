"""The equivalent mesh that a kind supplies. `Real` fields may be arrays, which broadcast."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from gearcad.elements.material_table import Material
from gearcad.geometry.numerics import Real

# Named results. A tuple holds one value for each gear of the mesh.
Factors = dict[str, Any]

DEFAULT_RIM = 5.0  # modules


@dataclass(frozen=True)
class ShaftBending:
    """A gear `offset` from the middle of its bearings' `span`, on a shaft of `diameter`; in mm."""

    span: float
    offset: float
    diameter: float


@dataclass(frozen=True)
class Manufacturing:
    """How a gear is made and used, apart from the form of its teeth.

    `rim_thickness`, `bore` and `keyway_depth` are in mm; `tip_relief` and `crowning` in um. A gear
    with several `mates` is a sun or a ring; one that is `held` does not take part in vibration.
    """

    material: Material
    accuracy_grade: int
    flank_roughness: float
    root_roughness: float
    web_ratio: float = 1.0
    rim_thickness: float | None = None
    bore: float = 0.0
    keyway_depth: float = 0.0
    tip_relief: float = 0.0
    crowning: float = 0.0
    reversed_bending_factor: float = 1.0
    mates: int = 1
    held: bool = False
    bending: ShaftBending | None = None


@dataclass(frozen=True, eq=False)
class RatedGear:
    """One gear. Apart from `module` and `face_width`, lengths are in modules.

    `idle_tip` is the height at the tip that never touches the mate. A ring has a negative number
    of `teeth`, and the teeth and the shift of its pinion cutter.
    """

    manufacturing: Manufacturing
    module: Real
    teeth: Real
    face_width: Real
    pressure_angle: Real
    helix_angle: Real
    shift: Real = 0.0
    addendum: Real = 1.0
    dedendum: Real = 1.25
    root_radius: Real = 0.38
    thinning: Real = 0.0
    idle_tip: Real = 0.0
    cutter: tuple[int, float] | None = None

    @property
    def material(self) -> Material:
        return self.manufacturing.material

    @property
    def internal(self) -> bool:
        return self.cutter is not None

    @cached_property
    def cos_helix(self) -> Real:
        return np.cos(self.helix_angle)

    @cached_property
    def cos_pressure(self) -> Real:
        return np.cos(self.pressure_angle)

    @cached_property
    def tan_pressure(self) -> Real:
        return np.tan(self.pressure_angle)

    @cached_property
    def cos_transverse(self) -> Real:
        return self.cos_helix / np.sqrt(self.cos_helix**2 + self.tan_pressure**2)

    @cached_property
    def cos_base_helix(self) -> Real:
        return self.cos_helix * self.cos_pressure / self.cos_transverse

    @cached_property
    def virtual_teeth(self) -> Real:
        return self.teeth / (self.cos_base_helix**2 * self.cos_helix)

    @cached_property
    def reference(self) -> Real:
        """The reference diameter, in modules like the three that follow."""
        return self.teeth / self.cos_helix

    @cached_property
    def base(self) -> Real:
        return self.reference * self.cos_transverse

    @cached_property
    def tip(self) -> Real:
        return self.reference + 2 * (self.addendum + self.shift)

    @cached_property
    def root(self) -> Real:
        return self.reference - 2 * (self.dedendum - self.shift)

    @cached_property
    def tip_roll(self) -> Real:
        """The tangent of the pressure angle where contact ends."""
        return np.sqrt(np.maximum(((self.tip - 2 * self.idle_tip) / self.base) ** 2 - 1, 0))

    @property
    def depth(self) -> Real:
        return self.addendum + self.dedendum

    @cached_property
    def rim(self) -> Real:
        """The least metal under the root, in mm."""
        made = self.manufacturing
        if self.internal:
            return made.rim_thickness
        solid = (self.root * self.module - made.bore) / 2 - made.keyway_depth
        if made.web_ratio == 1:
            return solid
        return np.minimum(made.rim_thickness or DEFAULT_RIM * self.module, solid)

    @cached_property
    def inner_diameter(self) -> Real:
        """In mm: inside the rim of a webbed gear, a solid gear's bore, outside a ring."""
        if self.manufacturing.web_ratio == 1 and not self.internal:
            return self.manufacturing.bore
        return self.root * self.module - 2 * self.rim

    @property
    def mean_diameter(self) -> Real:
        """In mm: the cylinder that stands in for the teeth."""
        return (self.tip + self.root) / 2 * self.module

    @property
    def mass(self) -> Real:
        """In kg: the mean cylinder, less the bore and the recesses beside the web."""
        made, inner = self.manufacturing, self.inner_diameter
        area = self.mean_diameter**2 - inner**2
        area = -area if self.internal else area + made.web_ratio * (inner**2 - made.bore**2)
        return np.pi / 4 * area * self.face_width * self.material.density * 1e-9


@dataclass(frozen=True, eq=False)
class RatedMesh:
    """Two gears in mesh; only the second may be a ring. A herringbone has two `helices`."""

    gears: tuple[RatedGear, RatedGear]
    working_pressure_angle: Real
    contact_ratio: Real
    overlap_ratio: Real
    face_width: Real
    helices: int = 1

    @property
    def module(self) -> Real:
        return self.gears[0].module

    @cached_property
    def total_ratio(self) -> Real:
        return self.contact_ratio + self.overlap_ratio

    @cached_property
    def overlap(self) -> Real:
        """The overlap ratio, which stops counting at 1."""
        return np.minimum(self.overlap_ratio, 1.0)

    @cached_property
    def virtual_ratio(self) -> Real:
        return self.contact_ratio / self.gears[0].cos_base_helix ** 2

    @cached_property
    def tan_working(self) -> Real:
        return np.tan(self.working_pressure_angle)

    @cached_property
    def curvature_radius(self) -> Real:
        """The relative radius of curvature at the pitch point, in mm."""
        first, second = self.gears
        return self.tan_working / 2 / (1 / first.base + 1 / second.base) * self.module


@dataclass(frozen=True)
class Duty:
    """The conditions of service. A factor that is None is calculated."""

    edition: Literal[2006, 2019]
    life: float
    oil_viscosity: float
    application_factor: float = 1.0
    mesh_load_factor: float = 1.0
    dynamic_factor: float | None = None
    face_load_factor: float | None = None
    transverse_load_factor: float | None = None
    long_life_factor: float = 0.85
    flank_correction: Literal["none", "experience", "analysis"] = "none"
