"""A window on the SFC model: its grids, its learning, its structures, and where it fits worst."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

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
from prosody_studio.gui import dialogs, figures, plates
from prosody_studio.gui.panels.finding_list import FindingList
from prosody_studio.gui.stage import Stage

if TYPE_CHECKING:
    from prosody_studio.gui.window import MainWindow


class _PlateView(QWidget):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self._stage = stage
        self.plate: plates.Plate | None = None

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self._stage.theme.paper))
            if self.plate:
                self.plate(painter, self.width(), self.height(), self._stage.theme)


class ModelViews(QDialog):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._stage = window, window.session.stage
        self.setWindowTitle("SFC model")
        self.resize(900, 600)
        self.function, self.aspect = QComboBox(), QComboBox()
        self.aspect.addItems(["Melody", "Rhythm"])
        self._save = QPushButton("Save figure…", autoDefault=False)
        self.views = [_PlateView(self._stage) for _ in range(3)]
        self.worst = FindingList()
        self.tabs = QTabWidget()
        titles = ("Expansion grid", "Learning curve", "Performance structure", "Worst fitted")
        for page, title in zip((*self.views, self.worst), titles, strict=True):
            self.tabs.addTab(page, title)
        self._note = dialogs.plain_label(muted=True, wrap=False)
        controls = QHBoxLayout()
        for widget in (self.function, self.aspect, self._note, self._save):
            controls.addWidget(widget, widget is self._note)
        layout = QVBoxLayout(self)
        layout.addWidget(self.tabs)
        layout.addLayout(controls)
        self.worst.chosen.connect(window.review.go_to)
        self._save.clicked.connect(self._save_figure)
        for change in (self.function.activated, self.aspect.activated, self.tabs.currentChanged):
            change.connect(self.fill)
        for change in (self._stage.changed, self._stage.viewport.selected, window.survey.changed):
            change.connect(self.fill)

    def fill(self) -> None:
        found, tab = self._stage.annotated.decompositions, self.tabs.currentIndex()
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
        survey = self._window.survey
        self._note.setText(["", "", "Of the utterance at the cursor.", survey.state][tab])
        if tab == len(self.views):
            survey.start()
            self.worst.show_findings(survey.worst_fitted())
            return
        self.views[0].plate = plates.expansion_grid(
            model, self.function.currentText(), bool(self.aspect.currentIndex())
        )
        self.views[1].plate = plates.learning_curve(model)
        self.views[2].plate = plates.structure_tree(
            found[0], found[0].utterance_at(self._stage.viewport.selection[0])
        )
        self.views[tab].update()

    def _save_figure(self) -> None:
        plate = self.views[self.tabs.currentIndex()].plate
        path = dialogs.choose_new_file(self, "Save figure", Path.home() / "sfc.pdf", figures.FILTER)
        try:
            if plate and path:
                figures.save_plate(plate, path)
        except ProsodyError as error:
            dialogs.tell(self, str(error))
