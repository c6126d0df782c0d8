"""Watches every document for changes that concern a pair.

A container depends on what it holds, so its gears cannot depend on it in turn: FreeCAD would
not recompute them when a parameter changes. This observer does that in its place.
"""

from types import ModuleType
from typing import Any

import FreeCAD
from freecad.bevel_gears import lookup
from freecad.bevel_gears.stored import expression_of, value_of


def _reactions() -> ModuleType:
    # FreeCAD imports every addon when it starts; scipy can wait until a gear turns up.
    from freecad.bevel_gears import reactions

    return reactions


def _gears_in(document: Any) -> list[Any]:
    return [obj for obj in document.findObjects("Part::FeaturePython") if lookup.is_gear(obj)]


class _Observer:
    def __init__(self) -> None:
        # Bodies that were just given a gear as their base, by document and name.
        self._new_bodies: set[tuple[str, str]] = set()
        # What a pair's driven properties held before the change that is under way.
        self._before: dict[tuple[str, str], object] = {}

    def slotBeforeChangeObject(self, obj: Any, name: str) -> None:
        if hasattr(obj, "ProjectText") and expression_of(obj, name):
            # FreeCAD may announce one change twice, the second time with the new value.
            self._before.setdefault((obj.FullName, name), value_of(obj, name))

    def slotChangedObject(self, obj: Any, name: str) -> None:
        document = obj.Document
        before = self._before.pop((obj.FullName, name), None) if self._before else None
        if document is None or document.Restoring or document.Importing or "Restore" in obj.State:
            return
        if name == "Placement" and obj.hasExtension("App::GeoFeatureGroupExtension"):
            for gear in _gears_in(document):
                _reactions().container_moved(gear, obj)
        elif name == "BaseFeature" and lookup.is_body(obj) and not document.Transacting:
            self._new_bodies.add((document.Name, obj.Name))
        elif lookup.is_pair(obj):
            _reactions().pair_changed(obj, name, before)

    def slotBeforeRecomputeDocument(self, document: Any) -> None:
        new = {entry for entry in self._new_bodies if entry[0] == document.Name}
        self._new_bodies -= new
        for gear in _gears_in(document):
            _reactions().before_recompute(gear, {name for _, name in new})


def install() -> None:
    FreeCAD.addDocumentObserver(_Observer())
