"""Linear elasticity on structured blocks of 27-node bricks.

Only the assembly is done here; scipy solves. That keeps the elastic model usable in FreeCAD,
which ships no finite-element package.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.legendre import leggauss
from scipy.sparse import coo_matrix, csc_matrix
from scipy.sparse.linalg import splu

from bevel_cad.errors import SolverError
from bevel_cad.gears.arrays import Array


def quadratic(points: Array) -> tuple[Array, Array]:
    """The three shape functions on [−1, 1] and their slopes, as (points, 3)."""
    x = points[:, None]
    values = np.hstack([x * (x - 1) / 2, 1 - x * x, x * (x + 1) / 2])
    return values, np.hstack([x - 0.5, -2 * x, x + 0.5])


def along_elements(count: int, order: int) -> tuple[Array, Array, Array, Array]:
    """Gauss points of a row of equal elements on [0, 1]: places, weights, and the matrices that
    give a value and a slope there from the row's nodes."""
    points, weights = leggauss(order)
    matrices = np.zeros((2, count, order, 2 * count + 1))
    for element in range(count):
        matrices[:, element, :, 2 * element : 2 * element + 3] = quadratic(points)
    places = (np.arange(count)[:, None] + (points + 1) / 2).ravel() / count
    values, slopes = matrices.reshape(2, count * order, -1)
    return places, np.tile(weights, count) / (2 * count), values, slopes


def stiffness(nodes: Array, blocks: list[Array], poisson: float) -> csc_matrix:
    """For a unit elastic modulus. Each block is a lattice of node numbers, odd in every size."""
    bricks = np.concatenate(
        [sliding_window_view(block, (3, 3, 3))[::2, ::2, ::2].reshape(-1, 27) for block in blocks]
    )
    points, weights = leggauss(3)
    values, slopes = quadratic(points)
    rows = ((slopes, values, values), (values, slopes, values), (values, values, slopes))
    local = np.stack([np.kron(np.kron(a, b), c) for a, b, c in rows], axis=1)
    jacobian = local @ nodes[bricks][:, None]
    volume = np.linalg.det(jacobian) * np.kron(np.kron(weights, weights), weights)
    if np.any(volume.min(axis=1) * volume.max(axis=1) <= 0):
        raise SolverError(
            'The tooth is too undercut for the elastic model to mesh it. Use model = "hertz", or '
            "raise the profile shift."
        )
    gradients = (np.linalg.inv(jacobian) @ local).swapaxes(2, 3).reshape(len(bricks), 27, 81)
    products = (gradients.swapaxes(1, 2) * np.abs(volume)[:, None]) @ gradients
    products = products.reshape(-1, 27, 3, 27, 3)
    shear = 1 / (2 + 2 * poisson)
    laplace = np.einsum("eaibi->eab", products)[:, :, None, :, None] * np.eye(3)[:, None, :]
    matrices = shear * (
        2 * poisson / (1 - 2 * poisson) * products + products.swapaxes(2, 4) + laplace
    )
    freedoms = (3 * bricks[:, :, None] + np.arange(3)).reshape(-1, 81).astype(np.int32)
    where = np.repeat(freedoms, 81, axis=1).ravel(), np.tile(freedoms, 81).ravel()
    return coo_matrix((matrices.ravel(), where), shape=(nodes.size, nodes.size)).tocsc()


def displacements(matrix: csc_matrix, held: Array, loads: Array) -> Array:
    """For loads as (nodes, 3, cases), with the freedoms marked in `held` (nodes, 3) at rest."""
    free = np.flatnonzero(~held.ravel())
    factors = splu(
        matrix[free][:, free],
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    result = np.zeros((held.size, loads.shape[-1]))
    result[free] = factors.solve(loads.reshape(held.size, -1)[free])
    return result.reshape(loads.shape)
