"""Tooth sections laid flat, for drawings and plots."""

import math

import numpy as np

from bevel_cad.gears.arrays import Array
from bevel_cad.gears.bevel.blank import Blank
from bevel_cad.gears.bevel.cones import Cones
from bevel_cad.gears.bevel.gear import BevelPart


def named_sections(part: BevelPart) -> dict[str, float]:
    """The cone distances of toe, mean and heel."""
    pair = part.tooth.cones.pair
    return {"toe": pair.inner_distance, "mean": pair.mean_distance, "heel": pair.outer_distance}


def developed_section(part: BevelPart, distance: float, count: int = 40) -> Array:
    """One pitch of a spherical section as (x, y) rows, with the pitch point at the origin.

    It is unrolled about the back cone's apex; depths and arc thicknesses stay true.
    """
    tooth, cones = part.tooth, part.tooth.cones
    tip = tooth.tip_angle_on(distance)
    return _developed(cones, distance, *tooth.profile(distance, tip, count))


def common_section(blank: Blank, distance: float, count: int = 80) -> Array:
    """The part of the section that the blank and its gear share."""
    tooth = blank.tooth
    angle, half_angle = tooth.profile(distance, tooth.tip_angle_on(distance), count)
    finished = blank.gear.tooth.half_angle(distance, angle)
    return _developed(tooth.cones, distance, angle, np.minimum(half_angle, finished))


def _developed(cones: Cones, distance: float, angle: Array, half_angle: Array) -> Array:
    land = np.linspace(0, 1, 6)[:-1]
    gap = math.pi / cones.teeth
    angle = np.concatenate([0 * land + cones.root, angle, 0 * land + angle[-1]])
    half_angle = np.concatenate(
        [gap + (half_angle[0] - gap) * land, half_angle, half_angle[-1] * land[::-1]]
    )
    height, arc = distance * (angle - cones.pitch), distance * np.sin(angle) * half_angle
    # Written with the curvature, which is zero for a crown gear.
    curvature = math.cos(cones.pitch) / (distance * math.sin(cones.pitch))
    turn = arc * curvature / (1 + height * curvature)
    x = arc * np.sinc(turn / math.pi)
    half = np.column_stack([x, height - x * np.tan(turn / 2)])
    return np.concatenate([half * (-1, 1), half[-2::-1]])
