"""Bricks for a loaded tooth and both its neighbours, on the rim that carries them.

Each half of a tooth is a block. Its first index runs along the tooth, its second from the middle
of the gap up the profile to the tip, and its third from the surface inward. Of symmetric teeth,
only the half at positive azimuth is meshed.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from bevel_cad.gears.arrays import Array, Places, Values
from bevel_cad.gears.bevel.cones import FLANKS, Cones
from bevel_cad.gears.bevel.side import Side
from bevel_cad.gears.bevel.tooth import SIGNS, Tooth
from bevel_cad.gears.coordinates import cartesian, meridian, spherical

# Elements along the tooth. All are quadratic, so n of them have 2n + 1 nodes.
ALONG = 7
# Shares of the way inward, for the nodes of a thin skin element and a thick one below it.
_INWARD = np.array([0, 0.09, 0.18, 0.59, 1.0])
# Of the heel's distance: nodes nearer to each other than this are one.
_COINCIDENT = 1e-7
_FILLET_SAMPLES = 200


class Counts(NamedTuple):
    """Elements up the profile: those that face the support, all of the fillet, the flank."""

    floor: int
    fillet: int
    flank: int


LOADED = Counts(floor=2, fillet=6, flank=5)
NEIGHBOUR = Counts(floor=1, fillet=2, flank=1)


class ToothMesh(NamedTuple):
    """Points, and arrays of their numbers."""

    nodes: Array
    blocks: list[Array]
    # The blocks under the loaded flank, and under the same flank of the next tooth.
    loaded: Array
    next_loaded: Array
    supported: Array
    # On the plane of symmetry; None if both halves are meshed.
    on_mirror: Array | None


def support_angle(cones: Cones) -> float:
    """The gear is taken as rigid inside this cone, one tooth depth below the roots."""
    return cones.root - min(cones.crown - cones.root, 0.6 * cones.root)


def flank_length(cones: Cones, angle: Values) -> Values:
    """The involute's length from the base cone, on the unit sphere."""
    return (1 - np.cos(angle) / math.cos(cones.base)) / math.tan(cones.base)


def flank_angle(cones: Cones, length: Values) -> Values:
    """The inverse of `flank_length`."""
    return np.arccos(math.cos(cones.base) * (1 - length * math.tan(cones.base)))


def flank_grid(side: Side, along: Array, share: Array) -> Array:
    """Cone angles at distances along the pitch line, and shares of the flank's length."""
    cones = side.cones
    low = flank_length(cones, side.flank_start)
    high = flank_length(cones, spherical(cones.tip_point(along))[1])
    return flank_angle(cones, low + (high - low) * share)


def tooth_mesh(tooth: Tooth, toe: float, heel: float) -> ToothMesh:
    """Between two end cones, with the load on the drive side."""
    pitch = math.tau / tooth.cones.teeth
    along = np.linspace(toe, heel, 2 * ALONG + 1)
    # Each half as (tooth number, side), from the loaded one to the rim's cut at higher azimuth.
    halves = [(0, "drive"), (1, "coast"), (1, "drive")]
    if not tooth.is_symmetric:
        halves += [(0, "coast"), (-1, "drive"), (-1, "coast")]
    counts = [NEIGHBOUR if number else LOADED for number, _ in halves]
    grids = []
    for (number, flank), count in zip(halves, counts, strict=True):
        place, azimuth = _half_tooth(tooth, flank, along, count)
        grids.append(cartesian(place, number * pitch + SIGNS[FLANKS.index(flank)] * azimuth))
    nodes, blocks = _joined(grids, _COINCIDENT * heel)

    floors = [
        block[:, : 2 * count.floor + 1, -1] for block, count in zip(blocks, counts, strict=True)
    ]
    # Every third block ends at a cut through the rim.
    cuts = [block[:, 0] for block in blocks[2::3]]
    middle = blocks[0][:, 2 * LOADED.floor :, -1]
    return ToothMesh(
        nodes,
        blocks,
        loaded=blocks[0],
        next_loaded=blocks[2],
        supported=np.concatenate([face.ravel() for face in (*floors, *cuts)]),
        on_mirror=middle.ravel() if tooth.is_symmetric else None,
    )


