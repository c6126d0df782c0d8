"""Bricks for half of a tooth and its whole neighbour, on the rim that carries them.

A block's first index runs along the tooth, its second from the middle of the gap up the profile
to the tip, and its third from the surface inward.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from bevel_cad.gears.arrays import Array, Values
from bevel_cad.gears.bevel.cones import Cones
from bevel_cad.gears.bevel.tooth import Tooth
from bevel_cad.gears.coordinates import cartesian, meridian, spherical

ALONG = 7
_INWARD = np.array([0, 0.09, 0.18, 0.59, 1.0])


class Counts(NamedTuple):
    """Elements up the profile: those that face the support, all of the fillet, the flank."""

    floor: int
    fillet: int
    flank: int


LOADED, NEIGHBOUR = Counts(2, 6, 5), Counts(1, 2, 1)


class ToothMesh(NamedTuple):
    nodes: Array
    # The loaded half tooth, then the near and the far half of its neighbour.
    blocks: list[Array]
    supported: Array
    on_mirror: Array


def support_angle(cones: Cones) -> float:
    """The gear is taken as rigid inside this cone, one tooth depth below the roots."""
    return cones.root - min(cones.crown - cones.root, 0.6 * cones.root)


def flank_length(cones: Cones, angle: Values) -> Values:
    """The involute's length from the base cone, on the unit sphere."""
    return (1 - np.cos(angle) / math.cos(cones.base)) / math.tan(cones.base)


def flank_angle(cones: Cones, length: Values) -> Values:
    """The inverse of `flank_length`."""
    return np.arccos(math.cos(cones.base) * (1 - length * math.tan(cones.base)))


def flank_grid(tooth: Tooth, along: Array, share: Array) -> Array:
    """Cone angles at distances along the pitch line, and shares of the flank's length."""
    cones = tooth.cones
    low = flank_length(cones, tooth.fillet.top)
    high = flank_length(cones, spherical(cones.tip_point(along))[1])
    return flank_angle(cones, low + (high - low) * share)


def tooth_mesh(tooth: Tooth, toe: float, heel: float) -> ToothMesh:
    pitch = math.tau / tooth.cones.teeth
    along = np.linspace(toe, heel, 2 * ALONG + 1)
    own, other = _half_tooth(tooth, along, LOADED), _half_tooth(tooth, along, NEIGHBOUR)
    parts = [cartesian(*own), *(cartesian(other[0], pitch + side * other[1]) for side in (-1, 1))]
    points = np.concatenate([part.reshape(-1, 3) for part in parts])
    twins = KDTree(points).query_ball_point(points, 1e-7 * heel)
    first, numbers = np.unique([min(group) for group in twins], return_inverse=True)
    ends = np.cumsum([part[..., 0].size for part in parts])
    blocks = [
        numbers[end - part[..., 0].size : end].reshape(part.shape[:3])
        for part, end in zip(parts, ends, strict=True)
    ]
    floors = [
        block[:, : 2 * counts.floor + 1, -1]
        for block, counts in zip(blocks, (LOADED, NEIGHBOUR, NEIGHBOUR), strict=True)
    ]
    supported = np.concatenate([face.ravel() for face in (*floors, blocks[2][:, 0])])
    return ToothMesh(points[first], blocks, supported, blocks[0][:, 2 * LOADED.floor :, -1].ravel())


def _half_tooth(tooth: Tooth, along: Array, counts: Counts) -> tuple[Array, Array]:
    """Places and azimuths of a block's nodes."""
    cones, gap = tooth.cones, math.pi / tooth.cones.teeth
    angle, azimuth = tooth.fillet_point(1.0, np.linspace(0, 1, 200))
    angle, azimuth = np.append(cones.root, angle), np.append(gap, azimuth)
    length = np.append(0, np.cumsum(np.hypot(np.diff(angle), np.sin(angle[1:]) * np.diff(azimuth))))
    steps = np.linspace(0, length[-1], 2 * counts.fillet + 1)[:-1]
    ones = np.ones((len(along), 1))
    flank = flank_grid(tooth, along[:, None], np.linspace(0, 1, 2 * counts.flank + 1))
    outer_angle = np.hstack([ones * np.interp(steps, length, angle), flank])
    outer_azimuth = np.hstack(
        [ones * np.interp(steps, length, azimuth), tooth.half_angle(1.0, flank)]
    )

    # Each surface node faces a node on the support, or on the tooth's middle plane.
    support, top = support_angle(cones), tooth.fillet.top
    corners = np.linspace(1, 0, counts.fillet - counts.floor + 1) ** 2
    below = np.interp(np.arange(2 * len(corners) - 2) / 2, np.arange(len(corners)), corners)
    rising = np.append(np.full(2 * counts.floor, support), top - (top - support) * below)
    inner_angle = np.hstack([ones * rising, flank])
    inner_azimuth = np.maximum(gap * (1 - np.arange(outer_angle.shape[1]) / (2 * counts.floor)), 0)

    angle = outer_angle[..., None] + (inner_angle - outer_angle)[..., None] * _INWARD
    azimuth = outer_azimuth[..., None] + (inner_azimuth - outer_azimuth)[..., None] * _INWARD
    return meridian(along[:, None, None] / np.cos(angle - cones.pitch), angle), azimuth
