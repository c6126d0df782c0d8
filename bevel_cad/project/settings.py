"""A bevel project as flat settings, for editors such as the workbench."""

from dataclasses import asdict
from typing import Any

import numpy as np

from bevel_cad.gears.bevel.modification import Modification, fill_modification
from bevel_cad.project.base import GEARS
from bevel_cad.project.bevel import BLANK_SYMBOLS, PAIR_KEYS, BevelProject
from bevel_cad.project.editing import Changes, updated
from bevel_cad.quantities import LENGTH, NUMBER, SIZE_KEYS, read_flag
from bevel_cad.synthesis.pressure.problem import default_margin

Settings = dict[str, dict[str, Any]]
# Keys that say the same as another, in a way that an editor does not show.
_OTHER_SPELLINGS = {"module": SIZE_KEYS[1:]} | {v: (k,) for k, v in BLANK_SYMBOLS.items()}


def settings_in_force(project: BevelProject) -> Settings:
    """By table and key, with defaults filled in. Of several torques, the largest is given."""
    pair, load, search = project.pair, project._load, project._search or {}
    crowning = fill_modification(pair._proportions, pair.modification or Modification())
    torque = project._torque or 0.0
    margin = search.get("min_margin", default_margin(pair, torque, load["material"], load["model"]))
    settings: Settings = {
        "pair": {key: getattr(pair, key) for key in PAIR_KEYS if key not in SIZE_KEYS[1:]},
        "modification": crowning._asdict(),
        "load": {
            "torque": torque,
            "material": [material.name for material in load["material"]],
            "flank": load["flank"],
            "model": load["model"],
        },
        "assembly": {
            key: np.broadcast_to(value, 2).tolist() for key, value in asdict(load["errors"]).items()
        },
        "optimize": {
            "max_pattern_length": NUMBER.read(
                "max_pattern_length", search.get("max_pattern_length", 0.7)
            ),
            "centered": read_flag("centered", search.get("centered", True)),
            "min_margin": LENGTH.read("min_margin", margin),
        },
    }
    for gear, body in zip(GEARS, pair.bodies, strict=True):
        settings[gear] = dict(vars(body))
        settings[f"{gear}.blank"] = {"surplus": 0.01}
        if gear in project._blank_settings:
            blank = project._blank_of(pair, gear)
            settings[f"{gear}.blank"] = {"surplus": blank.surplus, **asdict(blank.allowance)}
    return settings


def given_keys(project: BevelProject, table: str) -> set[str] | None:
    """The keys that the file itself sets in a table, or None if it lacks the table."""
    values = project._document.values
    for name in table.split("."):
        if name not in values:
            return None
        values = values[name]
    return {*values, *(key for key, others in _OTHER_SPELLINGS.items() if values.keys() & others)}


def with_settings(text: str, changes: Changes) -> str:
    """The project's text with settings changed, and their other spellings removed."""
    return updated(
        text,
        {
            table: values
            and {
                **{other: None for key in values for other in _OTHER_SPELLINGS.get(key, ())},
                **values,
            }
            for table, values in changes.items()
        },
    )
