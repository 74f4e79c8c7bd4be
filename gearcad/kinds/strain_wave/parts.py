"""The flexspline as it is made and as it is bent, the rings, and the cam."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import pi

import numpy as np

from gearcad.design.drawings import transverse_drawing
from gearcad.design.part import Part
from gearcad.elements.blank.seat import Seat
from gearcad.elements.cylindrical.keys import RimKeys
from gearcad.elements.cylindrical.rim import Rim
from gearcad.geometry.body import Band, Body, Corner, Patch, Prism
from gearcad.geometry.numerics import Array, Real, between, cylindrical
from gearcad.geometry.outline import Outline
from gearcad.geometry.profile import SLIVER, Curve, Profile, helical_bands, symmetric_pitch
from gearcad.kinds.strain_wave.sizing import Drive, Meshing
from gearcad.results.documents import Drawing
from gearcad.results.report import Finding, raise_first_error


def _straight(profile: Profile, start: float, end: float) -> list[Band]:
    return helical_bands(profile, start, end, twist=lambda z: 0 * z)


class Flexspline:
    def __init__(self, drive: Drive) -> None:
        self.drive, self.cup = drive, bool(drive.cup_wall)
        self.seat = Seat(drive.keys.flexspline, "flexspline")
        self.profile = symmetric_pitch(drive.side, drive.teeth, drive.module)

    def findings(self) -> Iterator[Finding]:
        drive, least = self.drive, 2 * SLIVER * self.drive.module
        if min(drive.wall, drive.cup_wall or least, drive.diaphragm or least) < least:
            message = f"no wall can be thinner than {least:.2g} mm"
            yield Finding("wall_thickness", "error", "flexspline", message)
        elif self.cup and drive.cup_wall > drive.wall - least:
            message = f"cup_thickness must stay under the wall_thickness of {drive.wall:g} mm"
            yield Finding(
                "cup_thickness", "error", "flexspline", message, drive.wall - drive.cup_wall
            )
        if self.cup:
            yield from self.seat.findings(drive.bore_radius, drive.tip_radius - drive.root_radius)

    def _bottom(self) -> tuple[list[Corner], tuple[Prism, ...]]:
        """The cup's underside from the axis out to its hub, and the hole through it."""
        drive, seat = self.drive, self.seat
        under = drive.floor - drive.diaphragm
        end = under - seat.hub_length
        hub = [(seat.hub_diameter / 2, z) for z in (end, under) if seat.hub_length]
        return [(0.0, end), *hub], (Prism(seat.outline, end, drive.floor),) if seat.outline else ()

    def body(self) -> Body:
        raise_first_error(self.findings())
        drive, bore = self.drive, self.drive.bore_radius
        teeth = _straight(self.profile, 0.0, drive.width)
        if not self.cup:
            hole = Prism(Outline.circle(2 * bore), 0.0, drive.width)
            return Body(
                drive.module, drive.teeth, ((0.0, 0.0), *teeth, (0.0, drive.width)), (hole,)
            )
        bottom, holes = self._bottom()
        barrel = [(bore + drive.cup_wall, z) for z in (drive.floor - drive.diaphragm, 0.0)]
        inside = [(bore, drive.width), (bore, drive.floor), (0.0, drive.floor)]
        outline: tuple[Band | Corner, ...] = (*bottom, *barrel, *teeth, *inside)
        return self.seat.drilled(Body(drive.module, drive.teeth, outline, holes), -1)

    def bent_body(self) -> Body:
        """With the major axis on X. It repeats after half a turn, if its teeth do."""
        drive, bore = self.drive, self.drive.bore_radius
        repeats = 2 - drive.teeth % 2
        numbers = range(drive.teeth // repeats)
        teeth = Band(tuple(self._bent_patch(c, k) for k in numbers for c in self.profile))

        first = self.profile[0].polar(0.0)[1]

        def wall(radius: float, start: float, end: float) -> Band:
            def quarter(number: int) -> Patch:
                def grid(u: Array, v: Array) -> Array:
                    angle = first + (number + u[:, None]) * pi / 2
                    return drive.wave.bent(cylindrical(radius, angle, between(start, end, v)))

                return Patch("blank", grid)

            return Band(tuple(map(quarter, range(4 // repeats))))

        if not self.cup:
            return Body(drive.module, repeats, (teeth, wall(bore, drive.width, 0.0)))
        (bottom, holes), outer = self._bottom(), bore + drive.cup_wall
        barrel = (
            wall(outer, drive.floor - drive.diaphragm, drive.floor),
            wall(outer, drive.floor, 0),
        )
        inside = wall(bore, drive.width, drive.floor), (0.0, drive.floor)
        outline: tuple[Band | Corner, ...] = (*bottom, *barrel, teeth, *inside)
        return self.seat.drilled(Body(drive.module, repeats, outline, holes), -1)

    def _bent_patch(self, curve: Curve, number: int) -> Patch:
        """The root land leads from this tooth's motion to the next one's."""
        drive, pitch = self.drive, 2 * pi / self.drive.teeth

        def grid(u: Array, v: Array) -> Array:
            z, points = drive.width * v, curve.points(u[:, None])

            def carried(ahead: int) -> Array:
                angle, own = (number + ahead) * pitch, points * np.exp(-1j * ahead * pitch)
                moved = drive.wave.carried(own, angle, drive.wave.deflection_at(z))
                return moved * np.exp(1j * angle)

            flat = (
                between(carried(0), carried(1), u[:, None]) if curve.role == "root" else carried(0)
            )
            return np.stack(np.broadcast_arrays(flat.real, flat.imag, z), -1)

        return Patch(curve.role, grid)

    def drawing(self) -> Drawing:
        drawing = transverse_drawing(self.body())
        if not self.cup:
            return drawing
        bore = [Outline.circle(2 * self.drive.bore_radius)]
        layers = {**drawing.layers, "BORE": bore, "DIAPHRAGM": drawing.layers["BORE"]}
        return replace(drawing, layers=layers)

    def part(self) -> Part:
        return Part("flexspline", self.body, self.drawing, make_posed=self.bent_body)


class Ring:
    def __init__(self, meshing: Meshing, keys: RimKeys, width: float) -> None:
        self.meshing, self.space, self.width = meshing, meshing.space, width
        self.rim = Rim(keys, meshing.name, 2 * self.space.root_radius, self.space.module)

    def body(self) -> Body:
        raise_first_error(self.rim.findings())
        rim = [(self.rim.diameter / 2, z) for z in (0.0, self.width)]
        teeth = _straight(self.space.profile(), self.width, 0.0)
        bolts = tuple(Prism(hole, 0.0, self.width) for hole in self.rim.holes)
        return Body(self.space.module, self.space.teeth, (*rim, *teeth), bolts)

    def part(self) -> Part:
        name, rim = self.meshing.name, self.rim.diameter
        return Part(name, self.body, lambda: transverse_drawing(self.body(), rim))


class Cam:
    """The wall's middle at mid-face, less half the wall and the bearing. It is no ellipse."""

    def __init__(self, drive: Drive) -> None:
        self.drive, self.seat = drive, Seat(drive.keys.cam, "cam")
        self.radius = drive.bore_radius - drive.bearing

    def points(self, phase: Real) -> Real:
        return np.exp(1j * phase) * self.drive.wave.carried(
            self.radius, phase, self.drive.deflection
        )

    def findings(self) -> Iterator[Finding]:
        drive, w = self.drive, self.drive.deflection
        # Any further in, the outline would come to a point on the major axis.
        sharpest = drive.wave.radius**2 / (drive.wave.radius + 3 * w)
        most = 0.8 * sharpest - drive.wall / 2
        if drive.bearing > most:
            message = f"the bearing leaves no cam; reduce bearing_thickness to {most:.3g} mm"
            yield Finding("bearing_thickness", "error", "cam", message, most - drive.bearing)
        else:
            yield from self.seat.findings(self.radius - w, 2 * w)

    def body(self) -> Body:
        raise_first_error(self.findings())
        drive, seat = self.drive, self.seat

        def quarter(start: float) -> Callable[[Real], tuple[Real, Real]]:
            def polar(u: Real) -> tuple[Real, Real]:
                point = self.points(start + u * pi / 2)
                return np.abs(point), np.angle(point)

            return polar

        lobe = _straight(
            (Curve("flank", quarter(-pi / 2)), Curve("flank", quarter(0))), 0, drive.width
        )
        top = drive.width + seat.hub_length
        hub = [(seat.hub_diameter / 2, z) for z in (drive.width, top) if seat.hub_length]
        holes = (Prism(seat.outline, 0.0, top),) if seat.outline else ()
        return seat.drilled(Body(drive.module, 2, ((0.0, 0.0), *lobe, *hub, (0.0, top)), holes))

    def part(self) -> Part:
        return Part("cam", self.body, lambda: transverse_drawing(self.body()))
