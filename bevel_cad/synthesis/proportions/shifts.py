"""The best shifts by each criterion and by every combination of criteria."""

from collections.abc import Mapping
from itertools import combinations, product
from typing import Any

import numpy as np

from bevel_cad.gears.arrays import Array
from bevel_cad.synthesis.minimax import minimax
from bevel_cad.synthesis.proportions.plane import (
    CRITERIA,
    Bounds,
    Goals,
    Plane,
    least,
    nothing_works,
)

# Shifts are given to six decimals; this much slack keeps a rounded design inside its limits.
_RESERVE = 1e-5
ALL_COMBINATIONS = [names for size in range(1, 6) for names in combinations(CRITERIA, size)]


def working_bounds(plane: Plane) -> Bounds:
    """A box round the designs that pass every hard limit."""
    x, y = np.meshgrid(*(np.linspace(*ends, 151) for ends in plane.bounds))
    hard = plane.designs(x, y).hard
    works = least(hard) >= 0
    if not works.any():
        remedy = "Use more teeth, or change the pressure angle, the addendum or the cutter."
        raise nothing_works("The contour is empty: no shifts give a working pair.", hard, remedy)
    first, second = (
        (max(values[works].min() - 0.1, low), min(values[works].max() + 0.1, high))
        for values, (low, high) in zip((x, y), plane.bounds, strict=True)
    )
    return first, second


class ShiftSearch:
    """Over the whole plane, or along one of its lines of a constant sum."""

    def __init__(self, plane: Plane, goals: Goals, bounds: Bounds, shift_sum: str) -> None:
        self.plane, self.goals, self.bounds, self.shift_sum = plane, goals, bounds, shift_sum
        steps = [np.linspace(0, 1, 201)] * 2 if shift_sum == "free" else [np.linspace(0, 1, 2001)]
        points = np.stack(np.meshgrid(*steps), axis=-1).reshape(-1, len(steps))
        designs = plane.designs(*self._shifts(points))
        self._slacks = designs.constraints(goals)
        passing = least(self._slacks) >= _RESERVE
        self._points = points[passing]
        self._costs = {
            name: terms.max(axis=0)[passing] for name, terms in plane.costs(designs).items()
        }

    @property
    def feasible(self) -> bool:
        return len(self._points) > 0

    def _shifts(self, points: Array) -> tuple[Array, Array]:
        x, *rest = (
            low + (high - low) * share
            for (low, high), share in zip(self.bounds, points.T, strict=False)
        )
        return x, rest[0] if rest else self.plane.sums[self.shift_sum] - x

    def best(self, weights: Mapping[str, float]) -> dict[str, Any]:
        """Each criterion is scaled by its range over the feasible designs, then weighted."""
        if not self.feasible:
            what = f'No shifts with shift_sum = "{self.shift_sum}" keep the advisory limits.'
            raise nothing_works(what, self._slacks, "Lower min_contact_ratio or min_tip_thickness.")
        # An equality holds along a whole line; a trace of the strength criteria picks the point.
        trace = 0.03 if all(name.startswith("equal") for name in weights) else 1e-4
        shares = {"contact": trace, "bending": trace / 10} | {
            name: weight / sum(weights.values()) for name, weight in weights.items()
        }
        scales = {
            name: share / max(np.ptp(self._costs[name]), 1e-9) for name, share in shares.items()
        }
        total = sum(scale * self._costs[name] for name, scale in scales.items())
        best = [np.min(total), self._points[np.argmin(total)]]

        def terms(points: Array) -> tuple[Array, Array]:
            designs = self.plane.designs(*self._shifts(points))
            costs, slack = (
                self.plane.costs(designs),
                np.array(np.broadcast_arrays(*designs.constraints(self.goals).values())),
            )
            # A sum of maxima is the largest of all sums of one term from each.
            sums = np.array(
                [
                    sum(choice)
                    for choice in product(*(scale * costs[name] for name, scale in scales.items()))
                ]
            )
            if slack[:, 0].min() >= _RESERVE and sums[:, 0].max() < best[0]:
                best[:] = sums[:, 0].max(), points[0]
            return sums.T, slack.T - 2 * _RESERVE

        minimax(terms, best[1], 1e-7, 1e-8, iterations=25)
        x, y = (round(float(shift[0]), 6) for shift in self._shifts(best[1][None]))
        designs = self.plane.designs(np.array([x]), np.array([y]))
        return {
            "shift_sum": self.shift_sum,
            "criteria": list(weights),
            **dict(zip(self.plane.axes, (x, y), strict=True)),
            **{key: float(value[0]) for key, value in self.plane.figures(designs).items()},
            "undercut": bool(min(margin[0] for margin in designs.undercut_margin) < 0),
        }


def default_sum(plane: Plane) -> str:
    return "center_distance" if "center_distance" in plane.sums else "free"


def shift_table(plane: Plane, goals: Goals, bounds: Bounds) -> list[dict[str, Any]]:
    """Every combination of criteria, for each kind of sum that leaves a feasible design."""
    searches = (ShiftSearch(plane, goals, bounds, name) for name in ("free", *plane.sums))
    return [
        search.best(dict.fromkeys(names, 1.0))
        for search in searches
        if search.feasible
        for names in ALL_COMBINATIONS
    ]
