"""How a tooth gives under load, beyond what a half-space would.

Smooth pressure fields (products of Legendre polynomials) are put on the flank of a finite-element
tooth, and the half-space's response to the same fields is subtracted. What is left is bending,
shear, the give of the root and the softness of free edges. It is smooth, so few fields and a
coarse mesh capture it, and the half-space can be added back at any resolution.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from bevel_cad.contact.elastic import bricks
from bevel_cad.contact.elastic.tooth_mesh import (
    ALONG,
    LOADED,
    NEIGHBOUR,
    Counts,
    ToothMesh,
    flank_grid,
    flank_length,
    tooth_mesh,
)
from bevel_cad.gears.arrays import Array, Places, Values
from bevel_cad.gears.bevel.side import Side
from bevel_cad.gears.bevel.tooth import Tooth
from bevel_cad.gears.coordinates import spherical

_DEGREE_ALONG = 6
_DEGREE_UP = 4
# Cells on which the half-space's response to those fields is summed.
_CELLS_ALONG = 42
_CELLS_UP = 20


def _fields(along: Array, up: Array) -> Array:
    """The pressure fields, orthonormal on the unit square, along a new last axis."""
    first, second = (
        legvander(2 * share - 1, degree) * np.sqrt(2 * np.arange(degree + 1) + 1)
        for share, degree in zip(
            np.broadcast_arrays(along, up), (_DEGREE_ALONG, _DEGREE_UP), strict=True
        )
    )
    return (first[..., :, None] * second[..., None, :]).reshape(*first.shape[:-1], -1)


def inverse_distance_integral(x: Values, y: Values) -> Values:
    """∫∫ 1/r over the rectangle from the origin to (x, y), with the sign of x y (Love)."""
    return x * np.arcsinh(y / (np.abs(x) + 1e-30)) + y * np.arcsinh(x / (np.abs(y) + 1e-30))


@dataclass(frozen=True)
class Compliance:
    """For a unit elastic modulus, between the pressure fields."""

    side: Side
    toe: float
    heel: float
    own: Array
    # Rows are on the next tooth toward higher azimuth.
    neighbour: Array
    # Surface stresses in the loaded fillet, as (along, up, 3 components, fields), and where.
    stress: Array
    stations: Array

    def fields_at(self, place: Places) -> Array:
        """What a unit force at places r + iz puts into each field."""
        cones = self.side.cones
        along = np.clip(cones.along_and_height(place)[0], self.toe, self.heel)
        low, here, high = (
            flank_length(cones, angle)
            for angle in (
                self.side.flank_start,
                *spherical(np.array([place, cones.tip_point(along)]))[1],
            )
        )
        return _fields(
            (along - self.toe) / (self.heel - self.toe), np.clip((here - low) / (high - low), 0, 1)
        )

    def root_stress(self, loads: Array) -> Array:
        """The largest principal stress at each station, for (..., fields) loads."""
        first, second, shear = np.moveaxis(np.tensordot(loads, self.stress, axes=(-1, -1)), -1, 0)
        return ((first + second) / 2 + np.hypot((first - second) / 2, shear)).max(axis=-1)


@lru_cache(maxsize=64)
def compliance(tooth: Tooth, toe: float, heel: float, poisson: float) -> Compliance:
    """Of a tooth between two end cones, loaded on its drive side.

    Pass it without its crowning, which is far too small to matter, so that the answer is reused.
    """
    mesh = tooth_mesh(tooth, toe, heel)
    own_loads = _loads(mesh, mesh.loaded, LOADED)
    next_loads = _loads(mesh, mesh.next_loaded, NEIGHBOUR)
    moved = _displacements(mesh, own_loads, poisson)
    over_nodes = ((0, 1), (0, 1))
    half_space = (1 - poisson**2) / math.pi * _half_space(tooth.drive, toe, heel)
    return Compliance(
        tooth.drive,
        toe,
        heel,
        own=np.tensordot(own_loads, moved, over_nodes) - half_space,
        neighbour=np.tensordot(next_loads, moved, over_nodes),
        stress=_fillet_stress(mesh, moved, poisson),
        stations=toe + (heel - toe) * bricks.along_elements(ALONG, 2)[0],
    )


def _displacements(mesh: ToothMesh, loads: Array, poisson: float) -> Array:
    matrix = bricks.stiffness(mesh.nodes, mesh.blocks, poisson)
    supported = np.zeros(mesh.nodes.shape, dtype=bool)
    supported[mesh.supported] = True
    if mesh.on_mirror is None:
        return bricks.displacements(matrix, supported, loads)
    # A load on one flank is half a symmetric and half an antisymmetric pair of loads. The first
    # holds the mirror plane in y, and the second in x and z.
    moved = np.zeros_like(loads)
    for axes in ([1], [0, 2]):
        held = supported.copy()
        held[mesh.on_mirror[:, None], axes] = True
        moved += bricks.displacements(matrix, held, loads) / 2
    return moved


def _tangents(
    values: Array, along: tuple[Array, ...], up: tuple[Array, ...]
) -> tuple[Array, Array]:
    """Slopes of nodal values of a face, at the Gauss points of `along_elements`."""
    return (
        np.einsum("ai,bj,ij...->ab...", along[3], up[2], values, optimize=True),
        np.einsum("ai,bj,ij...->ab...", along[2], up[3], values, optimize=True),
    )


def _loads(mesh: ToothMesh, block: Array, counts: Counts) -> Array:
    """Nodal forces (nodes, 3, fields) of the pressure fields on a block's flank."""
    face = block[:, 2 * counts.fillet :, 0]
    along = bricks.along_elements(ALONG, 5)
    up = bricks.along_elements(counts.flank, 5)
    inward = -np.cross(*_tangents(mesh.nodes[face], along, up))
    inward *= (np.outer(along[1], up[1]) / np.linalg.norm(inward, axis=-1))[..., None]
    fields = _fields(along[0][:, None], up[0])
    loads = np.zeros((*mesh.nodes.shape, fields.shape[-1]))
    loads[face] = np.einsum(
        "ai,bj,abx,abf->ijxf", along[2], up[2], inward, fields, optimize="optimal"
    )
    return loads


