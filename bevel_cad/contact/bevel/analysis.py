"""The contact analysis of a bevel pair, and its result."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bevel_cad.contact.bevel.assembly import AssemblyErrors, Case, read_cases
from bevel_cad.contact.bevel.cycle import Cycle, crowned_cycle, line_cycle
from bevel_cad.contact.bevel.margins import Flanks, Margins
from bevel_cad.contact.bevel.meshing import Mesh
from bevel_cad.contact.bevel.path import Path
from bevel_cad.contact.bevel.unloaded import Kinematics, Marking, marking_pattern
from bevel_cad.contact.elastic.cycle import CELLS, ElasticMesh
from bevel_cad.contact.film import Oil, least_film
from bevel_cad.contact.materials import Material, Materials, contact_modulus, read_materials
from bevel_cad.errors import InputError, SolverError, refusal
from bevel_cad.gears.arrays import Array
from bevel_cad.gears.bevel.pair import BevelPair
from bevel_cad.quantities import SPEED, read_choice, read_count

MODELS = ("hertz", "elastic")


class CaseAnalysis:
    """One torque on one assembly."""

    def __init__(
        self, pair: BevelPair, flanks: Flanks, case: Case, materials: Materials, cells: int | None
    ) -> None:
        """`cells` selects the elastic model."""
        self.torque, self.errors, self._flanks = case.torque, case.errors, flanks
        mesh = Mesh(pair.pinion._tooth, pair.wheel._tooth, case.misalignment)
        crowning, modulus = mesh.wheel.crowning, contact_modulus(materials)
        path = Path(mesh, flanks.continued) if crowning else None
        self._kinematics = Kinematics(mesh, flanks, path)
        self.transmission_error = self._kinematics.transmission_error()
        self.min_backlash = self._kinematics.min_backlash(flanks)
        self.cycle: Cycle | None = None
        if case.torque and cells:
            self.cycle = ElasticMesh(mesh, flanks, materials, case.torque).cycle(cells)
        elif case.torque and path:
            self.cycle = crowned_cycle(path, flanks, case.torque, modulus)
        elif case.torque:
            self.cycle = line_cycle(mesh, flanks, case.torque, modulus)

    @cached_property
    def marking(self) -> Marking | None:
        """The pattern without load; None for unmodified teeth, which mark all over."""
        crowning = self._kinematics.mesh.wheel.crowning
        if crowning is None:
            return None
        return marking_pattern(self._kinematics, self._flanks, crowning.marking_thickness)

    def transmission_curve(self, count: int = 101) -> tuple[Array, Array]:
        """Phases, and the unloaded wheel's angle less its ideal angle, for one tooth pair."""
        phase = np.linspace(self._kinematics.path.first, self._kinematics.path.last, count)
        return phase, -self._kinematics.lag(phase)

    def ease_off(self) -> tuple[Array, Array]:
        """A grid of places on the wheel, and the gap there in mm beyond the smallest."""
        mesh, path, flanks = self._kinematics.mesh, self._kinematics.path, self._flanks
        phase = np.linspace(path.first, path.last, 41)[:, None]
        distance = np.linspace(flanks.toe, flanks.heel, 61)
        touch = mesh.touch(phase, distance, mesh.arc_at(phase))
        return touch.wheel, (touch.lag - touch.lag.min()) * distance * math.sin(
            mesh.wheel.cones.base
        )

    @property
    def contact_path(self) -> tuple[Array, Array]:
        """The unloaded contact point in the pinion's and the wheel's axial section, as r + iz."""
        path = min(self._kinematics.paths, key=lambda path: path.nodes.lag.mean())
        phase = np.linspace(path.first, path.last, 201)
        driving = phase[self._kinematics.lag(phase) <= self._kinematics.driving_lag(phase) + 1e-12]
        pinion, wheel = path.continued(path.fit(path.nodes.places), driving[None])[:, 0]
        return pinion, wheel

    @property
    def max_pressure(self) -> float:
        return float(self.cycle.pressure.max()) if self.cycle else 0.0

    @property
    def pattern_length(self) -> float:
        if self.cycle:
            return self.cycle.pattern_length
        return self._flanks.width * (self.marking.length if self.marking else 1.0)

    @property
    def margins(self) -> Margins:
        if self.cycle:
            return self.cycle.margins
        if self.marking is None:
            return Margins(0.0, 0.0, 0.0, 0.0)
        return Margins(*self._flanks.margins(self.marking.points[:, None])[0].min(axis=0).tolist())

    @property
    def edge_contact(self) -> bool:
        return self.cycle.edge_contact if self.cycle else min(self.margins) <= 0

    @property
    def peak(self) -> dict[str, float]:
        """When and where the pressure is highest; the height is above the wheel's pitch cone."""
        if self.cycle is None:
            return {}
        cycle = self.cycle
        row = int(cycle.pressure.max(axis=1).argmax())
        highest = np.flatnonzero(cycle.pressure[row] == cycle.pressure[row].max())
        place = cycle.places[1][row, highest[len(highest) // 2]]
        return {
            "phase": float(cycle.phase[row]),
            "cone_distance": float(abs(place)),
            "height": float(self._flanks.edges[1].cones.along_and_height(place)[1]),
            "load_share": float(cycle.share[row]),
            "half_length": float(cycle.half_length[row]),
            "half_width": float(cycle.half_width[row]),
        }

    def film(self, oil: tuple[float, float], speed: float, modulus: float) -> float:
        """The least film along the path in µm, for a pinion speed in rpm."""
        assert self.cycle and self.torque
        cycle, mesh = self.cycle, self._kinematics.mesh
        rows = np.flatnonzero(cycle.share > 1e-6)
        distance = np.abs(cycle.places[0][rows]).mean(axis=1)
        arc = np.clip(mesh.arc_at(cycle.phase[rows]), 0, mesh.whole_arc)
        pinion, wheel = mesh.pinion.cones, mesh.wheel.cones
        # The contact line runs over a flank at ω L sin ψ cos δb.
        sweep = np.sin(arc) * math.cos(pinion.base)
        sweep += np.sin(mesh.whole_arc - arc) * math.cos(wheel.base) * pinion.teeth / wheel.teeth
        force = 1000 * self.torque * cycle.share[rows] / (distance * math.sin(pinion.base))
        shape = cycle.half_length[rows] / cycle.half_width[rows]
        entraining = speed * math.pi / 30 * distance * sweep / 2
        return float(
            least_film(oil, entraining, 1 / cycle.curvature[rows], force, shape, modulus).min()
        )

    def summary(self) -> dict[str, object]:
        return {
            "torque": self.torque,
            **{f"{key}_error": value for key, value in asdict(self.errors).items()},
            "max_pressure": self.max_pressure,
            "least_margin": min(self.margins),
            "edge_contact": self.edge_contact,
        }


@dataclass(frozen=True, repr=False)
class Analysis:
    """The result of `analyze`. With several cases, each figure is the worst among them."""

    pair: BevelPair
    model: str
    materials: Materials
    cases: tuple[CaseAnalysis, ...]

    def __repr__(self) -> str:
        return f"<Analysis: {self.max_pressure:.0f} MPa, edge_contact={self.edge_contact}>"

    @cached_property
    def worst(self) -> CaseAnalysis:
        """The case with the highest pressure."""
        return max(self.cases, key=lambda case: case.max_pressure)

    @property
    def max_pressure(self) -> float:
        """MPa; zero without a torque."""
        return self.worst.max_pressure

    @property
    def pattern_length(self) -> float:
        return max(case.pattern_length for case in self.cases)

    @property
    def transmission_error(self) -> float:
        """Without load, peak to peak, in radians of the wheel."""
        return max(case.transmission_error for case in self.cases)

    @property
    def min_backlash(self) -> float:
        return min(case.min_backlash for case in self.cases)

    @property
    def margins(self) -> Margins:
        return Margins(*np.min([case.margins for case in self.cases], axis=0).tolist())

    @property
    def edge_contact(self) -> bool:
        return any(case.edge_contact for case in self.cases)

    @property
    def contact_safety(self) -> float | None:
        """Allowed stress over peak pressure, for the weaker material, where that is known."""
        allowed = [item.contact_limit for item in self.materials if item.contact_limit]
        return min(allowed) / self.max_pressure if allowed and self.max_pressure else None

    def film_thickness(self, oil: Oil, speed: float, temperature: float = 60.0) -> float:
        """The least oil film in µm, at a pinion speed in rpm and an oil temperature in °C."""
        if self.worst.cycle is None:
            raise refusal("torque", "missing", "the oil film needs a torque. Give one.")
        state, rpm = oil.at(temperature), SPEED.read("speed", speed, 1e-3, 1e6)
        return min(case.film(state, rpm, contact_modulus(self.materials)) for case in self.cases)

    @property
    def warnings(self) -> list[str]:
        found = []
        edges = [edge for edge, margin in self.margins._asdict().items() if margin <= 0]
        if self.pair.modification is None:
            found.append(
                "Unmodified teeth have line contact, and the pattern reaches the edges. Any "
                "assembly error raises the true pressure there. `optimize` crowns the teeth."
            )
        elif self.edge_contact:
            found.append(
                f"Edge contact at the {' and '.join(edges) or 'edge'}: the true pressure is higher "
                "than reported. Add crowning, or let `optimize` choose it."
            )
        if self.model == "elastic" and self.edge_contact:
            found.append("At a sharp edge the peak has no limit. Judge by max_load_per_length.")
        if self.min_backlash < -1e-6:
            found.append(f"The teeth jam. Raise backlash by {-self.min_backlash:.3g} mm or more.")
        if self.contact_safety and self.contact_safety < 1:
            found.append(
                f"The pressure exceeds the material's limit (safety {self.contact_safety:.2f}). "
                "Lower the torque, or use a larger pair or a harder material."
            )
        return found

    def _elastic_figures(self) -> dict[str, object]:
        each: list[Any] = [case.cycle.elastic_figures() for case in self.cases if case.cycle]
        # Less is worse for these two, and more for the rest.
        worst = {"peak_converges": min, "mesh_stiffness": min}
        return {
            key: worst.get(key, max)(case[key] for case in each) for key in next(iter(each), ())
        }

    def as_dict(self) -> dict[str, object]:
        """The figures that `bevel-cad analyze --json` prints."""
        worst, marking = self.worst, self.cases[0].marking
        keys = "max_pressure pattern_length transmission_error min_backlash edge_contact"
        optional = {
            "contact_safety": self.contact_safety,
            "peak": worst.peak,
            "unloaded_pattern": marking
            and {f"{key}_share": getattr(marking, key) for key in ("length", "height", "shift")},
            "cases": [case.summary() for case in self.cases] if len(self.cases) > 1 else None,
        }
        return {
            "model": self.model,
            "torque": worst.torque,
            **{key: getattr(self, key) for key in keys.split()},
            **self._elastic_figures(),
            "margins": self.margins._asdict(),
            **{key: value for key, value in optional.items() if value},
            "warnings": self.warnings,
        }


def analyze(
    pair: BevelPair,
    torque: float | Sequence[float] | None = None,
    *,
    errors: AssemblyErrors | None = None,
    flank: str = "drive",
    material: Material | Materials | None = None,
    model: str = "hertz",
    cells: int = CELLS,
    progress: Callable[[str], object] | None = None,
) -> Analysis:
    """Find where the teeth touch and, given a torque on the pinion in N·m, how hard.

    Several torques, or ranges in `errors`, are analysed at every extreme. `flank` is "drive"
    or "coast". `material` is one for both gears, or the pinion's and the wheel's. `model` is
    "hertz" or "elastic"; the latter cuts each line of contact into `cells`, and tells `progress`
    of each case.
    """
    require_bevel(pair)
    model, materials = read_choice("model", model, MODELS), read_materials(material)
    flanks = Flanks(pair.pinion, pair.wheel)
    cases = read_cases(torque, errors, flank)
    count = read_count("cells", cells, 10, 200) if model == "elastic" else None
    if count and torque is None:
        raise refusal("model", model, "this model needs a torque. Give one, or use hertz.")
    results = []
    for number, case in enumerate(cases, 1):
        if count and progress:
            progress(f"Elastic contact: case {number} of {len(cases)}")
        results.append(CaseAnalysis(pair, flanks, case, materials, count))
    for result in results:
        if not math.isfinite(result.max_pressure + result.min_backlash + sum(result.margins)):
            raise SolverError(
                "The contact solution is not finite near phase 0. The torque or the assembly "
                "errors are probably far too large for these teeth. Reduce them."
            )
    return Analysis(pair, model, materials, tuple(results))


def require_bevel(pair: object) -> None:
    if not isinstance(pair, BevelPair):
        raise InputError(
            f"This needs a BevelPair, not a {type(pair).__name__}. Other pairs have strength(), "
            "optimize_shift() or analyze_path()."
        )
