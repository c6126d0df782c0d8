"""The forces on all cells in mesh: never negative, zero across a gap, and balancing the torque."""

import math
from typing import NamedTuple

import numpy as np

from bevel_cad.contact.elastic.compliance import Compliance, inverse_distance_integral
from bevel_cad.contact.elastic.lines import Cells
from bevel_cad.contact.materials import Materials, contact_modulus
from bevel_cad.errors import SolverError
from bevel_cad.gears.arrays import Array

# A uniform strip this much narrower sinks in as far as a Hertzian one.
_UNIFORM_WIDTH = math.sqrt(math.e) / 2
# A first guess takes cells as touching if their gap is under this many times load over modulus.
_FIRST_APPROACH = 15
_WIDTH_ITERATIONS = 12
# Shares of the highest load: the least that sets a band's width, and a change that has settled.
_LEAST_LOAD = 0.02
_LOAD_TOLERANCE = 3e-3
# Steps of the active set: in all, and before it changes only one cell at a time.
_MOST_STEPS = 200
_BOLD_STEPS = 25


class Balance(NamedTuple):
    """Arrays are (pairs × phases, points), in the order of the cells."""

    force: Array
    # In mm: what a cell's own force presses in, or minus its gap. Zero at the pattern's rim.
    overlap: Array
    lag: Array
    # (gear, phases, fields): the load in each gear's pressure fields.
    loads: Array


def half_width(load_per_length: Array, curvature: Array, modulus: float) -> Array:
    return np.sqrt(4 * load_per_length / (math.pi * modulus * curvature))


def balance(
    cells: Cells,
    phase: Array,
    pairs: int,
    teeth: tuple[Compliance, Compliance],
    materials: Materials,
    torque: float,
) -> Balance:
    """The cells hold the same phases for each of `pairs` successive tooth pairs."""
    points = cells.distance.shape[1]
    modulus = contact_modulus(materials)

    def by_phase(values: Array) -> Array:
        return values.reshape(pairs, -1, points).swapaxes(0, 1).reshape(-1, pairs * points)

    def by_pair(values: Array) -> Array:
        return values.reshape(-1, pairs, points).swapaxes(0, 1).reshape(-1, points)

    fields = [tooth.fields_at(places) for tooth, places in zip(teeth, cells.places, strict=True)]
    structure = _structure(fields, pairs, teeth, materials)
    offsets = cells.borders[:, None, :] - cells.distance[:, :, None]
    length = np.diff(cells.borders)
    arm = by_phase(cells.arms[0])
    reach = by_phase(cells.arms[1])
    own_lag = by_phase(cells.lag)

    load = np.full_like(length, 1000 * torque / cells.arms[0].mean() / length.sum(axis=1).max())
    rise = (own_lag - own_lag.min(axis=1, keepdims=True)) * reach
    active = rise < _FIRST_APPROACH * load.max() / modulus
    for _ in range(_WIDTH_ITERATIONS):
        # The band's width depends on its load, but only through a logarithm.
        width = _UNIFORM_WIDTH * half_width(load, cells.curvature, modulus)[:, None, :]
        spans = inverse_distance_integral(offsets[..., 1:], width) - inverse_distance_integral(
            offsets[..., :-1], width
        )
        local = (spans / (math.pi * modulus * width * length[:, None, :])).reshape(
            pairs, -1, points, points
        )
        matrix = structure.copy()
        for pair in range(pairs):
            block = slice(pair * points, (pair + 1) * points)
            matrix[:, block, block] += local[pair]
        force, lag, overlap = _settle(matrix, own_lag, reach, arm, 1000 * torque, active, phase)
        active = force > 0
        found = by_pair(force) / length
        before = load
        load = np.maximum(found, _LEAST_LOAD * found.max())
        if np.abs(load - before).max() < _LOAD_TOLERANCE * load.max():
            break
    forces = by_pair(force)
    loads = np.einsum("pn,gpnf->gpf", forces, np.array(fields))
    return Balance(forces, by_pair(overlap), np.tile(lag, pairs), loads)


def _structure(
    fields: list[Array], pairs: int, teeth: tuple[Compliance, Compliance], materials: Materials
) -> Array:
    """Both teeth's compliance beyond the half-space's, as (phases, cells, cells)."""
    points = fields[0].shape[1]
    total = np.zeros((len(fields[0]) // pairs, pairs, points, pairs, points))
    for gear, (tooth, material) in enumerate(zip(teeth, materials, strict=True)):
        own = fields[gear].reshape(pairs, -1, *fields[gear].shape[1:])
        # The pair that is a pitch further on has the pinion's next tooth and the wheel's last.
        onward = tooth.neighbour.T if gear else tooth.neighbour
        for first, second in np.ndindex(pairs, pairs):
            coupling = {0: tooth.own, 1: onward, -1: onward.T}.get(first - second)
            if coupling is not None:
                scaled = coupling / material.elastic_modulus
                total[:, first, :, second] += own[first] @ scaled @ own[second].swapaxes(1, 2)
    return total.reshape(-1, pairs * points, pairs * points)


def _settle(
    matrix: Array,
    own_lag: Array,
    reach: Array,
    arm: Array,
    moment: float,
    active: Array,
    phase: Array,
) -> tuple[Array, Array, Array]:
    """An active-set solution for all phases at once: forces, the wheel's lag, and overlaps."""
    force = np.zeros_like(arm)
    overlap = np.zeros_like(arm)
    lag = np.zeros(len(arm))
    rows = np.arange(len(arm))
    active = active.copy()
    least = own_lag.min(axis=1)
    loads = np.stack([reach, reach * (own_lag - least[:, None])], axis=-1)
    for step in range(_MOST_STEPS):
        on = active[rows]
        system = np.where(on[:, :, None] & on[:, None, :], matrix[rows], np.eye(arm.shape[1]))
        solved = np.linalg.solve(system, loads[rows] * on[..., None])
        per_lag, at_zero = (solved * arm[rows, :, None]).sum(axis=1).T
        lag[rows] = (moment + at_zero) / per_lag
        force[rows] = solved[..., 0] * lag[rows, None] - solved[..., 1]
        gap = (
            (matrix[rows] @ force[rows, :, None])[..., 0]
            + loads[rows, :, 1]
            - reach[rows] * lag[rows, None]
        )
        overlap[rows] = force[rows] * np.diagonal(matrix[rows], axis1=1, axis2=2) - gap
        wrong = np.where(on, force[rows] < 0, gap < -1e-12)
        if step > _BOLD_STEPS:
            # Changing one cell at a time is slow, but cannot go round in a circle.
            wrong &= np.cumsum(wrong, axis=1) == 1
        active[rows] ^= wrong
        rows = rows[wrong.any(axis=1)]
        if not len(rows):
            return force, lag + least, overlap
    raise SolverError(
        f"The elastic contact does not settle at phase {phase[rows[0]]:+.2f}. The torque is "
        "probably far too large for these teeth. Lower it."
    )
