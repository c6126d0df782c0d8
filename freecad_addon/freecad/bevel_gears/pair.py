"""The pair object, which holds the parameters. Documents store this module's and class's names."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from freecad.bevel_gears import binding
from freecad.bevel_gears.fields import BY_NAME, FIELDS, TOGGLES
from freecad.bevel_gears.gear import add_gear, gears_of
from freecad.bevel_gears.stored import HIDDEN, READ_ONLY, Stored, add_property

from bevel_cad.contact.bevel.analysis import Analysis, analyze
from bevel_cad.errors import BevelCadError
from bevel_cad.project.base import all_warnings
from bevel_cad.project.bevel import BevelProject

_RESULTS = (
    ("OuterConeDistance", "Length", "From the apex to the heel"),
    ("ContactRatio", "Float", "Of the unmodified teeth, at the heel"),
    ("MaxPressure", "Pressure", "The highest contact pressure; 0 without a torque"),
    ("PatternLength", "Length", "Of the contact pattern"),
    ("TransmissionError", "Float", "Without load, in microradians of the wheel"),
    ("EdgeContact", "Bool", "Whether contact reaches an edge"),
    ("Warnings", "StringList", "What to look at, each with its remedy"),
    ("Problem", "String", "Why the last recompute failed"),
)


@lru_cache(maxsize=8)
def analysis_of(project: BevelProject) -> Analysis:
    return analyze(project.pair, **project._load)


class Pair(Stored):
    _quiet = False

    def __init__(self, obj: Any, text: str, path: str) -> None:
        add_property(obj, "String", "ProjectText", "Project", "The project as opened", HIDDEN)
        add_property(obj, "String", "ProjectFile", "Project", "Where it came from", READ_ONLY)
        obj.ProjectText, obj.ProjectFile = text, path
        obj.Proxy = self
        self._complete(obj)

    def onDocumentRestored(self, obj: Any) -> None:
        self._complete(obj)

    def _complete(self, obj: Any) -> None:
        """Add the properties that are missing, as in a document from an earlier release."""
        added = []
        with self._quietly():
            add_property(obj, "Placement", "Placement", "Base", "Of the common apex")
            add_property(obj, "Angle", "Rotation", "Base", "The pinion's turn; the wheel follows")
            for field in (*TOGGLES.values(), *FIELDS):
                if add_property(obj, field.kind, field.name, field.group, field.tip):
                    added.append(field)
                    if field.choices:
                        setattr(obj, field.name, list(field.choices))
                if field.automatic:
                    tip = f"Let the program choose {field.name}; editing it turns this off"
                    add_property(obj, "Bool", field.switch, field.group, tip)
            for name, kind, tip in _RESULTS:
                add_property(obj, kind, name, "Results", tip, READ_ONLY)
            if added:
                binding.fill(obj, added)

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Changes made in this block are ours, not the user's."""
        self._quiet = True
        try:
            yield
        finally:
            self._quiet = False

    def onChanged(self, obj: Any, name: str) -> None:
        document = obj.Document
        if self._quiet or "Restore" in obj.State or document.Restoring or document.Transacting:
            return
        if name in BY_NAME and BY_NAME[name].automatic:
            setattr(obj, BY_NAME[name].switch, False)
        if name in ("PinionBlank", "WheelBlank"):
            add_missing_blanks(obj)

    def execute(self, obj: Any) -> None:
        try:
            project, settings = binding.current(obj)
        except BevelCadError as error:
            obj.Problem = str(error)
            # FreeCAD prints the traceback, and the core's frames would bury the message.
            raise error.with_traceback(None) from None
        obj.Problem = ""
        with self._quietly():
            for field in FIELDS:
                if binding.is_automatic(obj, field):
                    setattr(obj, field.name, binding.setting(settings, field))
        obj.OuterConeDistance = project.pair.outer_cone_distance
        obj.ContactRatio = project.pair.contact_ratio
        blanks = [project._blank_of(project.pair, gear) for gear in project._blank_settings]
        obj.Warnings = [
            *all_warnings(project.geometry()),
            *(check.warning for blank in blanks for check in blank.checks if not check.ok),
            *_show_contact(obj, project),
        ]


def _show_contact(obj: Any, project: BevelProject) -> list[str]:
    """Fill in the contact results and return their warnings. The solids do not depend on them."""
    try:
        analysis = analysis_of(project)
    except BevelCadError as error:
        obj.MaxPressure = obj.PatternLength = obj.TransmissionError = 0.0
        obj.EdgeContact = True
        return [str(error)]
    obj.MaxPressure = f"{analysis.max_pressure} MPa"
    obj.PatternLength = analysis.pattern_length
    obj.TransmissionError = 1e6 * analysis.transmission_error
    obj.EdgeContact = analysis.edge_contact
    return analysis.warnings if obj.Torque or obj.Crowned else []


def add_missing_blanks(pair: Any) -> None:
    for role in ("pinion", "wheel"):
        if getattr(pair, f"{role.title()}Blank") and f"{role}_blank" not in gears_of(pair):
            add_gear(pair, f"{role}_blank")
