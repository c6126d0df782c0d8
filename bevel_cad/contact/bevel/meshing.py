"""Where the flanks touch, for any modification and assembly.

A phase is the pinion's turn in pitches, zero when the tooth pair touches on the pitch cone.
Each point of the pinion's flank lets the wheel lag behind its ideal angle by a certain
amount before it is touched. The contact point is where that lag is least, and the lag's
second derivatives there are the relative curvatures.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bevel_cad.contact.bevel.assembly import Misalignment
from bevel_cad.errors import SolverError
from bevel_cad.gears.arrays import Array, Values
from bevel_cad.gears.bevel import involute
from bevel_cad.gears.bevel.tooth import Tooth
from bevel_cad.gears.coordinates import spherical

_STENCIL_ALONG = np.repeat([-1.0, 0.0, 1.0], 3)
_STENCIL_ACROSS = np.tile([-1.0, 0.0, 1.0], 3)
_ITERATIONS = 60


class Touch(NamedTuple):
    """A point of the pinion's flank, with its place r + iz in each gear's axial section."""

    lag: Array
    pinion: Array
    wheel: Array
    azimuth: Array
    wheel_arc: Array


class Contact(NamedTuple):
    """Pairs of arrays are the pinion's, then the wheel's."""

    lag: Array
    distance: Array
    arcs: tuple[Array, Array]
    places: tuple[Array, Array]
    # Principal relative curvatures, and the move of each place per mm along their directions.
    flat: Array
    sharp: Array
    along: tuple[Array, Array]
    across: tuple[Array, Array]
    # Moment arms of the normal force about each axis.
    arms: tuple[Array, Array]


@dataclass(frozen=True)
class Mesh:
    """Two teeth in an assembly. Crowning and errors may be arrays of shape (designs, 1, 1)."""

    pinion: Tooth
    wheel: Tooth
    errors: Misalignment

    def arc_at(self, phase: Values) -> Values:
        """The pinion's roll arc in ideal contact."""
        return self.pinion.cones.pitch_arc + phase * self.pinion.cones.base_pitch

    def phase_at(self, arc: Values) -> Values:
        return (arc - self.pinion.cones.pitch_arc) / self.pinion.cones.base_pitch

    @property
    def whole_arc(self) -> float:
        """From one base cone to the other."""
        return self.pinion.cones.pitch_arc + self.wheel.cones.pitch_arc

    def active_phases(self, distance: float) -> tuple[float, float]:
        """Where ideal contact on a sphere starts and ends."""
        first, last = (
            max(float(tooth.cones.mating_arc(mate.tip_angle_on(distance))), tooth.fillet.start_arc)
            for tooth, mate in ((self.pinion, self.wheel), (self.wheel, self.pinion))
        )
        return self.phase_at(first), self.phase_at(self.whole_arc - last)

    def middle_offset(self, distance: float) -> float:
        """From the wheel's pitch cone toward its tip, to the middle of the path on a sphere."""
        wheel = self.wheel.cones
        arc = self.whole_arc - self.arc_at(np.mean(self.active_phases(distance)))
        return float(distance * (involute.cone_angle(wheel.base, arc) - wheel.pitch))

    def rotation(self, phase: Values) -> Values:
        """The pinion's angle in the assembly, in radians."""
        cones = self.pinion.cones
        return (math.tau * phase - cones.thickness / cones.pair.module) / cones.teeth

    def touch(self, phase: Values, distance: Values, arc: Values) -> Touch:
        pair, errors, wheel = self.pinion.cones.pair, self.errors, self.wheel.cones
        turn = self.rotation(phase)
        angle, half_angle = self.pinion.flank_point(distance, arc)
        radius, height, azimuth = (
            distance * np.sin(angle),
            distance * np.cos(angle),
            turn + half_angle,
        )
        x, y = radius * np.cos(azimuth), radius * np.sin(azimuth) - errors.offset
        z, shaft = height + errors.pinion_shift, pair.shaft_angle + errors.shaft_angle
        outward = z * np.sin(shaft) - x * np.cos(shaft)
        on_wheel = np.hypot(outward, y) + 1j * (
            x * np.sin(shaft) + z * np.cos(shaft) - errors.wheel_shift
        )
        wheel_distance, wheel_angle = spherical(on_wheel)
        wheel_arc = involute.roll_arc(wheel.base, wheel_angle)
        needed = np.arctan2(y, outward) + self.wheel.flank_point(wheel_distance, wheel_arc)[1]
        ideal = (turn * pair.teeth[0] + math.pi - pair.backlash / pair.module) / wheel.teeth
        return Touch(ideal - needed, radius + 1j * height, on_wheel, azimuth, wheel_arc)

    def _first_guess(self, phase: Array, distance: Array) -> Array:
        """The ideal roll arc; near the wheel's base cone, that which keeps the wheel's ideal."""
        ideal = arc = self.arc_at(phase)
        if not any(map(np.any, self.errors)):
            return arc
        wanted = involute.cone_angle(self.wheel.cones.base, self.whole_arc - ideal)
        step = 1e-4 * self.whole_arc
        for _ in range(2):
            places = self.touch(phase, distance, arc + np.array([0, step])).wheel
            here, ahead = np.split(spherical(places)[1], 2, axis=-1)
            move = np.clip((wanted - here) / (ahead - here) * step, -ideal / 4, ideal / 4)
            arc = np.where(ideal > self.whole_arc / 2, arc + move, ideal)
        return arc

    def contact(self, phase: Array, start: Values, reach: tuple[Values, Values]) -> Contact:
        """Newton's method from the sphere `start`, held between the spheres `reach`."""
        phase, pitch = phase[..., None], self.pinion.cones.base_pitch
        distance = np.clip(start, *reach) + 0 * phase
        arc, wheel_arc = self._first_guess(phase, distance), self.whole_arc - self.arc_at(phase)
        step_along = 0.004 * self.pinion.cones.pair.mean_distance
        unrolling = math.tan(self.pinion.cones.base) / math.tan(self.wheel.cones.base)
        for _ in range(_ITERATIONS):
            # How far the point may move before it nears either base cone, where flanks have a cusp.
            room = np.minimum(
                np.minimum(arc, unrolling * wheel_arc**2 / np.sin(arc)) / 3, 0.2 * pitch
            )
            step_across = np.minimum(0.002 * pitch, room / 16)
            touch = self.touch(
                phase, distance + step_along * _STENCIL_ALONG, arc + step_across * _STENCIL_ACROSS
            )
            slope_u, slope_v, uu, uv, vv = _differences(touch.lag)
            convex = (vv > 0) & (touch.wheel_arc.min(axis=-1, keepdims=True) > 0)
            vv = np.where(convex, vv, 1.0)
            valley = np.maximum(uu - uv**2 / vv, 1e-18)
            wanted = np.clip(-(slope_u - slope_v * uv / vv) / valley, -40, 40)
            move_u = (np.clip(distance + wanted * step_along, *reach) - distance) / step_along
            move_v = np.where(convex, -(slope_v + uv * move_u) / vv, np.sign(-phase) * 100)
            settled = (np.abs(move_u) < 1e-4) & (np.abs(move_v) < 1e-3) & convex
            if settled.all():
                return _contact(self, touch, distance + 0 * uu, arc + 0 * uu)
            distance = distance + move_u * step_along
            arc = arc + np.clip(move_v * step_across, -room, room)
            wheel_arc = np.maximum(touch.wheel_arc[..., 4:5], 0.02 * self.wheel.cones.pitch_arc)
        failed = float(np.broadcast_to(phase, settled.shape)[~settled][0])
        raise SolverError(
            f"No contact point was found at phase {failed:+.2f} (pitches from the pitch point; "
            f"pinion angle {math.degrees(self.rotation(failed)):.1f}°). The assembly errors or the "
            "crowning probably move it off the involutes. Reduce them."
        )


