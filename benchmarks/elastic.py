"""Speed of the elastic model, and Hertz optima beside robust elastic ones."""

import contextlib
import time

import numpy as np
from measuring import fresh_process
from optimizers import random_task

import bevel_cad as bc
from bevel_cad.synthesis.pressure.task import bending_reach

PAIRS = {
    "15/30": (bc.BevelPair((15, 30), 5, 25, profile_shift=0.4), 120),
    "9/16": (
        bc.BevelPair((9, 16), 8.57, 23, pressure_angle=24, addendum=1.078, profile_shift=0.225),
        110,
    ),
}
RANGES = bc.AssemblyErrors(
    offset=(-0.03, 0.03),
    pinion_shift=(-0.05, 0.05),
    wheel_shift=(-0.05, 0.05),
    shaft_angle=(-0.03, 0.03),
)
CYCLE = """
import sys, time, bevel_cad as bc
pair, analyze = bc.BevelPair((15, 30), 5, 25, modification=bc.Modification()), bc.analyze
for which in ("first", "later"):
    start = time.perf_counter()
    analyze(pair, 120, model="elastic")
    print(f"{which} mesh cycle: {time.perf_counter() - start:.2f} s", file=sys.stderr)
"""


def compare_optima() -> None:
    for name, (pair, torque) in PAIRS.items():
        for label, options in (
            ("Hertz, margin 0", {"min_margin": 0}),
            ("Hertz", {}),
            ("Robust elastic", {"model": "elastic", "errors": RANGES}),
        ):
            start = time.perf_counter()
            best = bc.optimize(pair, torque, **options)
            row = [
                name,
                label,
                f"{time.perf_counter() - start:.1f} s",
                f"{bc.analyze(best.pair, torque).max_pressure:.0f}",
            ]
            for errors in (None, RANGES):
                result = bc.analyze(best.pair, torque, errors=errors, model="elastic")
                row += [f"{result.max_pressure:.0f}", f"{min(result.margins):+.2f}"]
            print("|", " | ".join(row), "|", flush=True)


def survey_margins(count: int = 50) -> None:
    """How often the elastic model finds a Hertz optimum off the edges, by its margin."""
    multiples, rows = (0, 2, 4, 6, 8), []
    for seed in range(count):
        pair, options = random_task(seed)
        torque = options["torque"]
        reach = bending_reach(pair, torque, (bc.Material(), bc.Material()))
        with contextlib.suppress(bc.InfeasibleError):
            optima = [bc.optimize(pair, torque, min_margin=k * reach) for k in multiples]
            checked = [bc.analyze(best.pair, torque, model="elastic") for best in optima]
            rows.append([[not c.edge_contact for c in checked], [o.max_pressure for o in optima]])
    clear, pressure = np.transpose(rows, (1, 2, 0))
    for k, multiple in enumerate(multiples):
        cost = 100 * np.median(pressure[k] / pressure[0] - 1)
        print(f"{multiple} reaches: {clear[k].sum():.0f} of {len(rows)} clear, {cost:+.1f} % peak")


if __name__ == "__main__":
    print("new process: {:.1f} s, {:.0f} MB".format(*fresh_process(CYCLE)))
    compare_optima()
    survey_margins()
