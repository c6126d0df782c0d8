"""The task panel: edit a pair, see its contact, and optimise it."""

from html import escape
from typing import Any

import FreeCADGui
from freecad.bevel_gears import actions, binding
from freecad.bevel_gears.form import Form
from freecad.bevel_gears.gear import part_of
from freecad.bevel_gears.pair import analysis_of
from freecad.bevel_gears.qt import QtCore, QtWidgets
from freecad.bevel_gears.sketch import Sketch, allowance_shapes, pattern_shapes
from freecad.bevel_gears.worker import Worker

from bevel_cad.errors import BevelCadError
from bevel_cad.gears.bevel.blank import Blank
from bevel_cad.output.figures import label_of, shown, unit_of
from bevel_cad.project.bevel import BevelProject

_TEETH = (
    "PinionTeeth WheelTeeth Module FaceWidth PressureAngle ShaftAngle System ProfileShift Backlash"
)
_CONTACT = (
    "Torque Model Crowned ConeDistance HeightOffset HalfLength ProfileCrowning Centered MinMargin"
)
_BLANKS = "PinionBlank PinionSurplus WheelBlank WheelSurplus"
_DIMENSIONS = "pitch_angle tip_angle root_angle outer_tip_diameter apex_to_crown mounting_distance"
_AREAS = ("tip_area", "flank_area", "root_area", "surplus_area", "tooth_area")


def show_panel(pair: Any) -> "Panel | None":
    if FreeCADGui.Control.activeDialog():
        return None
    panel = Panel(pair)
    FreeCADGui.Control.showDialog(panel)
    return panel


def _label() -> Any:
    label = QtWidgets.QLabel()
    label.setWordWrap(True)
    label.setTextFormat(QtCore.Qt.RichText)
    return label


def _page(*items: Any) -> Any:
    page = QtWidgets.QWidget()
    layout = QtWidgets.QVBoxLayout(page)
    for item in items:
        (layout.addLayout if isinstance(item, QtWidgets.QLayout) else layout.addWidget)(item)
    layout.addStretch()
    return page


def _side_by_side(*widgets: Any) -> Any:
    row = QtWidgets.QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget)
    return row


def _table(keys: Any, pinion: dict[str, Any], wheel: dict[str, Any]) -> str:
    rows = [("", "<b>Pinion</b>", "<b>Wheel</b>", "")]
    rows += [(label_of(k), shown(pinion.get(k)), shown(wheel.get(k)), unit_of(k)) for k in keys]
    row = "<tr><td>{}</td><td align=right>{}</td><td align=right>{}</td><td>&nbsp;{}</td></tr>"
    return f"<table width=100%>{''.join(row.format(*cells) for cells in rows)}</table>"