def _differences(values: Array) -> tuple[Array, ...]:
    """First and second differences on the 3 × 3 stencil, per step: u, v, uu, uv, vv."""
    corner, back, other, low, middle, high, third, front, last = (
        values[..., i : i + 1] for i in range(9)
    )
    return (
        (front - back) / 2,
        (high - low) / 2,
        front - 2 * middle + back,
        (last - third - other + corner) / 4,
        high - 2 * middle + low,
    )


def _contact(mesh: Mesh, touch: Touch, distance: Array, arc: Array) -> Contact:
    uu, uv, vv = (item[..., 0] for item in _differences(touch.lag)[2:])
    places = np.broadcast_arrays(touch.pinion, touch.wheel, touch.lag)[:2]
    rates = [[item[..., 0] for item in _differences(place)[:2]] for place in places]
    distance, arc, pinion = distance[..., 0], arc[..., 0], places[0][..., 4]
    # The pinion's flank is a cone, so its rulings and profiles are square to each other.
    turn_v = _differences(touch.azimuth)[1][..., 0]
    length_u, length_v = np.abs(rates[0][0]), np.hypot(np.abs(rates[0][1]), pinion.real * turn_v)

    pinion_arm = distance * math.sin(mesh.pinion.cones.base)
    wheel_arm = _wheel_arm(mesh, touch)
    a, b, c = uu / length_u**2, uv / (length_u * length_v), vv / length_v**2
    sharp = (a + c) / 2 + np.hypot((a - c) / 2, b)
    flat = np.maximum((a * c - b * b) / sharp, 1e-9 * sharp)
    tilt = np.arctan2(-2 * b, c - a) / 2
    cos, sin = np.cos(tilt), np.sin(tilt)
    along = [u / length_u * cos + v / length_v * sin for u, v in rates]
    across = [v / length_v * cos - u / length_u * sin for u, v in rates]
    return Contact(
        touch.lag[..., 4],
        distance,
        (arc, touch.wheel_arc[..., 4]),
        (pinion, places[1][..., 4]),
        flat * wheel_arm,
        sharp * wheel_arm,
        (along[0], along[1]),
        (across[0], across[1]),
        (pinion_arm, wheel_arm),
    )


def _wheel_arm(mesh: Mesh, touch: Touch) -> Array:
    """1 / |∇(azimuth − half-angle)| on the wheel's flank, which is its normal's moment arm."""
    cones, arc = mesh.wheel.cones, touch.wheel_arc[..., 4:5]
    distance, radius = np.abs(touch.wheel[..., 4:5]), touch.wheel[..., 4:5].real
    slope = involute.unwound_rate(cones.base, arc)
    if mesh.wheel.crowning:
        slope = slope + mesh.wheel.crowning.profile_relief_rate(cones, arc)
    lean = slope / involute.cone_angle_rate(cones.base, arc) / distance
    return 1 / np.hypot(1 / radius, lean)[..., 0]
