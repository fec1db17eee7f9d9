"""The tabbed panels to the left and to the right of the timeline."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from prosody_studio.gui.dialogs import column
from prosody_studio.gui.panels.corpus_list import CorpusList
from prosody_studio.gui.panels.functions import FunctionsPanel
from prosody_studio.gui.panels.gamma import GammaPanel
from prosody_studio.gui.panels.inspector import Inspector
from prosody_studio.gui.panels.notes import NotesPanel
from prosody_studio.gui.panels.queue import QueuePanel
from prosody_studio.gui.panels.search import SearchPanel

if TYPE_CHECKING:
    from prosody_studio.gui.window import MainWindow


class SidePanels:
    def __init__(self, window: MainWindow) -> None:
        session = window.session
        self.files = CorpusList(session, window.survey)
        self.queue = QueuePanel(window.review, window.survey)
        self.search = SearchPanel(session)
        self.inspector = Inspector(window.timeline)
        self.gamma = GammaPanel(session)
        self.details = column(self.inspector, self.gamma, growing=self.inspector)
        self.functions = FunctionsPanel(session.stage)
        self.notes = NotesPanel(session)
        self.left = _tabs({"Files": self.files, "Review": self.queue, "Search": self.search})
        self.right = _tabs({"Inspector": self.details, "SFC": self.functions, "Notes": self.notes})
        self.search.chosen.connect(window.review.go_to)

    def show(self, on: bool) -> None:
        self.left.setVisible(on)
        self.right.setVisible(on)

    def bring_up(self, panel: QWidget, typing_in: QWidget | None = None) -> None:
        tabs = self.left if self.left.indexOf(panel) >= 0 else self.right
        tabs.setCurrentWidget(panel)
        if typing_in is not None:
            tabs.show()
            typing_in.setFocus()
        if isinstance(typing_in, QLineEdit):
            typing_in.selectAll()


def _tabs(pages: dict[str, QWidget]) -> QTabWidget:
    tabs = QTabWidget()
    tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    tabs.setMinimumWidth(190)
    for title, page in pages.items():
        tabs.addTab(page, title)
    return tabs
