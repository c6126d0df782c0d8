"""Runs inside the FreeCAD GUI: clicks through the workbench and takes screenshots."""

import json
import os
import time
import traceback
from pathlib import Path

import FreeCAD
import FreeCADGui
from freecad.bevel_gears import panel as panels
from freecad.bevel_gears.qt import QtCore, QtWidgets

result = {}


def wait(until=None, seconds=0.6):
    end = time.monotonic() + (120 if until else seconds)
    while time.monotonic() < end and not (until and until()):
        QtWidgets.QApplication.processEvents()
        time.sleep(0.01)


def screenshot(name):
    wait()
    QtWidgets.QApplication.primaryScreen().grabWindow(0).save(f"{name}.png")


def run():
    window = FreeCADGui.getMainWindow()
    window.setGeometry(0, 0, 1400, 1000)
    FreeCADGui.activateWorkbench("BevelGearsWorkbench")
    result["toolbar"] = [
        action.text()
        for bar in window.findChildren(QtWidgets.QToolBar)
        if bar.objectName() == "Bevel Gears"
        for action in bar.actions()
    ]
    FreeCADGui.runCommand("BevelGears_Pair")
    result["panel_opened"] = bool(FreeCADGui.Control.activeDialog())
    FreeCADGui.Control.closeDialog()
    document = FreeCAD.ActiveDocument
    pair = document.BevelPair
    panel = panels.show_panel(pair)
    docks = [
        dock for dock in window.findChildren(QtWidgets.QDockWidget) if dock.isAncestorOf(panel.form)
    ]
    window.resizeDocks(docks, [470], QtCore.Qt.Horizontal)
    editors = panel.fields.editors

    editors["FaceWidth"].setValue(90)
    wait(lambda: pair.Problem)
    result["message"] = panel.messages.text()
    editors["FaceWidth"].setValue(25)
    editors["ProfileShift"].setValue(0.4)
    editors["Torque"].setValue(120)
    wait(lambda: pair.MaxPressure.Value)
    result["dimensions"] = panel.dimensions.text()
    for dock in window.findChildren(QtWidgets.QDockWidget):
        dock.setVisible(dock in docks)
    FreeCADGui.SendMsgToActiveView("ViewFit")
    screenshot("teeth")

    panel.tabs.setCurrentIndex(1)
    panel.start_button.click()
    panel.cancel_button.click()
    wait(lambda: panel.worker is None)
    result["cancelled"] = panel.status.text()
    panel.start_button.click()
    result["background"] = panel.cancel_button.isEnabled()
    wait(lambda: panel.worker is None)
    result["pressure"] = pair.MaxPressure.getValueAs("MPa").Value
    result["edge_contact"] = pair.EdgeContact
    screenshot("contact")

    panel.tabs.setCurrentIndex(2)
    editors["PinionBlank"].setChecked(True)
    editors["WheelBlank"].setChecked(True)
    screenshot("blanks")
    result["areas"] = panel.areas.text()
    panel.accept()
    document.undo()
    document.recompute()
    result["after_undo"] = [pair.Crowned, pair.Torque, len(document.Objects)]

    FreeCADGui.runCommand("BevelGears_Roll")
    wait()
    (slider,) = [item for item in window.findChildren(QtWidgets.QSlider) if item.maximum() == 720]
    slider.setValue(20)
    result["rolled"] = document.Pinion.Placement.Rotation.Angle
    screenshot("roll")


def main():
    try:
        run()
    except Exception:
        result["error"] = traceback.format_exc()
    Path("result.json").write_text(json.dumps(result))
    os._exit(0)


QtCore.QTimer.singleShot(500, main)
