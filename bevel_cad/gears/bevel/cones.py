"""The cones and tooth thickness of a straight bevel pair (GOST 19624). Angles in radians."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bevel_cad.gears.arrays import Values
from bevel_cad.gears.bevel import involute
from bevel_cad.gears.coordinates import meridian


@dataclass(frozen=True)
class Proportions:
    """Everything that fixes the unmodified teeth, with no default left open.

    The searches put arrays in the pressure angle, the shifts and the addendum.
    """

    teeth: tuple[int, int]
    module: float
    face_width: float
    pressure_angle: float
    shaft_angle: float
    constant_clearance: bool
    profile_shift: float
    thickness_shift: float
    addendum: float
    clearance: float
    backlash: float
    # The pinion's and the wheel's, in mm at the toe; None leaves the choice to the program.
    fillet_radii: tuple[float | None, float | None] = (None, None)

    @cached_property
    def pitch_angles(self) -> tuple[float, float]:
        ratio = self.teeth[1] / self.teeth[0]
        pinion = math.atan2(math.sin(self.shaft_angle), ratio + math.cos(self.shaft_angle))
        # Rounding must not tip a crown gear over into an internal one.
        first, second = (
            math.pi / 2 if abs(angle - math.pi / 2) < 1e-9 else angle
            for angle in (pinion, self.shaft_angle - pinion)
        )
        return first, second

    @cached_property
    def outer_distance(self) -> float:
        return self.module * self.teeth[0] / (2 * math.sin(self.pitch_angles[0]))

    @property
    def unit_module(self) -> float:
        """The module on the unit sphere."""
        return self.module / self.outer_distance

    @property
    def mean_distance(self) -> float:
        return self.outer_distance - self.face_width / 2

    @property
    def inner_distance(self) -> float:
        return self.outer_distance - self.face_width

    @cached_property
    def cones(self) -> tuple["Cones", "Cones"]:
        return Cones(self, 0), Cones(self, 1)


class Cones:
    """One gear's share of the proportions: index 0 is the pinion, 1 the wheel."""

    def __init__(self, pair: Proportions, index: int) -> None:
        self.pair, self.index = pair, index
        sign = 1 - 2 * index
        shift, module, outer = sign * pair.profile_shift, pair.module, pair.outer_distance
        self.name = ("pinion", "wheel")[index]
        self.teeth = pair.teeth[index]
        self.profile_shift = shift
        self.addendum = (pair.addendum + shift) * module
        self.dedendum = (pair.addendum + pair.clearance - shift) * module
        self.thickness = (
            math.pi / 2 + 2 * shift * np.tan(pair.pressure_angle) + sign * pair.thickness_shift
        ) * module - pair.backlash / 2

        self.pitch = pair.pitch_angles[index]
        self.base = np.arcsin(np.cos(pair.pressure_angle) * math.sin(self.pitch))
        self.root = self.pitch - np.arctan(self.dedendum / outer)
        rise = self.addendum + (pair.clearance * module if pair.constant_clearance else 0)
        # The slope of the tip cone, which need not pass through the apex.
        self.tip = self.pitch + np.arctan(rise / outer)
        # The cone angle of the crown, where the tip cone meets the back cone.
        self.crown = self.pitch + np.arctan(self.addendum / outer)
        self.tip_offset = np.hypot(outer, self.addendum) * np.sin(self.crown - self.tip)

        self.pitch_arc = involute.roll_arc(self.base, self.pitch)
        self.base_half_angle = self.thickness / (module * self.teeth) + (
            involute.unwound(self.base, self.pitch_arc)
        )

    @property
    def mate(self) -> "Cones":
        return self.pair.cones[1 - self.index]

    @property
    def base_pitch(self) -> float:
        """The roll arc from one tooth to the next; the same for both gears."""
        return 2 * math.pi * np.sin(self.base) / self.teeth

    def point(self, along: Values, height: Values) -> Values:
        """The place r + iz at a distance along the pitch line and a height above it."""
        return (along - 1j * height) * meridian(1.0, self.pitch)

    def along_and_height(self, point: Values) -> tuple[Values, Values]:
        """The inverse of `point`."""
        local = point / meridian(1.0, self.pitch)
        return np.real(local), -np.imag(local)

    def addendum_at(self, along: Values) -> Values:
        return self.addendum - (self.pair.outer_distance - along) * np.tan(self.tip - self.pitch)

    def tip_point(self, along: Values) -> Values:
        return self.point(along, self.addendum_at(along))

    def root_point(self, along: Values) -> Values:
        return self.point(along, -self.dedendum * along / self.pair.outer_distance)

    def tip_angle_on(self, distance: Values) -> Values:
        """The cone angle of the tip on a sphere."""
        return self.tip + np.arcsin(self.tip_offset / distance)

    def involute_half_angle(self, arc: Values) -> Values:
        return self.base_half_angle - involute.unwound(self.base, arc)

    def mating_arc(self, mate_angle: Values) -> Values:
        """The roll arc that meshes with a cone angle of the mate; negative past the base cone."""
        mate = self.mate
        return self.pitch_arc + mate.pitch_arc - involute.roll_arc(mate.base, mate_angle)

    @property
    def tip_thickness(self) -> Values:
        """The arc across the unmodified tooth at the crown."""
        half_angle = self.involute_half_angle(involute.roll_arc(self.base, self.crown))
        return 2 * half_angle * self.tip_point(self.pair.outer_distance).real
