"""A window on the SFC model: its grids, its learning, its structures, and where it fits worst."""

from __future__ import annotations

from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QHBoxLayout,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from prosody_studio.gui.dialogs.common import button
from prosody_studio.gui.dialogs.figure import offer_figure
from prosody_studio.gui.excerpt_list import ExcerptList
from prosody_studio.gui.figures import sfc_plates
from prosody_studio.gui.figures.plate_view import PlateView
from prosody_studio.gui.figures.saving import Figure
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.session import Session
from prosody_studio.gui.state.survey import Survey


class SfcViews(QDialog):
    def __init__(self, parent: QWidget, session: Session, survey: Survey) -> None:
        super().__init__(parent)
        self._session, self._state, self._survey = session, session.state, survey
        self.setWindowTitle("SFC model")
        self.resize(900, 600)
        self.function, self.aspect = QComboBox(), QComboBox()
        self.aspect.addItems(["Melody", "Rhythm"])
        self._save = button("Save figure…", self._save_figure)
        self.views = [PlateView(self._state) for _ in range(3)]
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
        if plate := self.views[self.tabs.currentIndex()].plate:
            offer_figure(self, self._session, "sfc", lambda _: Figure(plate))
