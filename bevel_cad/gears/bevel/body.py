"""The body under a bevel gear's teeth: back and front cones, flats, hub, bore and keyway."""

import math
from dataclasses import dataclass
from typing import Any

from bevel_cad.errors import refusal
from bevel_cad.gears.bevel.cones import Cones
from bevel_cad.gears.bevel.tooth import Tooth
from bevel_cad.gears.outline import Chain, Segment, joined, polyline
from bevel_cad.gears.toothed import Box
from bevel_cad.quantities import LENGTH, round_down, round_up

# In modules: the thinnest wall that is built, between a hole or a flat and the tooth roots.
_LEAST_WALL = 0.1
# In tooth depths: how far the back and front cones run on below the roots.
_RIM, _LIP = 1.0, 0.25
_LENGTHS = ("mounting_distance", "bore", "hub_diameter", "hub_length")


@dataclass(frozen=True, kw_only=True)
class Body:
    """A gear's body, in mm. With nothing given it is solid, with a flat back and front.

    Attributes:
        mounting_distance: from the pitch apex to the rearmost face.
        bore: diameter of a through hole.
        hub_diameter: a hub that stands on the flat back.
        hub_length: from the flat back to the hub's end.
        keyway_width: a keyway through the bore, on +X.
        keyway_depth: from the bore's circle to the keyway's floor, on its centre line.
    """

    mounting_distance: float | None = None
    bore: float | None = None
    hub_diameter: float | None = None
    hub_length: float | None = None
    keyway_width: float | None = None
    keyway_depth: float | None = None

    def __post_init__(self) -> None:
        for key in (*_LENGTHS, "keyway_width", "keyway_depth"):
            length = LENGTH.read_optional(key, getattr(self, key), 0, 1e6)
            if length and length < 0.01:
                raise refusal(
                    key, length, "this is too small. Give 0.01 mm or more, or 0 for none."
                )
            object.__setattr__(self, key, length or None)
        for key, needed in (
            ("keyway_width", "keyway_depth"),
            ("keyway_depth", "keyway_width"),
            ("keyway_width", "bore"),
            ("hub_length", "hub_diameter"),
        ):
            if getattr(self, key) and not getattr(self, needed):
                raise refusal(key, getattr(self, key), f"this needs {needed} too.")
        if self.hub_diameter and not (self.hub_length or self.mounting_distance):
            raise refusal(
                "hub_diameter", self.hub_diameter, "this needs hub_length or mounting_distance too."
            )
        if self.keyway_width and self.bore and self.keyway_width > 0.9 * self.bore:
            widest = round_down(0.9 * self.bore)
            raise refusal(
                "keyway_width", self.keyway_width, f"this bore takes at most {widest:g} mm."
            )

    def as_table(self) -> dict[str, Any]:
        """The values that are given, as a project file spells them."""
        return {key: value for key, value in vars(self).items() if value}


@dataclass(frozen=True)
class Section:
    """The axial section; see `gears.toothed` for the three chains."""

    crest: Chain
    floor: Chain
    core: Chain
    mounting_distance: float
    cutouts: tuple[Box, ...]


def hole_radius(body: Body) -> float:
    """How far the bore, or the corner of its keyway, reaches from the axis."""
    radius = (body.bore or 0) / 2
    if body.keyway_width and body.keyway_depth:
        return math.hypot(radius + body.keyway_depth, body.keyway_width / 2)
    return radius


