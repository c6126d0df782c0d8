"""Between a pair's properties and its project.

The pair keeps the text of its project file, so comments and keys that have no property
survive. The properties are changes laid over that text.
"""

from functools import lru_cache
from pathlib import Path
from typing import Any

from freecad.bevel_gears.fields import FIELDS, TOGGLES, Field

from bevel_cad.errors import InputError
from bevel_cad.project.bevel import BevelProject
from bevel_cad.project.loading import project_from_text
from bevel_cad.project.settings import Settings, given_keys, settings_in_force, with_settings


@lru_cache(maxsize=16)
def parsed(text: str, path: str) -> tuple[BevelProject, Settings]:
    project = project_from_text(text, Path(path or "pair.toml"))
    if not isinstance(project, BevelProject):
        raise InputError(
            f'The workbench opens bevel pairs; build kind = "{project.kind}" with bevel-cad.'
        )
    return project, settings_in_force(project)


def value_of(obj: Any, name: str) -> Any:
    """A property's value, without its unit."""
    value = getattr(obj, name)
    return getattr(value, "Value", value)


def setting(settings: Settings, field: Field) -> Any:
    value = settings[field.table].get(field.key)
    if value is None:
        return {"String": "", "Bool": False}.get(field.kind, 0.0)
    return value if field.item is None else value[field.item]


def is_automatic(obj: Any, field: Field) -> bool:
    driven = any(name == field.name for name, _ in obj.ExpressionEngine)
    return field.automatic and getattr(obj, field.switch) and not driven


def project_text(obj: Any, searching: bool = False) -> str:
    """The project as the properties have it; `searching` includes the search's settings."""
    base, stored = parsed(obj.ProjectText, obj.ProjectFile)
    changes: dict[str, Any] = {}
    for table in dict.fromkeys(field.table for field in FIELDS):
        given = given_keys(base, table)
        wanted = table not in TOGGLES or getattr(obj, TOGGLES[table].name)
        if not (wanted or (searching and table == "optimize")):
            changes |= {} if given is None else {table: None}
            continue
        values = _changed_values(obj, table, stored, given or set())
        if values or (given is None and table in TOGGLES):
            changes[table] = values
    return with_settings(obj.ProjectText, changes)


def _changed_values(obj: Any, table: str, stored: Settings, given: set[str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for field in (field for field in FIELDS if field.table == table):
        value = value_of(obj, field.name)
        if is_automatic(obj, field):
            values |= {field.key: None} if field.key in given else {}
        elif _same(value, setting(stored, field)) and (field.key in given or not field.automatic):
            continue
        elif field.item is not None:
            values.setdefault(field.key, list(stored[table][field.key]))[field.item] = value
        else:
            absent = not value and (field.key == "torque" or table in ("pinion", "wheel"))
            values[field.key] = None if absent or value == "" else value
    return values


def _same(first: Any, second: Any) -> bool:
    # A document stores numbers to 16 decimals, which can change their last bit.
    return abs(first - second) < 1e-12 if isinstance(first, float) else first == second


def current(obj: Any) -> tuple[BevelProject, Settings]:
    return parsed(project_text(obj), obj.ProjectFile)


def fill(obj: Any, fields: list[Field]) -> None:
    """Set properties from the stored text."""
    base, stored = parsed(obj.ProjectText, obj.ProjectFile)
    for field in fields:
        given = given_keys(base, field.table)
        setattr(obj, field.name, setting(stored, field) if field.key else given is not None)
        if field.automatic:
            setattr(obj, field.switch, field.key not in (given or ()))
