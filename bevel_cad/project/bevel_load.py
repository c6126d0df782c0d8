"""The [load], [assembly] and [optimize] tables of a bevel project."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bevel_cad.contact.bevel.analysis import MODELS, analyze
from bevel_cad.contact.bevel.assembly import AssemblyErrors, read_cases
from bevel_cad.contact.materials import Material
from bevel_cad.errors import refusal
from bevel_cad.gears.bevel.pair import BevelPair
from bevel_cad.project.base import Progress
from bevel_cad.project.document import Table, located
from bevel_cad.quantities import read_choice, read_two
from bevel_cad.synthesis.pattern import fit_pattern
from bevel_cad.synthesis.pressure.search import Optimum, optimize
from bevel_cad.synthesis.pressure.solvers import SOLVERS

Arguments = dict[str, Any]
_ELASTICITY = ("elastic_modulus", "poisson_ratio")
_PRESSURE_KEYS = ("max_pattern_length", "centered", "min_margin")
_PATTERN_KEYS = ("grade", "length", "height", "shift")


def given(**options: object) -> Arguments:
    return {key: value for key, value in options.items() if value is not None}


def for_both(key: str, value: object) -> tuple[object, object]:
    """Pinion's and wheel's value, from one for both or a list of two."""
    return read_two(key, value, "[pinion, wheel]") if isinstance(value, list) else (value, value)


def read_load(document: Table) -> Arguments:
    """Checked arguments for `analyze`."""
    load = document.table("load").only(("torque", "flank", "model", *_ELASTICITY))
    errors = document.table("assembly").make(AssemblyErrors)
    with located("[load]"):
        torque, flank = load.get("torque"), load.get("flank", "drive")
        read_cases(torque, errors, flank)
        own = {key: for_both(key, load[key]) for key in _ELASTICITY if key in load}
        materials = [
            Material(**{key: values[i] for key, values in own.items()})  # type: ignore[arg-type]
            for i in range(2)
        ]
        model = read_choice("model", load.get("model", "hertz"), MODELS)
    return {
        "torque": torque,
        "errors": errors,
        "flank": flank,
        "material": materials,
        "model": model,
    }


def read_search(document: Table) -> Arguments:
    search = document.table("optimize").only(("method", *_PRESSURE_KEYS, *_PATTERN_KEYS))
    _method(search)
    return search


def _method(search: Arguments) -> str:
    default = "pattern" if search.keys() & set(_PATTERN_KEYS) else "slsqp"
    method = read_choice("method", search.get("method", default), (*SOLVERS, "pattern"))
    for key in search.keys() & set(_PRESSURE_KEYS if method == "pattern" else _PATTERN_KEYS):
        raise refusal(
            key, search[key], f'method = "{method}" does not use this. Remove one of them.'
        )
    return method


def run_search(
    pair: BevelPair,
    load: Arguments,
    search: Arguments,
    progress: Progress = None,
    cancel: Callable[[], bool] | None = None,
) -> Optimum:
    method = _method(search)
    settings = {key: value for key, value in search.items() if key != "method"}
    if method == "pattern":
        best = fit_pattern(pair, **settings)
        return replace(best, analysis=analyze(best.pair, **load))
    if load["torque"] is None:
        raise refusal(
            "torque",
            "missing",
            "add it under [load], in N·m on the pinion. To fit a pattern without load, "
            'put method = "pattern" under [optimize].',
        )
    return optimize(pair, **load, **settings, method=method, progress=progress, cancel=cancel)
