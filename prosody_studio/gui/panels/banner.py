"""A strip above the timeline for what must not be missed: unsaved edits, bad files, conflicts."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from prosody_studio.corpus import merging
from prosody_studio.gui.dialogs import plain_label
from prosody_studio.gui.session import Session
from prosody_studio.pipeline.result import Absence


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
        session.stage.changed.connect(self._fill)
        self.hide()

    def _fill(self) -> None:
        stage = self._session.stage
        outcomes = stage.annotated.outcomes.values()
        failures = [o.reason for o in outcomes if isinstance(o, Absence) and o.failed]
        lines = list(dict.fromkeys([*self._session.problems.values(), *failures]))
        conflicts = merging.conflicts(stage.document)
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
        stage = self._session.stage
        conflict = merging.conflicts(stage.document)[0]
        entries = (*conflict.removed, *conflict.added)
        stage.viewport.select(min(e.start for e in entries), max(e.end for e in entries))
        stage.viewport.reveal()

    def _resolve(self, keep_mine: bool) -> None:
        document = self._session.stage.document
        self._session.commit(merging.resolve(document, merging.conflicts(document)[0], keep_mine))
