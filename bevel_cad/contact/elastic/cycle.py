"""A whole mesh cycle under the elastic model."""

import math
from typing import NamedTuple

import numpy as np

from bevel_cad.contact.bevel.cycle import Cycle, Elasticity
from bevel_cad.contact.bevel.margins import Flanks, Margins
from bevel_cad.contact.bevel.meshing import Mesh
from bevel_cad.contact.elastic.balance import Balance, balance, half_width
from bevel_cad.contact.elastic.compliance import Compliance, compliance
from bevel_cad.contact.elastic.lines import Cells, Lines
from bevel_cad.contact.hertz import line_pressure
from bevel_cad.contact.materials import Materials, contact_modulus
from bevel_cad.gears.arrays import Array

PHASES, CELLS = 24, 40


class Solution(NamedTuple):
    phase: Array
    cells: Cells
    forces: Balance

    @property
    def load(self) -> Array:
        """Per length, N/mm."""
        return self.forces.force / np.diff(self.cells.borders)


class ElasticMesh:
    """One assembly under one torque."""

    def __init__(self, mesh: Mesh, flanks: Flanks, materials: Materials, torque: float) -> None:
        self.mesh, self.flanks, self.materials, self.torque = mesh, flanks, materials, torque
        self.modulus, self.lines = contact_modulus(materials), Lines(mesh, flanks)
        pinion, wheel = (
            compliance(
                tooth.cones.pair,
                index,
                tooth.fillet,
                *edges.span(tooth.cones.pitch),
                material.poisson_ratio,
            )
            for index, (tooth, edges, material) in enumerate(
                zip((mesh.pinion, mesh.wheel), flanks.edges, materials, strict=True)
            )
        )
        self.teeth: tuple[Compliance, Compliance] = (pinion, wheel)
        path = self.lines.path
        # Bending lets the tips touch a little before and after the path of contact.
        self.pairs = math.ceil(path.last - path.first + 0.4)
        self.first = (path.first + path.last - self.pairs) / 2

    def solve(
        self, phases: Array, count: int = CELLS, window: tuple[float, float] = (0, math.inf)
    ) -> Solution:
        """Every tooth pair that is in mesh at each of the phases."""
        start = self.first + (phases - self.first) % 1
        phase = (start + np.arange(self.pairs)[:, None]).ravel()
        cells = self.lines.cells(phase, count, window)
        return Solution(
            phase, cells, balance(cells, phase, self.pairs, self.teeth, self.materials, self.torque)
        )

    def pressure(self, solution: Solution) -> Array:
        return line_pressure(solution.load, solution.cells.curvature, self.modulus)

    def cycle(self, count: int = CELLS) -> Cycle:
        phases, window = self.first + (np.arange(PHASES) + 0.5) / PHASES, (0.0, math.inf)
        even = self.solve(phases, count)
        # A short pattern gets all the cells to itself.
        for _ in range(3):
            loaded, width = even.cells.distance[even.forces.force > 0], np.ptp(even.cells.distance)
            if np.ptp(loaded) > 0.4 * width:
                break
            spare = 0.1 * np.ptp(loaded) + 1.5 * width / count
            window = (loaded.min() - spare, loaded.max() + spare)
            even = self.solve(phases, count, window)
        # The peak sits on a corner of the curve, so more phases are spent there.
        peak = even.phase[self.pressure(even).max(axis=1).argmax()]
        extra = self.solve(peak + np.array([-3, -2, -1, 1, 2, 3]) / (4 * PHASES), count, window)
        return self._summary(even, extra)

    def _rim(self, solution: Solution) -> Array:
        """Points (gear, samples) round the loaded area, on flanks without edges."""
        cells, overlap = solution.cells, solution.forces.overlap
        # One more point past each end tells how hard that end is pressed.
        beyond = 2 * cells.free_places[..., [0, -1]] - cells.free_places[..., [1, -2]]
        places = np.concatenate([beyond[..., :1], cells.free_places, beyond[..., 1:]], axis=-1)
        padded = np.pad(overlap, ((0, 0), (1, 1)), constant_values=-overlap.max())
        band = cells.across * half_width(solution.load, cells.curvature, self.modulus)
        points = [(cells.free_places + side * band)[:, overlap > 0] for side in (-1, 1)]
        for way in (1, -1):
            points.append(_leaving(padded[:, ::way], places[..., ::way], closing=False))
            by_phase = cells.free_places.swapaxes(1, 2)[..., ::way]
            points.append(_leaving(overlap.T[:, ::way], by_phase, closing=True))
        return np.concatenate(points, axis=1)

    def _summary(self, even: Solution, extra: Solution) -> Cycle:
        rim = self._rim(even)
        by_gear = self.flanks.margins(rim[:, None])[0]
        margins = Margins(*by_gear.min(axis=0).tolist())
        phase = np.concatenate([even.phase, extra.phase])
        order = np.argsort(phase)
        touching = np.flatnonzero(
            np.concatenate([s.forces.force.any(axis=1) for s in (even, extra)])[order]
        )
        rows = order[max(touching[0] - 1, 0) : touching[-1] + 2]

        def both(first: Array, second: Array) -> Array:
            return np.concatenate([first, second])[rows]

        force, lag = (
            both(getattr(even.forces, k), getattr(extra.forces, k)) for k in ("force", "lag")
        )
        load, pressure = (
            both(even.load, extra.load),
            both(self.pressure(even), self.pressure(extra)),
        )
        arm, distance = (
            both(even.cells.arms[0], extra.cells.arms[0]),
            both(even.cells.distance, extra.cells.distance),
        )
        strongest = np.arange(len(rows)), pressure.argmax(axis=1)
        curvature = both(even.cells.curvature, extra.cells.curvature)[strongest]
        pinion, wheel = map(both, even.cells.places, extra.cells.places)
        stress = [
            tooth.root_stress(both(*loads)).max(axis=0)
            for tooth, *loads in zip(self.teeth, even.forces.loads, extra.forces.loads, strict=True)
        ]
        elasticity = Elasticity(
            even.phase[:PHASES],
            self._stiffness(even),
            (self.teeth[0].stations, self.teeth[1].stations),
            (stress[0], stress[1]),
            _load_over(
                self.mesh.pinion.cones.pair.module,
                force,
                both(even.cells.borders, extra.cells.borders),
            ),
            by_gear,
        )
        return Cycle(
            phase[rows],
            (force * arm).sum(axis=1) / (1000 * self.torque),
            pressure,
            (pinion, wheel),
            half_width(load[strongest], curvature, self.modulus),
            (force > 0).sum(axis=1) * (distance[:, 1] - distance[:, 0]) / 2,
            curvature,
            lag,
            margins,
            min(float(np.ptp(np.abs(rim[1]))), float(np.ptp(even.cells.distance))),
            min(margins) < 0,
            elasticity,
        )

    def _stiffness(self, even: Solution) -> Array:
        """Normal force over approach, both taken on the mean sphere, in N/µm."""
        unloaded = even.cells.lag.reshape(self.pairs, PHASES, -1).min(axis=(0, 2))
        pinion, wheel = self.mesh.pinion.cones, self.mesh.wheel.cones
        arms = pinion.pair.mean_distance**2 * math.sin(pinion.base) * math.sin(wheel.base)
        return self.torque / arms / (even.forces.lag[:PHASES] - unloaded)


def _leaving(overlap: Array, places: Array, closing: bool) -> Array:
    """Where contact ends along the last axis, between a loaded point and the next.

    From phase to phase a gap is `closing` at a steady rate, which tells that place more exactly.
    """
    rows, last = np.nonzero((overlap[:, :-1] > 0) & (overlap[:, 1:] <= 0))
    inside, outside = overlap[rows, last], overlap[rows, last + 1]
    share = inside / (inside - outside)
    if closing:
        opening = outside - overlap[rows, np.minimum(last + 2, overlap.shape[1] - 1)]
        share = np.maximum(share, 1 + outside / np.maximum(opening, 1e-12))
    return places[:, rows, last] * (1 - share) + places[:, rows, last + 1] * share


def _load_over(length: float, force: Array, borders: Array) -> float:
    """The most load per length on any stretch of that length. Unlike a peak, it converges."""
    most = 0.0
    for forces, edges in zip(force, borders, strict=True):
        total = np.append(0, np.cumsum(forces))
        starts = np.concatenate([edges, edges - length])
        most = max(
            most, (np.interp(starts + length, edges, total) - np.interp(starts, edges, total)).max()
        )
    return float(most / length)
