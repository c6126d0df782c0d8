"""`fit_pattern`: the modification that gives a requested pattern without load."""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from bevel_cad.contact.bevel.analysis import analyze, require_bevel
from bevel_cad.contact.bevel.assembly import Misalignment
from bevel_cad.contact.bevel.meshing import Mesh
from bevel_cad.contact.bevel.unloaded import Kinematics, marking_pattern
from bevel_cad.contact.materials import read_materials
from bevel_cad.errors import InfeasibleError
from bevel_cad.gears.arrays import Array
from bevel_cad.gears.bevel.modification import Crowning
from bevel_cad.gears.bevel.pair import BevelPair
from bevel_cad.quantities import NUMBER, read_count
from bevel_cad.synthesis.pressure.problem import Problem, Task
from bevel_cad.synthesis.pressure.search import Optimum

# GOST 1758: up to this grade, the ranges of the pattern's length and of its height.
_GRADES = {
    5: ((0.65, 0.80), (0.75, 0.90)),
    7: ((0.60, 0.75), (0.75, 0.90)),
    9: ((0.50, 0.70), (0.70, 0.85)),
    12: ((0.40, 0.65), (0.60, 0.80)),
}
# How near a fit must come, as a share of the face or of the working depth.
_NEAR = 0.005


def fit_pattern(
    pair: BevelPair,
    *,
    grade: int = 8,
    length: float | None = None,
    height: float | None = None,
    shift: float = 0.0,
) -> Optimum:
    """Crown the wheel for a pattern without load that stays off the edges.

    `length`, and `shift` toward the toe, are shares of the face; `height` is a share of the
    working depth. A size left out comes from the range that GOST 1758 gives for the accuracy
    `grade`: its middle or, if that is out of reach, its lower end.
    """
    require_bevel(pair)
    grade = read_count("grade", grade, 4, 12)
    lengths, heights = next(ranges for last, ranges in _GRADES.items() if grade <= last)
    shift = NUMBER.read("shift", shift, -0.45, 0.45)
    length = NUMBER.read_optional("length", length, 0.2, 1) or sum(lengths) / 2
    height = NUMBER.read_optional("height", height, 0.1, 1)
    box = Problem(Task(pair, (), read_materials(None), False, 0, 1))

    def pattern(point: Array) -> tuple[Array, Array]:
        crowning = Crowning(*(float(value[0]) for value in box.crowning(point[None])))
        mesh = Mesh(
            pair.pinion._tooth, replace(pair.wheel._tooth, crowning=crowning), Misalignment()
        )
        marking = marking_pattern(
            Kinematics(mesh, box.flanks), box.flanks, crowning.marking_thickness
        )
        return np.array(marking[1:]), box.flanks.margins(marking.points[:, None])[0]

    def misses(point: Array, wanted: Array) -> Array:
        sizes, margins = pattern(point)
        return np.append(sizes - wanted, 0.1 * (margins[0, 2] - margins[1, 2]) / pair.module)

    for trial in (height,) if height else (sum(heights) / 2, heights[0] + _NEAR):
        wanted = np.array([length, trial, shift])
        start = np.clip(box.start(), 0.01, 0.99)
        point = least_squares(
            misses, start, bounds=(0, 1), diff_step=1e-3, max_nfev=40, args=(wanted,)
        ).x
        sizes, margins = pattern(point)
        reached = np.abs(sizes - wanted).max() < _NEAR
        if reached and margins.min() > 0:
            best = pair.replace(modification=box.modification(point))
            return Optimum(best, analyze(best), "pattern")
    request = f"A pattern with length = {length:.3g}, height = {wanted[1]:.3g}, shift = {shift:g}"
    if not reached:
        nearest = "length = {:.2f}, height = {:.2f}, shift = {:.2f}".format(*sizes)
        raise InfeasibleError(
            f"{request} is out of reach on these teeth. The nearest is {nearest}."
        )
    edge = int(margins.min(axis=0).argmin())
    raise InfeasibleError(
        f"{request} runs {-margins.min():.2g} mm past the {('toe', 'heel', 'tip', 'root')[edge]}. "
        f"Ask for a smaller {'length or shift' if edge < 2 else 'height, or a coarser grade'}."
    )
