"""The options for the body under a gear's teeth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bevel_cad.errors import refusal
from bevel_cad.gears.regions import loop_through, read_corners
from bevel_cad.gears.toothed import Box
from bevel_cad.quantities import ANGLE, LENGTH, round_down
from bevel_cad.remedies import Changes, past_limit

_NEEDS = (
    ("keyway_width", "keyway_depth"),
    ("keyway_depth", "keyway_width"),
    ("keyway_width", "bore"),
    ("hub_length", "hub_diameter"),
)


@dataclass(frozen=True, kw_only=True)
class Body:
    """A gear's body, in mm. With nothing given it is solid, with a flat back and front.

    Attributes:
        mounting_distance: from the pitch apex to the rearmost face.
        bore: diameter of a through hole.
        hub_diameter: a hub that stands on the back.
        hub_length: from the back to the hub's end.
        keyway_width: a keyway through the bore, on +X.
        keyway_depth: from the bore's circle to the keyway's floor, on its centre line.
        back_radius: a spherical back about the apex, which trims the heel.
        trim_diameter: a cylinder that trims the tips at the heel.
        front_distance: from the apex to a flat front that trims the toe.
        toe_web: length, along the root, of a web that closes the gaps at the toe.
        heel_web: likewise at the heel.
        web_angle: between a web and the root cone, in degrees.
        outline: your own axial section as points [r, z], or [r, z, radius] for an arc.
    """

    mounting_distance: float | None = None
    bore: float | None = None
    hub_diameter: float | None = None
    hub_length: float | None = None
    keyway_width: float | None = None
    keyway_depth: float | None = None
    back_radius: float | None = None
    trim_diameter: float | None = None
    front_distance: float | None = None
    toe_web: float | None = None
    heel_web: float | None = None
    web_angle: float | None = None
    outline: Sequence[Sequence[float]] | None = None

    def __post_init__(self) -> None:
        for key, value in vars(self).items():
            if value is not None:
                vars(self)[key] = _read(key, value)
        for key, needed in _NEEDS:
            if getattr(self, key) and not getattr(self, needed):
                raise refusal(key, getattr(self, key), f"this needs {needed} too.")
        for key in ("mounting_distance", "hub_diameter", "back_radius"):
            if self.outline and getattr(self, key):
                raise refusal(key, getattr(self, key), "outline fixes this already. Keep only one.")
        if self.hub_diameter and not (self.hub_length or self.mounting_distance):
            problem = "this needs hub_length or mounting_distance too."
            raise refusal("hub_diameter", self.hub_diameter, problem)
        if self.keyway_width and self.bore and self.keyway_width > 0.9 * self.bore:
            widest = round_down(0.9 * self.bore)
            problem = f"this bore takes at most {widest:g} mm. Set `keyway_width = {widest:g}`."
            raise refusal("keyway_width", self.keyway_width, problem)

    def as_table(self) -> dict[str, Any]:
        """The values that are given, as a project file spells them."""
        return {key: value for key, value in vars(self).items() if value}


def _read(key: str, value: object) -> object:
    if key == "outline":
        loop_through(corners := read_corners(value))
        return corners
    if key == "web_angle":
        return ANGLE.read(key, value, 5, 90)
    length = LENGTH.read(key, value, 0, 1e6)
    if 0 < length < 0.01:
        raise refusal(key, length, "this is too small. Give 0.01 mm or more, or 0 for none.")
    return length or None


def hole_radius(body: Body) -> float:
    """How far the bore, or the corner of its keyway, reaches from the axis."""
    radius = (body.bore or 0) / 2
    if body.keyway_width and body.keyway_depth:
        return math.hypot(radius + body.keyway_depth, body.keyway_width / 2)
    return radius


def keyway(body: Body, front: float, back: float) -> tuple[Box, ...]:
    """The box to cut from a body that lies between two heights, if there is a keyway."""
    if not (body.bore and body.keyway_width and body.keyway_depth):
        return ()
    half = body.keyway_width / 2
    floor = body.bore / 2 + body.keyway_depth
    return (Box((0, -half, front - 1), (floor, half, back + 1)),)


def check_hole(name: str, body: Body, root_radius: float, wall: float) -> None:
    """Refuse a bore or keyway that leaves less than `wall` under the roots or in the hub."""
    limits = [(root_radius - wall, "breaks into the tooth roots")]
    if body.hub_diameter:
        limits.append((body.hub_diameter / 2 - wall, "breaks out of the hub"))
    room, harm = min(limits)
    if not body.bore or hole_radius(body) <= room:
        return
    if body.bore / 2 > room:
        largest = round_down(2 * room, 4) if room > 0.01 else 0
        limit = (
            f"The largest bore is {largest:g} mm." if largest else "There is no room for a bore."
        )
        error = past_limit(f"{name}.bore", body.bore, f"the bore {harm}. {limit}")
        first: Changes = {f"{name}.bore": largest}
    else:
        half_width = (body.keyway_width or 0) / 2
        deepest = round_down(math.sqrt(room**2 - half_width**2) - body.bore / 2)
        limit = f"The largest depth is {deepest:g} mm." if deepest > 0.01 else "No depth fits."
        error = past_limit(f"{name}.keyway_depth", body.keyway_depth, f"the keyway {harm}. {limit}")
        first = {f"{name}.keyway_depth": max(deepest, 0.01)}
    # A keyway needs room beside the bore, so both shrink together.
    scale = max(room, 0) / hole_radius(body)
    keys = [key for key in ("bore", "keyway_width", "keyway_depth") if getattr(body, key)]
    smaller = {f"{name}.{key}": round_down(scale * getattr(body, key)) for key in keys}
    error.proposals = lambda: [smaller, first] if body.keyway_width else [first]
    raise error


def read_bodies(value: object) -> tuple[Body, Body]:
    if value is None:
        return Body(), Body()
    if not isinstance(value, Sequence) or [type(body) for body in value] != [Body, Body]:
        raise refusal("bodies", value, "give two Body objects, for pinion and wheel.")
    return value[0], value[1]
