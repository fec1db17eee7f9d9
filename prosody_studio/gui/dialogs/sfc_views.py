"""A window on the SFC model: its contours, what each is worth, and where it fits worst."""

from PySide6.QtWidgets import QComboBox, QDialog, QTabWidget, QVBoxLayout, QWidget

from prosody_studio.analyses.sfc.decomposition import Decomposition
from prosody_studio.gui.dialogs.common import button, narrow_choice, offer, row_of
from prosody_studio.gui.dialogs.figure import offer_figure
from prosody_studio.gui.excerpt_list import ExcerptList
from prosody_studio.gui.figures import sfc_plates
from prosody_studio.gui.figures.axes import Plate
from prosody_studio.gui.figures.function_plots import (
    Curve,
    comparison,
    losses,
    shared_sizes,
    size_title,
)
from prosody_studio.gui.figures.plate_view import PlateView
from prosody_studio.gui.figures.saving import Figure
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.session import Session
from prosody_studio.gui.state.survey import Survey
from prosody_studio.sfc.derivation import DERIVED
from prosody_studio.sfc.model import SfcModel

_TABS = (
    "Expansion grid",
    "Compare",
    "Does it matter?",
    "Learning curve",
    "Performance structure",
    "Worst fitted",
)
_GRID, _COMPARE, _LOSSES, _LEARNING, _STRUCTURE, _WORST = range(len(_TABS))
_UNSTUDIED = "For bands, speakers and losses, train with “Test each function”."


class SfcViews(QDialog):
    def __init__(self, parent: QWidget, session: Session, survey: Survey) -> None:
        super().__init__(parent)
        self._session, self._state, self._survey = session, session.state, survey
        self.setWindowTitle("SFC model")
        self.resize(900, 600)
        self.function, self.speaker, self.other, self.other_speaker, self.sizes = (
            narrow_choice({}, 11) for _ in range(5)
        )
        self.aspect = narrow_choice({"": "Melody", "rhythm": "Rhythm"})
        self._against = plain_label("against", wrap=False)
        self._save = button("Save figure…", self._save_figure)
        self.views = [PlateView(self._state) for _ in range(_WORST)]
        self.worst = ExcerptList()
        self.tabs = QTabWidget()
        for page, title in zip((*self.views, self.worst), _TABS, strict=True):
            self.tabs.addTab(page, title)
        self._note = plain_label(muted=True)
        self._compared = (self.speaker, self._against, self.other, self.other_speaker, self.sizes)
        layout = QVBoxLayout(self)
        layout.addWidget(self.tabs, 1)
        layout.addLayout(
            row_of(
                self.function,
                *self._compared,
                self.aspect,
                self._note,
                self._save,
                growing=[self._note],
            )
        )
        for box in (self.function, self.other):
            box.activated.connect(self.sizes.clear)
        for change in (
            *(box.activated for box in self.findChildren(QComboBox)),
            self.tabs.currentChanged,
        ):
            change.connect(self.fill)
        for change in (self._state.changed, self._state.viewport.selected, survey.changed):
            change.connect(self.fill)

    def fill(self) -> None:
        found, tab = self._state.annotated.decompositions, self.tabs.currentIndex()
        if not self.isVisible() or not found:
            return
        model = found[0].model
        self._offer(model)
        self.function.setVisible(tab in (_GRID, _COMPARE))
        self.aspect.setVisible(tab in (_GRID, _COMPARE, _LOSSES))
        for control in self._compared:
            control.setVisible(tab == _COMPARE and control.isEnabled())
        self._save.setVisible(tab != _WORST)
        notes = {
            _STRUCTURE: "Of the utterance at the cursor.",
            _WORST: self._survey.status,
            _LEARNING: "",
        }
        self._note.setText(notes.get(tab, "" if model.findings else _UNSTUDIED))
        if tab == _WORST:
            self._survey.start()
            self.worst.show_excerpts(self._survey.worst_fitted())
        else:
            self.views[tab].show_plate(self._plate(found[0], tab))

    def _offer(self, model: SfcModel) -> None:
        names = sorted(
            model.generators, key=lambda name: (name != model.foremost, name in DERIVED, name)
        )
        offer(self.function, {name: name for name in names})
        offer(self.other, {name: name for name in (*names[1:], names[0])})
        speakers = model.findings.by_speaker if model.findings else {}
        for box in (self.speaker, self.other_speaker):
            offer(box, {"": "all speakers"} | {name: name for name in speakers})
            box.setEnabled(bool(speakers))

    def _plate(self, found: Decomposition, tab: int) -> Plate | None:
        model, function, rhythm = (
            found.model,
            self.function.currentData(),
            bool(self.aspect.currentData()),
        )
        if tab == _GRID:
            return sfc_plates.expansion_grid(model, function, rhythm)
        if tab == _COMPARE:
            curves = [
                Curve(function, self.speaker.currentData()),
                Curve(self.other.currentData(), self.other_speaker.currentData()),
            ]
            sizes = shared_sizes(model, curves)
            offer(self.sizes, {str(size): f"{size_title(size)} syllables" for size in sizes})
            return comparison(model, curves, sizes[self.sizes.currentIndex()], rhythm)
        if tab == _LOSSES:
            return losses(model, model.findings, rhythm) if model.findings else None
        if tab == _LEARNING:
            return sfc_plates.learning_curve(model)
        return sfc_plates.structure_tree(
            found, found.utterance_at(self._state.viewport.selection[0])
        )

    def _save_figure(self) -> None:
        if plate := self.views[self.tabs.currentIndex()].plate:
            offer_figure(self, self._session, "sfc", lambda _: Figure(plate))
