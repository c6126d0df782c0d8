"""`optimize`: the modification with the least peak pressure."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from bevel_cad.contact.bevel.analysis import MODELS, Analysis, analyze, require_bevel
from bevel_cad.contact.bevel.assembly import AssemblyErrors, read_cases
from bevel_cad.contact.bevel.complaints import Complaints
from bevel_cad.contact.materials import Material, Materials, read_materials
from bevel_cad.contact.overload import TORQUE
from bevel_cad.errors import InfeasibleError, refusal
from bevel_cad.gears.bevel.modification import Modification
from bevel_cad.gears.bevel.pair import BevelPair
from bevel_cad.quantities import LENGTH, NUMBER, read_choice, read_flag
from bevel_cad.remedies import Changes, Remedy, worded
from bevel_cad.synthesis.pressure.elastic import problem_of
from bevel_cad.synthesis.pressure.infeasible import why_infeasible
from bevel_cad.synthesis.pressure.problem import Cancelled, Problem, Step
from bevel_cad.synthesis.pressure.solvers import SOLVERS, reach_feasible
from bevel_cad.synthesis.pressure.task import Task


@dataclass(frozen=True)
class Optimum:
    """A feasible design. If `cancelled`, it is the best found before the search was stopped."""

    pair: BevelPair
    analysis: Analysis
    method: str
    steps: tuple[Step, ...] = ()
    cancelled: bool = False
    # Warnings about how the search was asked for.
    doubts: tuple[str, ...] = ()
    # Runs the same search on another pair, with changes to its load or settings.
    _again: Callable[[BevelPair, Changes], BevelPair] | None = field(
        default=None, compare=False, repr=False
    )

    @cached_property
    def searched_pair(self) -> BevelPair:
        """Equal to `pair`, but with remedies that hold when the search is run again."""
        return self.pair.from_search(self._again) if self._again else self.pair

    @cached_property
    def warnings(self) -> list[str]:
        contact = Complaints(self.searched_pair, self.analysis.materials, self.analysis.cases)
        return [*self.doubts, *self.searched_pair.warnings, *contact.warnings()]

    @property
    def modification(self) -> Modification:
        assert self.pair.modification
        return self.pair.modification

    @property
    def max_pressure(self) -> float:
        return self.analysis.max_pressure

    def project_changes(self) -> dict[str, dict[str, Any]]:
        """What this changes in a project file, by table."""
        return {"modification": self.modification.as_table()}

    def as_dict(self) -> dict[str, object]:
        """The figures that `bevel-cad optimize --json` prints."""
        return self.analysis.figures() | {
            "modification": self.modification.as_table(),
            "method": self.method,
            "iterations": len(self.steps),
            "cancelled": self.cancelled,
            "warnings": list(self.warnings),
        }


def optimize(
    pair: BevelPair,
    torque: float | Sequence[float],
    *,
    max_pattern_length: float = 0.7,
    centered: bool = True,
    pattern_shift: float = 0.0,
    min_margin: float | None = None,
    method: str = "slsqp",
    errors: AssemblyErrors | None = None,
    flank: str = "drive",
    material: Material | Materials | None = None,
    model: str = "hertz",
    progress: Callable[[Step], object] | None = None,
    cancel: Callable[[], bool] | None = None,
) -> Optimum:
    """Crown the teeth for the least peak pressure, with contact off the edges in every case.

    The wheel is crowned, unless the pair's modification names the pinion.
    The pattern stays `min_margin` mm from all edges, and no longer than `max_pattern_length`
    of the face; the default margin leaves room for the teeth to bend. Its centre lies
    `pattern_shift` of the face from the middle toward the toe, or anywhere if not `centered`.
    `progress` gets each `Step`; the search ends once `cancel()` is true. The other arguments
    are those of `analyze`.
    Raises `InfeasibleError` if no design passes.
    """
    require_bevel(pair)
    if torque is None:
        raise refusal("torque", "missing", "give the torque on the pinion, in N·m.")
    method = read_choice("method", method, SOLVERS)
    model = read_choice("model", model, MODELS)
    task = Task(
        pair,
        read_cases(torque, errors, flank),
        read_materials(material),
        read_flag("centered", centered),
        LENGTH.read_optional("min_margin", min_margin, 0),
        NUMBER.read("max_pattern_length", max_pattern_length, 0.05, 1),
        model,
        NUMBER.read("pattern_shift", pattern_shift, -0.45, 0.45),
    )
    if task.shift and not task.centered:
        raise refusal(
            "pattern_shift",
            task.shift,
            "this fixes the pattern's place, which `centered` has set free. "
            + worded([Remedy({"optimize.centered": True})]),
        )
    problem = problem_of(task, progress, cancel)
    cancelled = False
    try:
        problem.solve_with(SOLVERS[method])
        if not problem.feasible:
            raise InfeasibleError(why_infeasible(problem, method, cancel))
    except Cancelled:
        cancelled = True
        if problem.best and not problem.rough:
            # The trials so far may all lie just outside; under Hertz, stepping in takes a moment.
            problem.cancel = None
            reach_feasible(problem)
    if not problem.feasible:
        raise InfeasibleError("Cancelled before any feasible design was found. Let it run longer.")
    best = pair.replace(modification=problem.modification(problem.best_point))
    analysis = analyze(best, torque, errors=errors, flank=flank, material=material, model=model)

    def again(other: BevelPair, changes: Changes) -> BevelPair:
        changed = replace(task, pair=other).with_torque_up_to(np.max(changes.get(TORQUE, math.inf)))
        repeated = Problem(changed)
        repeated.solve_with(SOLVERS[method])
        if not repeated.feasible:
            raise InfeasibleError(f"{repeated.blocking()} cannot be kept.")
        return other.replace(modification=repeated.modification(repeated.best_point))

    # An elastic search is too slow to repeat, so its remedies are tried on the design as found.
    repeat = None if problem.rough else again
    return Optimum(best, analysis, method, tuple(problem.steps), cancelled, _again=repeat)
