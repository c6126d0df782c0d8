"""Lets PartDesign's own Create Body take a gear.

That command refuses a base feature from any Part but the active one. So while a lone gear is
selected in PartDesign, its pair is the active Part.
"""

from typing import Any

import FreeCADGui
from freecad.bevel_gears import lookup
from freecad.bevel_gears.qt import QtCore


class _Activator:
    def __init__(self) -> None:
        # The document's name, the pair's, and that of the Part that was active before.
        self._lent: tuple[str, str, str] | None = None

    def addSelection(self, *_: object) -> None:
        self._follow()

    def clearSelection(self, *_: object) -> None:
        # The command clears the selection while it still needs the active Part.
        QtCore.QTimer.singleShot(0, self._follow)

    removeSelection = setSelection = clearSelection

    def _follow(self, *_: object) -> None:
        document = FreeCADGui.ActiveDocument
        view = document.ActiveView if document else None
        if not hasattr(view, "getActiveObject") or not hasattr(view, "getCameraNode"):
            return
        assert view
        active = view.getActiveObject("part")
        wanted = _wanted_pair()
        if wanted and wanted != active:
            before = self._lent[2] if self._lent else active.Name if active else ""
            self._lent = document.Document.Name, wanted.Name, before
            view.setActiveObject("part", wanted)
        elif self._lent and not wanted:
            owner, pair, before = self._lent
            self._lent = None
            if owner == document.Document.Name and active and active.Name == pair:
                view.setActiveObject(
                    "part", document.Document.getObject(before) if before else None
                )


def _wanted_pair() -> Any:
    selected = FreeCADGui.Selection.getSelection()
    if len(selected) != 1 or not lookup.is_gear(selected[0]) or lookup.body_of(selected[0]):
        return None
    in_part_design = FreeCADGui.activeWorkbench().name() == "PartDesignWorkbench"
    return selected[0].getParentGeoFeatureGroup() if in_part_design else None


def install() -> None:
    activator = _Activator()
    FreeCADGui.Selection.addObserver(activator)
    FreeCADGui.getMainWindow().workbenchActivated.connect(activator.clearSelection)
