"""Editors that read and write a pair's properties."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from freecad.bevel_gears import binding
from freecad.bevel_gears.fields import BY_NAME, TOGGLES, Field
from freecad.bevel_gears.qt import QtWidgets

_FIELDS = BY_NAME | {field.name: field for field in TOGGLES.values()}
_SUFFIXES = {"Length": " mm", "Distance": " mm", "Angle": " °"}


class Form:
    def __init__(self, pair: Any, changed: Callable[[], None]) -> None:
        self.pair, self._changed = pair, changed
        self.editors: dict[str, Any] = {}
        self._showing = False

    def rows(self, *names: str) -> Any:
        layout = QtWidgets.QFormLayout()
        for name in names:
            field = _FIELDS[name]
            row = QtWidgets.QHBoxLayout()
            row.addWidget(self._editor(field), 1)
            if field.automatic:
                switch = self._editor(Field(field.switch, "Bool", "", "", "Let the program choose"))
                switch.setText("auto")
                row.addWidget(switch)
            layout.addRow(re.sub(r"(?<=.)([A-Z])", r" \1", name).capitalize(), row)
        return layout

    def _editor(self, field: Field) -> Any:
        if field.kind == "Bool":
            editor = QtWidgets.QCheckBox()
            signal = editor.toggled
        elif field.choices:
            editor = QtWidgets.QComboBox()
            editor.addItems(list(field.choices))
            signal = editor.currentTextChanged
        else:
            whole = field.kind == "Integer"
            editor = QtWidgets.QSpinBox() if whole else QtWidgets.QDoubleSpinBox()
            editor.setRange(0 if whole or field.kind == "Length" else -999_999, 999_999)
            editor.setSuffix(" N·m" if field.key == "torque" else _SUFFIXES.get(field.kind, ""))
            editor.setKeyboardTracking(False)
            editor.setMinimumWidth(90)
            if not whole:
                editor.setDecimals(4 if field.kind == "Float" and field.key != "torque" else 3)
            signal = editor.valueChanged
        editor.setToolTip(field.tip)
        signal.connect(partial(self._edited, field.name))
        self.editors[field.name] = editor
        return editor

    def _edited(self, name: str, value: object) -> None:
        if not self._showing:
            setattr(self.pair, name, value)
            self._changed()

    def show_values(self) -> None:
        driven = {name for name, _ in self.pair.ExpressionEngine}
        self._showing = True
        for name, editor in self.editors.items():
            value = binding.value_of(self.pair, name)
            editor.setEnabled(name not in driven)
            if isinstance(value, bool):
                editor.setChecked(value)
            elif isinstance(value, str):
                editor.setCurrentText(value)
            else:
                editor.setValue(value)
                if isinstance(value, float):
                    editor.setSingleStep(
                        1.0 if abs(value) >= 2 else 0.05 if abs(value) > 0.1 else 0.005
                    )
        self._showing = False