def _half_space(side: Side, toe: float, heel: float) -> Array:
    """∫∫ field × field / distance, on cells of the flank laid flat."""
    along, length_share = _gauss_shares(_CELLS_ALONG)
    up, height_share = _gauss_shares(_CELLS_UP)
    cones = side.cones
    stations = toe + (heel - toe) * along[:, None]
    angle = flank_grid(side, stations, up)
    distance = stations / np.cos(angle - cones.pitch)
    whole_height = np.diff(flank_length(cones, flank_grid(side, stations, np.array([0, 1]))))
    length = np.broadcast_to((heel - toe) * length_share[:, None], angle.shape).ravel()
    height = (whole_height * distance * height_share).ravel()

    # x and y run from each cell to each other, along the tooth and up its profile.
    distance = distance.reshape(-1, 1)
    profile = flank_length(cones, angle).reshape(-1, 1)
    x = distance - distance.T
    y = (profile - profile.T) * np.sqrt(distance * distance.T)
    over_corners = sum(
        a * b * inverse_distance_integral(x + a * length / 2, y + b * height / 2)
        for a in (-1, 1)
        for b in (-1, 1)
    )
    kernel = over_corners / (length * height)
    weights = np.outer(length_share, height_share)[..., None]
    weighted = (_fields(along[:, None], up) * weights).reshape(len(x), -1)
    result = weighted.T @ kernel @ weighted
    return (result + result.T) / 2


def _gauss_shares(count: int) -> tuple[Array, Array]:
    """Gauss points from 0 to 1, and their weights."""
    points, weights = leggauss(count)
    return (points + 1) / 2, weights / 2


def _fillet_stress(mesh: ToothMesh, moved: Array, poisson: float) -> Array:
    """The fillet is a free surface, so its stresses follow from its own stretch alone."""
    face = mesh.loaded[:, : 2 * LOADED.fillet + 1, 0]
    along = bricks.along_elements(ALONG, 2)
    up = bricks.along_elements(LOADED.fillet, 2)
    tangents = np.stack(_tangents(mesh.nodes[face], along, up), axis=-1)
    frame, lengths = np.linalg.qr(tangents)
    slopes = np.stack(_tangents(moved[face], along, up), axis=-2)
    strain = np.einsum("abxi,abxkf,abkj->abijf", frame, slopes, np.linalg.inv(lengths))
    first = strain[:, :, 0, 0]
    second = strain[:, :, 1, 1]
    shear = (1 - poisson) / 2 * (strain[:, :, 0, 1] + strain[:, :, 1, 0])
    return np.stack([first + poisson * second, second + poisson * first, shear], axis=2) / (
        1 - poisson**2
    )
