"""`optimize`: the modification with the least peak pressure."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace

from bevel_cad.contact.bevel.analysis import MODELS, Analysis, analyze, require_bevel
from bevel_cad.contact.bevel.assembly import AssemblyErrors, read_cases
from bevel_cad.contact.materials import Material, Materials, read_materials
from bevel_cad.errors import InfeasibleError, refusal
from bevel_cad.gears.bevel.modification import Modification
from bevel_cad.gears.bevel.pair import BevelPair
from bevel_cad.quantities import LENGTH, NUMBER, read_choice, read_flag, round_down
from bevel_cad.synthesis.pressure.elastic import ElasticProblem, solve_on_worst_cases
from bevel_cad.synthesis.pressure.problem import Cancelled, Problem, Step, Task
from bevel_cad.synthesis.pressure.solvers import SOLVERS, reach_feasible


@dataclass(frozen=True)
class Optimum:
    """A feasible design. If `cancelled`, it is the best found before the search was stopped."""

    pair: BevelPair
    analysis: Analysis
    method: str
    steps: tuple[Step, ...] = ()
    cancelled: bool = False

    @property
    def modification(self) -> Modification:
        assert self.pair.modification
        return self.pair.modification

    @property
    def max_pressure(self) -> float:
        return self.analysis.max_pressure

    def as_dict(self) -> dict[str, object]:
        """The figures that `bevel-cad optimize --json` prints."""
        return self.analysis.as_dict() | {
            "modification": asdict(self.modification),
            "method": self.method,
            "iterations": len(self.steps),
            "cancelled": self.cancelled,
        }


def optimize(
    pair: BevelPair,
    torque: float | Sequence[float],
    *,
    max_pattern_length: float = 0.7,
    centered: bool = True,
    min_margin: float | None = None,
    method: str = "slsqp",
    errors: AssemblyErrors | None = None,
    flank: str = "drive",
    material: Material | Materials | None = None,
    model: str = "hertz",
    progress: Callable[[Step], object] | None = None,
    cancel: Callable[[], bool] | None = None,
) -> Optimum:
    """Crown the wheel for the least peak pressure, with contact off the edges in every case.

    The pattern stays `min_margin` mm from all edges, and no longer than `max_pattern_length`
    of the face; the default margin leaves room for the teeth to bend. `progress` gets each
    `Step`; the search ends once `cancel()` is true. The other arguments are those of `analyze`.
    Raises `InfeasibleError` if no design passes.
    """
    require_bevel(pair)
    if torque is None:
        raise refusal("torque", "missing", "give the torque on the pinion, in N·m.")
    method, model = read_choice("method", method, SOLVERS), read_choice("model", model, MODELS)
    task = Task(
        pair,
        read_cases(torque, errors, flank),
        read_materials(material),
        read_flag("centered", centered),
        LENGTH.read_optional("min_margin", min_margin, 0),
        NUMBER.read("max_pattern_length", max_pattern_length, 0.05, 1),
        model,
    )
    kind = ElasticProblem if model == "elastic" else Problem
    problem, cancelled = kind(task, progress, cancel), False
    try:
        if isinstance(problem, ElasticProblem):
            solve_on_worst_cases(problem, SOLVERS[method])
        else:
            SOLVERS[method](problem)
        if not problem.feasible:
            raise InfeasibleError(_why_infeasible(problem, method, cancel))
    except Cancelled:
        cancelled = True
        if problem.best and not problem.rough:
            # The trials so far may all lie just outside; under Hertz, stepping in takes a moment.
            problem._cancel = None
            reach_feasible(problem)
    if not problem.feasible:
        raise InfeasibleError("Cancelled before any feasible design was found. Let it run longer.")
    best = pair.replace(modification=problem.modification(problem.best_point))
    analysis = analyze(best, torque, errors=errors, flank=flank, material=material, model=model)
    return Optimum(best, analysis, method, tuple(problem.steps), cancelled)


def _why_infeasible(failed: Problem, method: str, cancel: Callable[[], bool] | None) -> str:
    """The torque that would pass is sought under the Hertz model, which is fast."""
    task = failed.task

    def attempt(factor: float) -> Problem:
        cases = [case._replace(torque=(case.torque or 0) * factor) for case in task.cases]
        problem = Problem(replace(task, cases=cases), cancel=cancel)
        problem.evaluate(problem.start())
        reach_feasible(problem)
        return problem

    torque, full = task.torque, attempt(1)
    if full.feasible and isinstance(failed, ElasticProblem):
        return (
            f"No feasible modification was found at {torque:g} N·m: once the teeth bend, "
            f"{failed.blocking()} cannot be kept. The Hertz model still passes, so a somewhat "
            "lower torque, min_margin or range of errors should too."
        )
    if full.feasible:
        return f'method = "{method}" found no feasible design, though one exists. Use "slsqp".'
    opening = f"No modification is feasible at {torque:g} N·m"
    passing = next((10.0**-k for k in range(1, 7) if (light := attempt(10.0**-k)).feasible), None)
    if passing is None:
        return (
            f"{opening}, and no lower torque would pass: {light.blocking()} cannot "
            f"be kept with min_margin = {light.task.min_margin:.3g}. Lower it, narrow the assembly "
            f"errors, or raise the contact ratio (now {task.pair.mean_contact_ratio:.2f})."
        )
    for halving in range(1, 5):
        if attempt(trial := passing * 10 ** (0.5**halving)).feasible:
            passing = trial
    return (
        f"{opening}: {full.blocking()} cannot be kept. About "
        f"{round_down(passing * torque, 2):g} N·m would pass. Or use a larger pair, a larger "
        "max_pattern_length or marking_thickness, or a smaller min_margin."
    )
