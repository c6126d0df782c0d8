"""Qt through FreeCAD's shim, which keeps the widgets in `QtGui` on FreeCAD 0.20."""

from PySide import QtCore, QtGui

try:
    from PySide import QtWidgets
except ImportError:
    QtWidgets = QtGui

__all__ = ["QtCore", "QtGui", "QtWidgets"]
