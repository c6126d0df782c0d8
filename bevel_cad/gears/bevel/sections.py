"""Tooth sections laid flat, for drawings and plots."""

import math

import numpy as np

from bevel_cad.gears.arrays import Array
from bevel_cad.gears.bevel.gear import BevelPart


def named_sections(part: BevelPart) -> dict[str, float]:
    """The cone distances of toe, mean and heel."""
    pair = part._tooth.cones.pair
    return {"toe": pair.inner_distance, "mean": pair.mean_distance, "heel": pair.outer_distance}


def developed_section(part: BevelPart, distance: float, count: int = 40) -> Array:
    """One pitch of a spherical section as (x, y) rows, with the pitch point at the origin.

    It is unrolled about the back cone's apex; depths and arc thicknesses stay true.
    """
    tooth, cones = part._tooth, part._tooth.cones
    tip = tooth.tip_angle_on(distance)
    angle, half_angle = tooth.profile(distance, tip, count)
    land = np.linspace(0, 1, 6)[:-1]
    gap = math.pi / cones.teeth
    angle = np.concatenate([0 * land + cones.root, angle, 0 * land + tip])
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
