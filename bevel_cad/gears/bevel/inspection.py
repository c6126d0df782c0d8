"""Nominal flank points for a measuring machine, and deviations of measured ones."""

import math
from typing import NamedTuple

import numpy as np

from bevel_cad.gears.arrays import Array
from bevel_cad.gears.bevel.axial import Section
from bevel_cad.gears.bevel.tooth import Tooth
from bevel_cad.gears.coordinates import cartesian, meridian, spherical
from bevel_cad.gears.outline import sample
from bevel_cad.gears.regions import signed_distance
from bevel_cad.quantities import read_count

# The share of the flank's length and height that the grid leaves free at each edge.
_BORDER = 0.1
FLANKS = ("drive", "coast")


class InspectionGrid(NamedTuple):
    """Points and outward unit normals as (flank, row, column, xyz), on the tooth at +X.

    The drive flank is on its +Y side. Rows go from root to tip and columns from toe to heel.
    """

    points: Array
    normals: Array


def inspection_grid(tooth: Tooth, section: Section, rows: int, columns: int) -> InspectionGrid:
    """A grid inside the real flank, a tenth of its size away from the edges."""
    rows, columns = read_count("rows", rows, 2, 100), read_count("columns", columns, 2, 100)
    region = section.toothed
    rim, rim_angle = spherical(sample(region, 65))
    distance = np.linspace(rim.min(), rim.max(), 201)[:, None]
    angles = np.linspace(tooth.fillet.top, rim_angle.max(), 401)
    inside = signed_distance(region, meridian(distance, angles)) > 0
    # Columns span the part of the face where the flank has at least half its usual height.
    heights = inside.sum(axis=1)
    usable = np.flatnonzero(heights > np.median(heights) / 2)
    along = np.round(
        usable[0] + np.ptp(usable) * np.linspace(_BORDER, 1 - _BORDER, columns)
    ).astype(int)
    low, high = (angles[::way][inside[along, ::way].argmax(axis=1)] for way in (1, -1))
    angle = low + (high - low) * np.linspace(_BORDER, 1 - _BORDER, rows)[:, None]
    spheres = distance[along, 0] + 0 * angle
    points = cartesian(meridian(spheres, angle), tooth.half_angle(spheres, angle))
    normals, mirror = tooth.normal(spheres, angle), np.array([1, -1, 1])
    return InspectionGrid(
        np.array([points, points * mirror]), np.array([normals, normals * mirror])
    )


class Deviations(NamedTuple):
    """For each measured point, in mm. A positive deviation is metal to spare."""

    deviation: Array
    # 0 for a drive flank and 1 for a coast flank.
    flank: Array
    # The nearest nominal point in the axial section, as r + iz.
    place: Array
    # Whether that point lies on the gear's flank or fillet, and near enough to be meant.
    plausible: Array


def deviations(
    tooth: Tooth, section: Section, points: Array, probe_radius: float = 0.0
) -> Deviations:
    """Distances along the normal from the nearest flank of any tooth."""
    pitch = math.tau / tooth.cones.teeth
    azimuth = (np.arctan2(points[:, 1], points[:, 0]) + pitch / 2) % pitch - pitch / 2
    folded = cartesian(np.hypot(points[:, 0], points[:, 1]) + 1j * points[:, 2], np.abs(azimuth))
    pair, foot = tooth.cones.pair, folded
    for _ in range(40):
        distance, angle = spherical(np.hypot(foot[:, 0], foot[:, 1]) + 1j * foot[:, 2])
        distance = np.clip(distance, 0.1 * pair.outer_distance, 2 * pair.outer_distance)
        angle = np.clip(angle, tooth.cones.root + 1e-4 * pitch, tooth.cones.crown + 0.1 * pitch)
        place, normal = meridian(distance, angle), tooth.normal(distance, angle)
        away = folded - cartesian(place, tooth.half_angle(distance, angle))
        height = (away * normal).sum(axis=1)
        foot = folded - height[:, None] * normal
    settled = np.linalg.norm(away - height[:, None] * normal, axis=1) < 0.01 * pair.module
    near = np.abs(height - probe_radius) < 0.2 * pair.module
    on_tooth = signed_distance(section.toothed, place) > -0.05 * pair.module
    return Deviations(
        height - probe_radius, (azimuth < 0).astype(int), place, settled & near & on_tooth
    )
