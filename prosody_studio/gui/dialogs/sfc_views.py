"""A window on the SFC model: its grids, its learning, its structures, and where it fits worst."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QHBoxLayout,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from prosody_studio.errors import ProsodyError
from prosody_studio.gui.dialogs.common import choose_new_file, tell
from prosody_studio.gui.excerpt_list import ExcerptList
from prosody_studio.gui.figures import sfc_plates
from prosody_studio.gui.figures.saving import FILTER, save_plate
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.survey import Survey
from prosody_studio.gui.state.timeline_state import TimelineState


class _PlateView(QWidget):
    def __init__(self, state: TimelineState) -> None:
        super().__init__()
        self._state = state
        self.plate: sfc_plates.Plate | None = None

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self._state.theme.paper))
            if self.plate:
                self.plate(painter, self.width(), self.height(), self._state.theme)


class SfcViews(QDialog):
    def __init__(self, parent: QWidget, state: TimelineState, survey: Survey) -> None:
        super().__init__(parent)
        self._state, self._survey = state, survey
        self.setWindowTitle("SFC model")
        self.resize(900, 600)
        self.function, self.aspect = QComboBox(), QComboBox()
        self.aspect.addItems(["Melody", "Rhythm"])
        self._save = QPushButton("Save figure…", autoDefault=False)
        self.views = [_PlateView(self._state) for _ in range(3)]
        self.worst = ExcerptList()
        self.tabs = QTabWidget()
        titles = ("Expansion grid", "Learning curve", "Performance structure", "Worst fitted")
        for page, title in zip((*self.views, self.worst), titles, strict=True):
            self.tabs.addTab(page, title)
        self._note = plain_label(muted=True, wrap=False)
        controls = QHBoxLayout()
        for widget in (self.function, self.aspect, self._note, self._save):
            controls.addWidget(widget, widget is self._note)
        layout = QVBoxLayout(self)
        layout.addWidget(self.tabs)
        layout.addLayout(controls)
        self._save.clicked.connect(self._save_figure)
        for change in (self.function.activated, self.aspect.activated, self.tabs.currentChanged):
            change.connect(self.fill)
        for change in (self._state.changed, self._state.viewport.selected, survey.changed):
            change.connect(self.fill)

    def fill(self) -> None:
        found, tab = self._state.annotated.decompositions, self.tabs.currentIndex()
        if not self.isVisible() or not found:
            return
        model, chosen = found[0].model, self.function.currentText()
        if [self.function.itemText(i) for i in range(self.function.count())] != list(
            model.generators
        ):
            self.function.clear()
            self.function.addItems(list(model.generators))
            self.function.setCurrentText(chosen or "DC")
        self.function.setVisible(tab == 0)
        self.aspect.setVisible(tab == 0)
        self._save.setVisible(tab < len(self.views))
        survey = self._survey
        self._note.setText(["", "", "Of the utterance at the cursor.", survey.status][tab])
        if tab == len(self.views):
            survey.start()
            self.worst.show_excerpts(survey.worst_fitted())
            return
        self.views[0].plate = sfc_plates.expansion_grid(
            model, self.function.currentText(), bool(self.aspect.currentIndex())
        )
        self.views[1].plate = sfc_plates.learning_curve(model)
        self.views[2].plate = sfc_plates.structure_tree(
            found[0], found[0].utterance_at(self._state.viewport.selection[0])
        )
        self.views[tab].update()

    def _save_figure(self) -> None:
        plate = self.views[self.tabs.currentIndex()].plate
        path = choose_new_file(self, "Save figure", Path.home() / "sfc.pdf", FILTER)
        try:
            if plate and path:
                save_plate(plate, path)
        except ProsodyError as error:
            tell(self, str(error))
