"""The closed boundary of a toothed body, with no boolean: one pitch, repeated, edges shared."""

import math
from dataclasses import dataclass
from itertools import pairwise

from bevel_cad.errors import SolidError
from bevel_cad.gears.outline import COINCIDENT, reverse
from bevel_cad.gears.toothed import PlainBody, ToothedBody
from bevel_cad.shape.boundary import Boundary, Edge, Face, Spline, Use, Vertex, backward
from bevel_cad.shape.fitting import FIT_TOLERANCE
from bevel_cad.shape.revolved import Revolved, parallel, point_at
from bevel_cad.shape.sides import FILLET, FLANK, FittedSide, fit_side, mirrored

# A surface, an edge and a trace may each be off by the fit tolerance; the rest is reserve.
EDGE_TOLERANCE = 6 * FIT_TOLERANCE
LOWER, UPPER = 0, 1


def boundary_of(body: ToothedBody | PlainBody, first_layout: bool = False) -> Boundary:
    """Bore, front, back and hub come first, so their numbers do not depend on the teeth.

    `first_layout` gives the order and frames of release 0.1, to which saved documents refer.
    """
    if isinstance(body, ToothedBody):
        return _Assembler(body, first_layout).boundary()
    bands = [Revolved(segment, 0.0) for segment in body.outline]
    rings = [
        _plain_ring(before, after) for before, after in pairwise([bands[-1], *bands, bands[0]])
    ]
    rings[-1] = rings[0]
    faces = [
        _band(band, start, end)
        for band, ((_, start), (end, _)) in zip(bands, pairwise(rings), strict=True)
        if not band.segment.on_axis
    ]
    return Boundary(1, EDGE_TOLERANCE, faces)


@dataclass
class _Arc:
    """An edge on a circle about the axis, and the azimuth at which it starts."""

    edge: Edge
    place: complex
    azimuth: float
    # −1 if the edge's own parameter runs against the azimuth, from the arc's far end.
    sense: int = 1

    def on(self, face: Revolved, shift: float = 0.0) -> Use:
        """Toward higher azimuth."""
        origin = self.azimuth + shift + (self.edge.length if self.sense < 0 else 0)
        return Use(self.edge, self.sense > 0, face.parallel_trace(self.place, origin, self.sense))


def _arc(
    place: complex, azimuth: float, sweep: float, start: Vertex, end: Vertex, sense: int = 1
) -> _Arc:
    if sweep <= 0:
        raise SolidError(
            f"A tooth or a gap closes up at r = {place.real:.4g}, z = {place.imag:.4g}. "
            "Use shorter teeth, or less allowance or crowning."
        )
    origin = azimuth if sense > 0 else azimuth + sweep
    curve = parallel(place, origin, sense) if place.real > COINCIDENT else None
    first, last = (start, end)[::sense]
    return _Arc(Edge(curve, sweep, first, last), place, azimuth, sense)