def axial_section(tooth: Tooth, body: Body) -> Section:
    cones, pair = tooth.cones, tooth.cones.pair
    toe = complex(cones.root_point(pair.inner_distance))
    heel = complex(cones.root_point(pair.outer_distance))
    _check_hole(cones, body, toe.real)
    back = _back(cones, body, heel)
    mounting, bore = back[-1].imag, (body.bore or 0) / 2

    inward = complex(cones.point(0, -1))
    lip = toe + inward * min(
        _LIP * (cones.addendum + cones.dedendum) * pair.inner_distance / pair.outer_distance,
        (toe.real - hole_radius(body)) / (2 * max(-inward.real, 1e-9)),
        (back[1].imag - toe.imag) / (3 * inward.imag),
    )
    core = [*back, complex(bore, mounting), complex(bore, lip.imag), lip, toe]
    tips = [_on_end_cone(cones, tooth.tip_line, end) for end in (toe, heel)]
    cutouts: tuple[Box, ...] = ()
    if body.keyway_width and body.keyway_depth:
        half = body.keyway_width / 2
        cutouts = (Box((0, -half, lip.imag - 1), (bore + body.keyway_depth, half, mounting + 1)),)
    return Section(
        polyline([toe, *tips, heel]),
        polyline([toe, heel]),
        joined(polyline(core)),
        mounting,
        cutouts,
    )


def _on_end_cone(cones: Cones, line: Segment, root: complex) -> complex:
    """Where a line meets the front or back cone that passes through `root`."""
    start, end, target = (
        cones.along_and_height(point)[0] for point in (line.start, line.end, root)
    )
    return complex(line.at((target - start) / (end - start)))


def _check_hole(cones: Cones, body: Body, root_radius: float) -> None:
    wall = _LEAST_WALL * cones.pair.module
    limits = [(root_radius - wall, "breaks into the tooth roots at the toe")]
    if body.hub_diameter:
        limits.append((body.hub_diameter / 2 - wall, "breaks out of the hub"))
    room, harm = min(limits)
    if body.bore and body.bore / 2 > room:
        largest = f"The largest bore is {round_down(2 * room, 4):g} mm."
        remedy = largest if room > 0.01 else "There is no room for a bore."
        raise refusal(f"{cones.name}.bore", body.bore, f"the bore {harm}. {remedy}")
    if body.bore and body.keyway_width and hole_radius(body) > room:
        deepest = math.sqrt(room**2 - body.keyway_width**2 / 4) - body.bore / 2
        remedy = f"The largest depth is {round_down(deepest):g} mm."
        raise refusal(
            f"{cones.name}.keyway_depth",
            body.keyway_depth,
            f"the keyway {harm}. {remedy if deepest > 0.01 else 'Use a smaller bore.'}",
        )


def _back(cones: Cones, body: Body, heel: complex) -> list[complex]:
    """The outline from the root at the heel to the outer edge of the mounting face."""
    wall, inward = _LEAST_WALL * cones.pair.module, complex(cones.point(0, -1))
    hub, hub_length = (body.hub_diameter or 0) / 2, body.hub_length or 0
    if hub > heel.real - wall:
        raise refusal(
            f"{cones.name}.hub_diameter",
            body.hub_diameter,
            "the hub would cover the tooth gaps at the heel. "
            f"The largest hub is {round_down(2 * (heel.real - wall), 4):g} mm.",
        )
    radial_room = min((heel.real - hole_radius(body)) / 2, heel.real - hub)
    depth = min(_RIM * (cones.addendum + cones.dedendum), radial_room / max(-inward.real, 1e-9))
    rim = heel + inward * depth
    mounting = body.mounting_distance or rim.imag + hub_length
    least = heel.imag + wall * inward.imag + hub_length
    if mounting < least and body.mounting_distance:
        raise refusal(
            f"{cones.name}.mounting_distance",
            mounting,
            "the flat back would cut into the teeth. "
            f"The least mounting distance is {round_up(least, 5):g} mm.",
        )
    flat = mounting - hub_length
    # A rim shorter than the wall would be a sliver; the back cone takes its place.
    if flat < rim.imag + (0 if hub else wall * inward.imag / 2):
        rim = heel + inward * (flat - heel.imag) / inward.imag
    if not hub:
        return [heel, rim, complex(rim.real, mounting)]
    if not hub_length:
        flat = rim.imag
    return [heel, rim, complex(rim.real, flat), complex(hub, flat), complex(hub, mounting)]
