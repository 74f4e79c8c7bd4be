"""Vertices, edges and faces put together by hand, so that nothing needs sewing or cutting."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from OCP.BRep import BRep_Builder
from OCP.gp import gp_Pnt
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import (
    TopoDS_Edge,
    TopoDS_Face,
    TopoDS_Shell,
    TopoDS_Solid,
    TopoDS_Vertex,
    TopoDS_Wire,
)

from gearcad.solids.carriers import Native

NOWHERE = TopLoc_Location()

# A vertex as the start and as the end of an edge.
Vertex = tuple[Native, Native]


@dataclass(frozen=True)
class Loop:
    """Edges head to tail, counterclockwise about Z (or, on a rack, along its teeth)."""

    edges: Sequence[Native]

    def wire_edges(self, forward: bool) -> list[Native]:
        return list(self.edges) if forward else [edge.Reversed() for edge in self.edges[::-1]]


class Shell:
    """Collects the faces of one solid."""

    def __init__(self, tolerance: float) -> None:
        self.tolerance = tolerance
        self.builder = BRep_Builder()
        self._shell = TopoDS_Shell()
        self.builder.MakeShell(self._shell)

    def vertex(self, x: float, y: float, z: float) -> Vertex:
        vertex = TopoDS_Vertex()
        self.builder.MakeVertex(vertex, gp_Pnt(x, y, z), self.tolerance)
        return vertex, vertex.Reversed()

    def edge(
        self, curve: Native, extent: float, start: Vertex, end: Vertex, place: Native = NOWHERE
    ) -> Native:
        """An edge along `curve` from parameter 0 to `extent`; None gives a degenerate edge."""
        edge, builder = TopoDS_Edge(), self.builder
        if curve is None:
            builder.MakeEdge(edge)
            builder.Degenerated(edge, True)
        else:
            builder.MakeEdge(edge, curve, place, self.tolerance)
            builder.Range(edge, 0.0, extent)
        builder.Add(edge, start[0])
        builder.Add(edge, end[1])
        return edge

    def trace(self, edge: Native, trace: Native, surface: Native, place: Native = NOWHERE) -> None:
        """Tell an edge where it runs in a surface's coordinates."""
        self.builder.UpdateEdge(edge, trace, surface, place, self.tolerance)

    def trace_seam(self, edge: Native, forward: Native, backward: Native, surface: Native) -> None:
        """The same for an edge that a closed surface meets from both sides."""
        self.builder.UpdateEdge(edge, forward, backward, surface, NOWHERE, self.tolerance)

    def face(
        self,
        surface: Native,
        wires: Iterable[Iterable[Native]],
        faces_out: bool = True,
        place: Native = NOWHERE,
    ) -> None:
        """Each wire keeps the face on its left, seen from outside the solid."""
        face, builder = TopoDS_Face(), self.builder
        add = builder.Add
        builder.MakeFace(face, surface, place, self.tolerance)
        if not faces_out:
            face.Reverse()
        for edges in wires:
            wire = TopoDS_Wire()
            builder.MakeWire(wire)
            for edge in edges:
                add(wire, edge)
            add(face, wire)
        add(self._shell, face)

    def solid(self) -> Native:
        self._shell.Closed(True)
        solid = TopoDS_Solid()
        self.builder.MakeSolid(solid)
        self.builder.Add(solid, self._shell)
        return solid