class Panel:
    """Everything done while it is open is one step to undo."""

    def __init__(self, pair: Any) -> None:
        self.pair, self.document = pair, pair.Document
        self.document.openTransaction("Edit bevel pair")
        self.worker: Worker | None = None
        self._pause, self._poll = QtCore.QTimer(), QtCore.QTimer()
        self._pause.setSingleShot(True)
        self._pause.timeout.connect(self.refresh)
        self._poll.timeout.connect(self._watch)
        self.fields = Form(pair, lambda: self._pause.start(150))

        self.dimensions, self.contact, self.areas = _label(), _label(), _label()
        self.status, self.messages = _label(), _label()
        self.patterns = Sketch("Pinion: toe to heel", 100), Sketch("Wheel", 100)
        self.sections = Sketch("Pinion", 170), Sketch("Wheel", 170)
        self.start_button, self.cancel_button = map(
            QtWidgets.QPushButton, ("Optimise", "Cancel search")
        )
        self.start_button.clicked.connect(self.start_search)
        self.cancel_button.clicked.connect(self.cancel_search)
        self.bar = QtWidgets.QProgressBar()
        self.bar.setRange(0, 0)

        self.tabs = QtWidgets.QTabWidget()
        self.tabs.addTab(_page(self.fields.rows(*_TEETH.split()), self.dimensions), "Teeth")
        self._contact_fields = _page(self.fields.rows(*_CONTACT.split()))
        buttons = _side_by_side(self.start_button, self.cancel_button)
        self.tabs.addTab(_page(self._contact_fields, buttons, self.bar, self.status), "Contact")
        legend = QtWidgets.QLabel("Mean section. Green: spare metal. Red: missing.")
        blanks = (
            self.fields.rows(*_BLANKS.split()),
            _side_by_side(*self.sections),
            legend,
            self.areas,
        )
        self.tabs.addTab(_page(*blanks), "Blanks")
        self.form = _page(_side_by_side(*self.patterns), self.contact, self.messages, self.tabs)
        self.form.setWindowTitle("Bevel pair")
        self._set_searching(False)
        self.refresh()

    def refresh(self) -> None:
        self._pause.stop()
        self.document.recompute()
        self.fields.show_values()
        if self.pair.Problem:
            self.messages.setText(f"<font color='#c0392b'>{escape(self.pair.Problem)}</font>")
            return
        project, _ = binding.current(self.pair)
        self.messages.setText("<br>".join(f"⚠ {escape(text)}" for text in self.pair.Warnings))
        gears = project.pair.pinion.as_dict(), project.pair.wheel.as_dict()
        self.dimensions.setText(_table(_DIMENSIONS.split(), *gears))
        self._show_contact(project)
        self._show_blanks(project)

    def _show_contact(self, project: BevelProject) -> None:
        figures = f"Contact ratio {project.pair.contact_ratio:.2f}"
        try:
            analysis = analysis_of(project)
        except BevelCadError:
            analysis = None
        for gear, sketch in enumerate(self.patterns):
            sketch.show_shapes(pattern_shapes(analysis.worst, gear) if analysis else [])
        if analysis:
            figures += f", least margin {min(analysis.margins):.2f} mm"
            figures += f", <b>{analysis.max_pressure:.0f} MPa</b>" if analysis.max_pressure else ""
        self.contact.setText(figures)

    def _show_blanks(self, project: BevelProject) -> None:
        figures = []
        for role, sketch in zip(("pinion_blank", "wheel_blank"), self.sections, strict=True):
            blank = part_of(project, role)
            sketch.show_shapes(allowance_shapes(blank) if isinstance(blank, Blank) else [])
            figures.append(blank.as_dict() if isinstance(blank, Blank) else {})
        self.areas.setText(_table(_AREAS, *figures))

    def start_search(self) -> None:
        if not self.pair.Torque:
            self.status.setText("Enter the torque first.")
            return
        try:
            self.worker = Worker(actions.search_for(self.pair))
        except BevelCadError as error:
            self.status.setText(escape(str(error)))
            return
        self._set_searching(True)
        self._poll.start(50)

    def cancel_search(self) -> None:
        if self.worker:
            self.worker.cancel.set()

    def _watch(self) -> None:
        worker = self.worker
        assert worker
        if worker.is_alive():
            for step in worker.steps[-1:]:
                self.status.setText(f"Step {step.iteration}: {step.max_pressure:.0f} MPa")
            return
        self._poll.stop()
        self.worker = None
        self._set_searching(False)
        if worker.result is None:
            self.status.setText(escape(worker.error))
            return
        actions.apply_modification(self.pair, worker.result.modification)
        how = "Cancelled; best so far" if worker.result.cancelled else "Optimum"
        self.status.setText(
            f"{how}: {worker.result.max_pressure:.0f} MPa, {len(worker.steps)} steps."
        )
        self.refresh()

    def _set_searching(self, searching: bool) -> None:
        """The inputs stay as they are while a search runs on them."""
        self.bar.setVisible(searching)
        self.cancel_button.setEnabled(searching)
        for widget in (self.start_button, self._contact_fields, *map(self.tabs.widget, (0, 2))):
            widget.setEnabled(not searching)

    def accept(self) -> bool:
        self.document.recompute()
        self.document.commitTransaction()
        return self._close()

    def reject(self) -> bool:
        self.document.abortTransaction()
        self.document.recompute()
        return self._close()

    def _close(self) -> bool:
        self.cancel_search()
        self._poll.stop()
        self._pause.stop()
        FreeCADGui.Control.closeDialog()
        return True
