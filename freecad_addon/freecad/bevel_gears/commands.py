"""The toolbar's and menu's commands."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import FreeCAD
import FreeCADGui
from freecad.bevel_gears import actions
from freecad.bevel_gears.pair import Pair
from freecad.bevel_gears.panel import show_panel
from freecad.bevel_gears.qt import QtCore, QtWidgets
from freecad.bevel_gears.views import icon

from bevel_cad.errors import BevelCadError

_PROJECTS = "Projects (*.toml)"


def chosen_pair() -> Any:
    """The pair that is selected, or has a gear selected, or is the document's only one."""

    def pairs(objects: list[Any]) -> list[Any]:
        return [obj for obj in objects if isinstance(getattr(obj, "Proxy", None), Pair)]

    selected = pairs([getattr(obj, "Pair", obj) for obj in FreeCADGui.Selection.getSelection()])
    every = pairs(FreeCAD.ActiveDocument.Objects) if FreeCAD.ActiveDocument else []
    return selected[0] if selected else every[0] if len(every) == 1 else None


def _add(name: str, make: Callable[[Any], Any]) -> Any:
    document = FreeCAD.ActiveDocument or FreeCAD.newDocument()
    document.openTransaction(name)
    try:
        pair = make(document)
    finally:
        document.commitTransaction()
    FreeCADGui.activeDocument().activeView().setViewDirection((0.75, -0.8, 0.65))
    FreeCADGui.SendMsgToActiveView("ViewFit")
    return pair


def _new() -> None:
    show_panel(_add("Bevel pair", actions.make_pair))


def _open() -> None:
    if path := QtWidgets.QFileDialog.getOpenFileName(None, "Open project", "", _PROJECTS)[0]:
        _add("Open bevel project", lambda document: actions.open_project(document, path))


def _save() -> None:
    pair = chosen_pair()
    proposed = pair.ProjectFile or "pair.toml"
    if path := QtWidgets.QFileDialog.getSaveFileName(None, "Save project", proposed, _PROJECTS)[0]:
        actions.save_project(pair, path)


def _export(write: Callable[[Any, str], None]) -> None:
    if folder := QtWidgets.QFileDialog.getExistingDirectory(None, "Export into folder"):
        write(chosen_pair(), folder)
        FreeCAD.Console.PrintMessage(f"Exported into {folder}\n")


class RollPanel:
    """A slider through one turn of the pinion."""

    def __init__(self, pair: Any) -> None:
        self.pair = pair
        pair.Document.openTransaction("Roll bevel pair")
        self.form = QtWidgets.QWidget()
        self.form.setWindowTitle("Roll the pair")
        self.slider = QtWidgets.QSlider(QtCore.Qt.Horizontal)
        self.slider.setRange(0, 720)
        self.slider.setValue(round(2 * (pair.Rotation.Value % 360)))
        self.slider.valueChanged.connect(self._turn)
        QtWidgets.QFormLayout(self.form).addRow("Pinion, 0° to 360°", self.slider)

    def _turn(self, half_degrees: int) -> None:
        self.pair.Rotation = half_degrees / 2
        self.pair.Document.recompute()

    def accept(self) -> bool:
        self.pair.Document.commitTransaction()
        FreeCADGui.Control.closeDialog()
        return True

    def reject(self) -> bool:
        self.pair.Document.abortTransaction()
        FreeCADGui.Control.closeDialog()
        return True


@dataclass
class Command:
    picture: str
    text: str
    tip: str
    action: Callable[[], object]
    needs_pair: bool = True

    def GetResources(self) -> dict[str, str]:
        return {"Pixmap": icon(self.picture), "MenuText": self.text, "ToolTip": self.tip}

    def IsActive(self) -> bool:
        return not FreeCADGui.Control.activeDialog() and (
            not self.needs_pair or bool(chosen_pair())
        )

    def Activated(self) -> None:
        try:
            self.action()
        except BevelCadError as error:
            box = QtWidgets.QMessageBox(QtWidgets.QMessageBox.Warning, self.text, str(error))
            box.setTextFormat(QtCore.Qt.PlainText)
            box.exec_()


COMMANDS = {
    "BevelGears_Pair": Command("pair", "Bevel pair", "Add two gears in mesh", _new, False),
    "BevelGears_Edit": Command(
        "edit",
        "Edit and optimise…",
        "Dimensions, contact and blanks",
        lambda: show_panel(chosen_pair()),
    ),
    "BevelGears_Roll": Command(
        "roll",
        "Roll the pair…",
        "Turn both gears in mesh",
        lambda: FreeCADGui.Control.showDialog(RollPanel(chosen_pair())),
    ),
    "BevelGears_Open": Command(
        "open", "Open project…", "Add the pair of a project file", _open, False
    ),
    "BevelGears_Save": Command("save", "Save project…", "Write the pair as a project file", _save),
    "BevelGears_Step": Command(
        "step",
        "Export STEP…",
        "Write gears, blanks and the assembly",
        lambda: _export(actions.export_step),
    ),
    "BevelGears_Dxf": Command(
        "dxf", "Export DXF…", "Write a drawing of each gear", lambda: _export(actions.export_dxf)
    ),
}
