"""The least-pressure problem, scaled to a unit box so that any solver can take it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bevel_cad.contact.bevel.assembly import Case, Misalignment
from bevel_cad.contact.bevel.margins import Flanks, Margins
from bevel_cad.contact.bevel.meshing import Mesh
from bevel_cad.contact.bevel.path import ContactPath
from bevel_cad.contact.bevel.sharing import share_load
from bevel_cad.contact.materials import Materials, contact_modulus
from bevel_cad.errors import SolverError
from bevel_cad.gears.arrays import Array
from bevel_cad.gears.bevel import involute, modification
from bevel_cad.gears.bevel.modification import Crowning, Modification
from bevel_cad.gears.bevel.pair import BevelPair
from bevel_cad.gears.coordinates import spherical

CONSTRAINTS = (
    *(f"the {edge} margin" for _ in range(2) for edge in Margins._fields),
    "the pattern's length",
    "the wheel's thickness",
    "the wheel's thickness",
    "the wheel's thickness",
)
# In modules. A design counts as feasible with this to spare, so that rounding keeps it so.
RESERVE = 2e-5
_LEAST_MARGIN = 0.02
# In bending reaches; `benchmarks/elastic.py` shows what smaller values let through.
_BENDING_MARGIN = 6


class Step(NamedTuple):
    """One row of the iteration table: the design that the solver tried last."""

    iteration: int
    evaluations: int
    modification: Modification
    max_pressure: float
    feasible: bool


class Response(NamedTuple):
    """Of (designs, cases): local pressure peaks, margins by gear and edge, pattern length."""

    pressures: Array
    margins: Array
    length: Array


class Trial(NamedTuple):
    """Designs along the first axis. `slack` is in modules, and negative where violated."""

    pressures: Array
    slack: Array

    @property
    def peak(self) -> Array:
        return self.pressures.max(axis=-1)

    @property
    def violation(self) -> Array:
        return np.maximum(RESERVE - self.slack.min(axis=-1), 0)


class Cancelled(Exception):
    """Unwinds a solver when the caller asks to stop."""


@dataclass(frozen=True)
class Task:
    pair: BevelPair
    cases: Sequence[Case]
    materials: Materials
    centered: bool
    # None takes the default for the load and the model.
    given_margin: float | None
    max_length: float
    model: str = "hertz"
    # Of a centred pattern toward the toe, as a share of the face.
    shift: float = 0.0

    @property
    def torque(self) -> float:
        """The largest."""
        return max(case.torque or 0 for case in self.cases)

    def with_torque_up_to(self, largest: float) -> "Task":
        cases = [case._replace(torque=min(case.torque or 0, largest)) for case in self.cases]
        return replace(self, cases=cases)

    @cached_property
    def min_margin(self) -> float:
        if self.given_margin is None:
            return default_margin(self.pair, self.torque, self.materials, self.model)
        return self.given_margin


def bending_reach(pair: BevelPair, torque: float, materials: Materials) -> float:
    """A length in mm that grows as contact spreads toward the tips when the teeth bend.

    Teeth give way in proportion to their load per length, and the gap that they close grows
    with the square of the distance along the profile.
    """
    arm = pair.mean_cone_distance * math.sin(math.radians(pair.pinion.base_angle))
    return math.sqrt(
        pair.module * 1000 * torque / (arm * pair.face_width * contact_modulus(materials))
    )


def default_margin(pair: BevelPair, torque: float, materials: Materials, model: str) -> float:
    """The Hertz model cannot see bending, so it must keep further from the edges."""
    bending = _BENDING_MARGIN * bending_reach(pair, torque, materials) if model == "hertz" else 0
    return max(_LEAST_MARGIN * pair.module, bending)


class Problem:
    """Variables are d, ln a0, ln C and, if it is free, Lc. It remembers the best design seen."""

    # For SLSQP: the step for derivatives, the change in the scaled peak that ends a search, the
    # slack to aim for, and how many fruitless trials in a row end it too.
    step, tolerance, reserve, patience = 2e-5, 5e-6, 2 * RESERVE, 4
    rough = False

    def __init__(
        self,
        task: Task,
        progress: Callable[[Step], object] | None = None,
        cancel: Callable[[], bool] | None = None,
    ) -> None:
        pair = task.pair
        self.task, self.flanks = task, Flanks(pair.pinion, pair.wheel)
        self.size = 3 if task.centered else 4
        self.steps: list[Step] = []
        self.evaluations = self._fruitless = 0
        self.best: tuple[tuple[float, float], Array, Trial] | None = None
        self.progress, self.cancel = progress, cancel
        given = pair.modification or Modification()
        self._start = modification.fill_modification(pair.proportions, given)

    def crowning(self, points: Array) -> Crowning:
        """The designs at (designs, size) points of the box."""
        pair, flanks = self.task.pair.proportions, self.flanks
        place = np.full(len(points), 0.5 - self.task.shift) if self.task.centered else points[:, 3]
        center = np.clip(
            flanks.toe + flanks.width * place, pair.inner_distance, pair.outer_distance
        )
        low, high = np.array([modification.height_offset_range(pair, at) for at in center]).T
        return Crowning(
            center,
            low + (high - low) * (0.01 + 0.98 * points[:, 0]),
            _geometric(modification.half_length_range(pair), points[:, 1]),
            _geometric(modification.PROFILE_CROWNING_RANGE, points[:, 2]),
            np.full(len(points), self._start.marking_thickness),
        )

    def modification(self, point: Array) -> Modification:
        values = (float(f"{value[0]:.8g}") for value in self.crowning(point[None]))
        return Crowning(*values).as_modification()

    def start(self) -> Array:
        """The pattern on the middle of the real path, with light profile crowning.

        Few teeth can have a second, worse optimum at very heavy crowning; this starts far from it.
        """
        pinion, wheel = self.task.pair.pinion.tooth, self.task.pair.wheel.tooth
        center = (self.flanks.toe + self.flanks.heel) / 2 - self.task.shift * self.flanks.width
        offset = Mesh(pinion, wheel, Misalignment()).middle_offset(center)
        low, high = modification.height_offset_range(wheel.cones.pair, center)
        return np.array([(offset - low) / (high - low), 0.3, 0.3, 0.5])[: self.size].clip(0, 1)

    def respond(self, crowning: Crowning) -> Response:
        cases, pair = self.task.cases, self.task.pair
        designs = len(crowning.cone_distance)
        each = Crowning(*(np.repeat(value, len(cases))[:, None, None] for value in crowning))
        errors = np.tile([case.misalignment for case in cases], (designs, 1)).T[..., None, None]
        mesh = Mesh(
            pair.pinion.tooth, replace(pair.wheel.tooth, crowning=each), Misalignment(*errors)
        )
        path = ContactPath(mesh, self.flanks.continued)
        torques = np.tile([case.torque for case in cases], designs)
        loaded = share_load(path, torques, contact_modulus(self.task.materials))
        # One peak for each stretch between borders, so that a solver sees them trade places.
        peaks = loaded.pressure.reshape(designs, len(cases), 2 * path.pairs, -1).max(axis=-1)
        margins = self.flanks.margins(loaded.ends).reshape(designs, len(cases), -1)
        return Response(peaks, margins, loaded.pattern_length.reshape(designs, -1))

    def stop_if_asked(self) -> None:
        if self.cancel and self.cancel():
            raise Cancelled

    def evaluate(self, points: Array) -> Trial:
        self.stop_if_asked()
        points = np.clip(np.atleast_2d(points), 0, 1)
        crowning, task = self.crowning(points), self.task
        response = self.respond(crowning)
        thickness = self._thickness_slack(crowning)[:, None]
        slack = np.concatenate(
            [
                response.margins - task.min_margin,
                (task.max_length * task.pair.face_width - response.length)[..., None],
                np.repeat(thickness, len(task.cases), axis=1),
            ],
            axis=-1,
        )
        trial = Trial(
            response.pressures.reshape(len(points), -1),
            slack.reshape(len(points), -1) / task.pair.module,
        )
        if not (np.isfinite(trial.pressures).all() and np.isfinite(trial.slack).all()):
            raise SolverError("The contact solution is not finite near phase 0. Lower the torque.")
        self.evaluations += len(points)
        row = np.lexsort((trial.peak, trial.violation))[0]
        rank = (float(trial.violation[row]), float(trial.peak[row]))
        self._latest = rank, points[row]
        gained = self.best is None or rank < (
            self.best[0][0],
            self.best[0][1] * (1 - self.tolerance),
        )
        # On a smooth model an infeasible trial is a step round a bend, not a sign of the end.
        self._fruitless = 0 if gained else self._fruitless + (self.rough or rank[0] == 0)
        if self.best is None or rank < self.best[0]:
            self.best = rank, points[row].copy(), Trial(trial.pressures[row], trial.slack[row])
        return trial

    def _thickness_slack(self, crowning: Crowning) -> Array:
        """Crowning may take half of the wheel's thickness at its two tip corners and its base."""
        tooth = replace(self.task.pair.wheel.tooth, crowning=None)
        distance, angle = spherical(tooth.tip_line.at(np.array([0.0, 1.0, 0.0])))
        angle[2] = tooth.fillet.top
        arc = involute.roll_arc(tooth.cones.base, angle)
        crowned = replace(tooth, crowning=Crowning(*(value[:, None] for value in crowning)))
        spare = crowned.flank_point(distance, arc)[1] - tooth.flank_point(distance, arc)[1] / 2
        return 2 * spare * distance * np.sin(angle)

    @property
    def feasible(self) -> bool:
        return self.best is not None and self.best[0][0] == 0

    def forgive(self) -> None:
        """Give a new run of a solver its full patience."""
        self._fruitless = 0

    @property
    def stalled(self) -> bool:
        return self._fruitless >= self.patience * (1 if self.feasible else 2)

    @property
    def best_point(self) -> Array:
        return self.start() if self.best is None else self.best[1]

    def blocking(self) -> str:
        """The constraints that the least bad design violates most."""
        assert self.best
        slack = self.best[2].slack.reshape(-1, len(CONSTRAINTS)).min(axis=0)
        worst = np.flatnonzero(slack <= 0.8 * min(slack.min(), 0) + RESERVE)
        *rest, last = dict.fromkeys(CONSTRAINTS[index] for index in worst)
        return f"{', '.join(rest)} and {last}" if rest else last

    def report(self, point_of_solver: object = None) -> None:
        """Add a row to the iteration table. Solvers call this back."""
        if self.best is None:
            return
        (violation, peak), point = self._latest
        step = Step(
            len(self.steps) + 1, self.evaluations, self.modification(point), peak, violation == 0
        )
        self.steps.append(step)
        if self.progress:
            self.progress(step)


def _geometric(limits: tuple[float, float], share: Array) -> Array:
    return limits[0] * np.exp(share * math.log(limits[1] / limits[0]))
