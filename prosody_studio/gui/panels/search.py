"""Searching the corpus by word or label."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QVBoxLayout, QWidget

from prosody_studio.gui.background import Background, Task
from prosody_studio.gui.dialogs import plain_label
from prosody_studio.gui.panels.finding_list import FindingList
from prosody_studio.gui.session import Session
from prosody_studio.pipeline.findings import Finding
from prosody_studio.pipeline.survey import Failure, over_corpus, search
from prosody_studio.pipeline.workers import Progress

_MOST = 5000


class SearchPanel(QWidget):
    chosen = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.background = Background()
        self.query = QLineEdit(placeholderText="Word or label, then Enter", clearButtonEnabled=True)
        self.whole = QCheckBox("Whole label")
        self.whole.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list = FindingList()
        self.state = plain_label(muted=True)
        self._found: list[Finding] = []
        self._unread = 0
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        for widget in (self.query, self.whole, self.list, self.state):
            layout.addWidget(widget)
        self.query.returnPressed.connect(self._search)
        self.whole.clicked.connect(self._search)
        self.list.chosen.connect(self.chosen)
        session.corpus_opened.connect(self._clear)

    def step(self, direction: int) -> None:
        if self.list.findings:
            row = (self.list.currentIndex().row() + direction) % len(self.list.findings)
            self.list.point_at(row)
            self.chosen.emit(self.list.findings[row])

    def _clear(self) -> None:
        self.background.cancel()
        self._found, self._unread = [], 0
        self.list.show_findings([])
        self.state.clear()

    def _search(self) -> None:
        self._clear()
        if text := self.query.text().strip():
            jobs = [self._session.job(recording) for recording in self._session.corpus.recordings]
            arguments = ("Searching", jobs, partial(search, text, self.whole.isChecked()))
            self.background.run(
                Task(over_corpus, arguments, self._finish, self.state.setText, self._take)
            )

    def _take(self, step: Any) -> None:
        if isinstance(step, Progress):
            self.state.setText(f"{len(self._found):,} found in {step.done:,} of {step.total:,}…")
        elif isinstance(step, Failure):
            self._unread += 1
        else:
            self._found += step
        if len(self._found) > _MOST:
            self.background.cancel()
            self._finish(None)

    def _finish(self, _: None) -> None:
        self.list.show_findings(self._found[:_MOST])
        count = (
            f"The first {_MOST:,}" if len(self._found) > _MOST else f"{len(self._found):,} found"
        )
        unread = f" {self._unread} recordings could not be read." if self._unread else ""
        self.state.setText(f"{count}. Ctrl+G goes to the next.{unread}")
