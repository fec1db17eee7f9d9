"""A strip above the timeline for what must not be missed: unsaved edits, bad files, conflicts."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from prosody_studio.analyses.result import Absence
from prosody_studio.corpus import merging
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.session import Session


class Banner(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setObjectName("banner")
        self._session = session
        self.label = plain_label()
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = QHBoxLayout(self)
        layout.addWidget(self.label, 1)
        self.buttons = [QPushButton(text) for text in ("Show", "Apply mine", "Dismiss mine")]
        for button in self.buttons:
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            layout.addWidget(button)
        self.buttons[0].clicked.connect(self._show_conflict)
        self.buttons[1].clicked.connect(lambda: self._resolve(keep_mine=True))
        self.buttons[2].clicked.connect(lambda: self._resolve(keep_mine=False))
        session.state.changed.connect(self._fill)
        self.hide()

    def _fill(self) -> None:
        state = self._session.state
        outcomes = state.annotated.outcomes.values()
        failures = [o.reason for o in outcomes if isinstance(o, Absence) and o.failed]
        lines = list(dict.fromkeys([*self._session.problems.values(), *failures]))
        conflicts = merging.conflicts(state.document)
        if conflicts:
            lines.append(
                f"The TextGrid has changed, and {len(conflicts)} of your corrections no longer "
                f"fit. The first: {merging.describe(conflicts[0])[:300]}"
            )
        for button in self.buttons:
            button.setVisible(bool(conflicts))
        self.label.setText("\n".join(lines))
        self.setVisible(bool(lines))

    def _show_conflict(self) -> None:
        state = self._session.state
        conflict = merging.conflicts(state.document)[0]
        entries = (*conflict.removed, *conflict.added)
        state.viewport.select(min(e.start for e in entries), max(e.end for e in entries))
        state.viewport.reveal()

    def _resolve(self, keep_mine: bool) -> None:
        document = self._session.state.document
        self._session.commit(merging.resolve(document, merging.conflicts(document)[0], keep_mine))