def _joined(grids: list[Array], tolerance: float) -> tuple[Array, list[Array]]:
    """The distinct points of some grids, and each grid as numbers of those points."""
    points = np.concatenate([grid.reshape(-1, 3) for grid in grids])
    twins = KDTree(points).query_ball_point(points, tolerance)
    distinct, numbers = np.unique([min(group) for group in twins], return_inverse=True)
    shapes = [grid.shape[:3] for grid in grids]
    pieces = np.split(numbers, np.cumsum([math.prod(shape) for shape in shapes])[:-1])
    blocks = [piece.reshape(shape) for piece, shape in zip(pieces, shapes, strict=True)]
    return points[distinct], blocks


def _half_tooth(tooth: Tooth, flank: str, along: Array, counts: Counts) -> tuple[Places, Array]:
    """Places of a block's nodes, and their azimuths toward its own side."""
    side = tooth.loaded_on(flank).drive
    outer_angle, outer_azimuth = _surface(side, along, counts)
    inner_angle, inner_azimuth = _inside(side, tooth.drive, along, counts)
    angle = outer_angle[..., None] + (inner_angle - outer_angle)[..., None] * _INWARD
    azimuth = outer_azimuth[..., None] + (inner_azimuth - outer_azimuth)[..., None] * _INWARD
    distance = along[:, None, None] / np.cos(angle - side.cones.pitch)
    return meridian(distance, angle), azimuth


def _surface(side: Side, along: Array, counts: Counts) -> tuple[Array, Array]:
    """Cone angles and azimuths (along, up), evenly spaced on root and fillet, and on the flank."""
    angle, azimuth = side.fillet_point(1.0, np.linspace(0, 1, _FILLET_SAMPLES))
    angle = np.append(side.cones.root, angle)
    azimuth = np.append(side.cones.gap_middle, azimuth)
    chords = np.hypot(np.diff(angle), np.sin(angle[1:]) * np.diff(azimuth))
    length = np.append(0, np.cumsum(chords))
    steps = np.linspace(0, length[-1], 2 * counts.fillet + 1)[:-1]
    low_angle = np.tile(np.interp(steps, length, angle), (len(along), 1))
    low_azimuth = np.tile(np.interp(steps, length, azimuth), (len(along), 1))
    flank = flank_grid(side, along[:, None], np.linspace(0, 1, 2 * counts.flank + 1))
    return np.hstack([low_angle, flank]), np.hstack([low_azimuth, side.azimuth(1.0, flank)])


def _inside(side: Side, guide: Side, along: Array, counts: Counts) -> tuple[Array, Array]:
    """What each surface node faces: a node on the support, or in the middle of the tooth.

    Both halves of a tooth take their heights from one `guide` side, so that they meet.
    """
    cones = side.cones
    support = support_angle(cones)
    top = guide.flank_start
    # Element corners crowd toward the fillet's top; mid-side nodes lie halfway between them.
    corners = np.linspace(1, 0, counts.fillet - counts.floor + 1) ** 2
    below_top = np.interp(np.arange(2 * len(corners) - 2) / 2, np.arange(len(corners)), corners)
    rising = np.append(np.full(2 * counts.floor, support), top - (top - support) * below_top)
    flank = flank_grid(guide, along[:, None], np.linspace(0, 1, 2 * counts.flank + 1))
    angle = np.hstack([np.tile(rising, (len(along), 1)), flank])

    from_gap = np.arange(angle.shape[1]) / (2 * counts.floor)
    on_support = cones.gap_middle * np.maximum(1 - from_gap, 0)
    # Above the pitch cone an asymmetric tooth leans, and its middle with it.
    return angle, on_support + cones.off_center(np.maximum(angle, cones.pitch))