class _Assembler:
    """The loop is the crest and then the floor backward; a corner is where a segment starts.

    Teeth are numbered from `first` up, so that the seams lie in a gap far from tooth 0.
    """

    def __init__(self, body: ToothedBody, first_layout: bool) -> None:
        self.first_layout = first_layout
        self.body = body
        self.pitch = math.tau / body.teeth
        self.loop = body.crest + reverse(body.floor)
        self.heel = len(body.crest)
        lower_side, upper_side = body.sides
        upper = fit_side(upper_side, self.loop)
        lower = fit_side(lower_side, self.loop) if lower_side else mirrored(upper)
        self.sides = (lower, upper)
        self.first = -(body.teeth // 2)
        self.numbers = range(self.first, self.first + body.teeth)
        self.vertices: dict[tuple[int, int], list[Vertex]] = {}
        self.edges: dict[tuple[int, int], list[Edge]] = {}
        for which, side in enumerate(self.sides):
            for number in self.numbers:
                self._repeat_side(which, side, number)
        self.arcs: dict[tuple[int, int, bool], list[_Arc]] = {}
        # An end face that goes on into the core is one face with it.
        self.joins_start = body.crest[0].continues(body.core[-1])
        self.joins_end = body.core[0].continues(body.crest[-1])

    def boundary(self) -> Boundary:
        faces = [
            face
            for which, side in enumerate(self.sides)
            for number in self.numbers
            for face in self._side_faces(which, side, number)
        ]
        for index in range(int(self.joins_start), self.heel - int(self.joins_end)):
            faces += self._crest_faces(index)
        for index in range(self.heel, len(self.loop)):
            faces += self._floor_faces(index)
        core = self._core_faces()
        faces = [*faces, *core.values()] if self.first_layout else [*self._from_axis(core), *faces]
        return Boundary(self.body.teeth, EDGE_TOLERANCE, faces, self.body.cutouts)

    def _from_axis(self, faces: dict[int, Face]) -> list[Face]:
        """The core's faces from the bore outward, and the two that touch the teeth last.

        An edge is numbered with the first face that has it. The rim, which may come and go as the
        teeth grow, is outermost.
        """
        core = self.body.core
        bore = min(
            range(len(core)), key=lambda index: max(core[index].start.real, core[index].end.real)
        )
        outward = [*range(bore, len(core)), *range(bore - 1, -1, -1)]
        at_teeth = (0, len(core) - 1)
        order = sorted(outward, key=lambda index: index in at_teeth)
        return [faces[index] for index in order if index in faces]

    def _repeat_side(self, which: int, side: FittedSide, number: int) -> None:
        turn = number * self.pitch
        vertices = [Vertex(point_at(edge.start, edge.start_azimuth + turn)) for edge in side.edges]
        self.vertices[which, number] = vertices
        self.edges[which, number] = [
            Edge(edge.curve, 1.0, start, end, number)
            for edge, start, end in zip(side.edges, vertices, vertices[1:] + vertices, strict=False)
        ]

    def _side_faces(self, which: int, side: FittedSide, number: int) -> list[Face]:
        edges = self.edges[which, number]
        vertices = self.vertices[which, number]
        divide = Edge(side.divide, 1.0, vertices[side.rising], vertices[side.falling], number)
        faces = []
        for strip, start in ((FILLET, side.falling), (FLANK, side.rising)):
            order = [i % len(edges) for i in range(start, start + len(edges))]
            loop = [
                Use(edges[i], True, side.edges[i].on_strip)
                for i in order
                if side.edges[i].strip == strip
            ]
            loop.append(Use(divide, strip == FILLET, side.divide_traces[strip]))
            # Seen from the lower azimuth, the (r, z) plane keeps its sense.
            inverted = side.keeps_sense == (which == UPPER)
            loop = loop if which == LOWER else backward(loop)
            faces.append(Face(side.surfaces[strip], inverted, [loop], number))
        return faces

    def _wrapped(self, number: int) -> int:
        return (number - self.first) % self.body.teeth + self.first

    def _corner(self, which: int, corner: int, number: int) -> tuple[Vertex, float]:
        edges = self.sides[which].edges
        index = next(i for i, edge in enumerate(edges) if edge.segment == corner)
        azimuth = edges[index].start_azimuth + number * self.pitch
        return self.vertices[which, self._wrapped(number)][index], azimuth

    def _arcs_at(self, corner: int, number: int, gap: bool) -> list[_Arc]:
        """The arc over a tooth, or over the gap after it; the last gap is split for the seam."""
        corner %= len(self.loop)
        if (corner, number, gap) not in self.arcs:
            ends = ((UPPER, number), (LOWER, number + 1)) if gap else ((0, number), (1, number))
            stops = [self._corner(which, corner, tooth) for which, tooth in ends]
            place = self.loop[corner].start
            if gap and number == self.numbers[-1] and corner in (0, self.heel):
                middle = (stops[0][1] + stops[1][1]) / 2
                stops.insert(1, (Vertex(point_at(place, middle)), middle))
            self.arcs[corner, number, gap] = [
                _arc(place, low, high - low, start, end)
                for (start, low), (end, high) in pairwise(stops)
            ]
        return self.arcs[corner, number, gap]

    def _along(self, which: int, index: int, number: int, face: Revolved, turn: int) -> list[Use]:
        """A side's edges on one segment of the loop, traced on a face turned by `turn` pitches."""
        uses = []
        segment = self.loop[index]
        shift = (number - turn) * self.pitch
        first = face.segment.fraction(segment.start)
        last = face.segment.fraction(segment.end)
        edges = self.edges[which, self._wrapped(number)]
        for fitted, edge in zip(self.sides[which].edges, edges, strict=True):
            if fitted.segment == index:
                fractions = first + (last - first) * fitted.fractions
                poles = face.parameters(fractions, fitted.azimuths + shift)
                trace = Spline(fitted.curve.degree, fitted.curve.knots, poles)
                uses.append(Use(edge, True, None if face.is_plane else trace))
        return uses

    def _across(self, corner: int, number: int, gap: bool, face: Revolved, turn: int) -> list[Use]:
        return [arc.on(face, -turn * self.pitch) for arc in self._arcs_at(corner, number, gap)]

    def _seam_opposite(self, corner: int) -> float:
        return self._corner(LOWER, corner, 0)[1] - math.pi

    def _crest_faces(self, index: int) -> list[Face]:
        face = Revolved(self.loop[index], self._seam_opposite(index))
        loops = {
            k: self._across(index, k, False, face, k)
            + self._along(UPPER, index, k, face, k)
            + backward(self._across(index + 1, k, False, face, k))
            + backward(self._along(LOWER, index, k, face, k))
            for k in self.numbers
        }
        return [Face(face.surface, face.inverted, [loop], k) for k, loop in loops.items()]

    def _floor_faces(self, index: int) -> list[Face]:
        face = Revolved(reverse((self.loop[index],))[0], self._seam_opposite(index))
        loops = {
            k: self._across(index + 1, k, True, face, k)
            + backward(self._along(LOWER, index, k + 1, face, k))
            + backward(self._across(index, k, True, face, k))
            + self._along(UPPER, index, k, face, k)
            for k in self.numbers
        }
        return [Face(face.surface, face.inverted, [loop], k) for k, loop in loops.items()]

    def _toothed_ring(self, corner: int, face: Revolved) -> list[Use]:
        """All the way round from the seam, at either end of the core."""
        before_seam, after_seam = self._arcs_at(corner, self.numbers[-1], True)
        ring = [after_seam.on(face, -math.tau)]
        for k in self.numbers:
            if corner == 0 and self.joins_start:
                ring += self._along(LOWER, 0, k, face, 0) + self._across(1, k, False, face, 0)
                ring += backward(self._along(UPPER, 0, k, face, 0))
            elif corner != 0 and self.joins_end:
                ring += backward(self._along(LOWER, corner - 1, k, face, 0))
                ring += self._across(corner - 1, k, False, face, 0)
                ring += self._along(UPPER, corner - 1, k, face, 0)
            else:
                ring += self._across(corner, k, False, face, 0)
            last = k == self.numbers[-1]
            ring += [before_seam.on(face)] if last else self._across(corner, k, True, face, 0)
        return ring

    def _core_faces(self) -> dict[int, Face]:
        """By their segment's index."""
        core = self.body.core
        seams = [self._arcs_at(c, self.numbers[-1], True)[1].azimuth for c in (self.heel, 0)]
        bands = [
            Revolved(segment, seams[index == len(core) - 1] - math.tau, self.first_layout)
            for index, segment in enumerate(core)
        ]
        starts = [self._toothed_ring(self.heel, bands[0])]
        ends = []
        for before, after in pairwise(bands):
            end, start = _plain_ring(before, after, self.first_layout)
            ends.append(end)
            starts.append(start)
        ends.append(self._toothed_ring(0, bands[-1]))
        return {
            index: _band(band, starts[index], ends[index])
            for index, band in enumerate(bands)
            if not band.segment.on_axis
        }


def _plain_ring(
    before: Revolved, after: Revolved, first_layout: bool = False
) -> tuple[list[Use], list[Use]]:
    """The circle between two bands as each of them uses it, with a vertex on each seam."""
    place = after.segment.start
    seamed = [band for band in (before, after) if not (band.is_plane or band.segment.on_axis)]
    first = (seamed or [before])[0].seam
    second = (seamed or [before])[-1].seam
    start = Vertex(point_at(place, first))
    apart = (second - first) % math.tau
    # The kernel chamfers a cone against a plane only if their circle turns about the cone's axis.
    sense = 1 if first_layout else min(before.handedness, after.handedness)
    if min(apart, math.tau - apart) < 1e-9:
        circle = _arc(place, first, math.tau, start, start, sense)
        return [circle.on(before, before.seam - first)], [circle.on(after, after.seam - first)]
    other = Vertex(point_at(place, second))
    out = _arc(place, first, apart, start, other, sense)
    home = _arc(place, first + apart, math.tau - apart, other, start, sense)
    shift = second - first - apart
    return [out.on(before), home.on(before)], [
        home.on(after, shift),
        out.on(after, shift + math.tau),
    ]


def _band(band: Revolved, start: list[Use], end: list[Use]) -> Face:
    """The face of revolution between two rings."""
    if band.is_plane:
        rings = [start, backward(end)]
        outer, inner = rings if band.segment.start.real > band.segment.end.real else rings[::-1]
        loops = [outer, inner] if inner[0].edge.curve else [outer]
        return Face(band.surface, band.inverted, loops)
    seam = Edge(band.meridian(), band.meridian_length, start[0].start, end[0].start)
    up = Use(seam, True, band.meridian_trace(band.seam + math.tau))
    down = Use(seam, False, band.meridian_trace(band.seam))
    return Face(band.surface, band.inverted, [[*start, up, *backward(end), down]])
