"""The note, the flag and the status of the open recording."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QVBoxLayout, QWidget

from prosody_studio.gui.state.session import Session


class NotesPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.done, self.flag = QCheckBox("Done"), QCheckBox("Flagged for a second look")
        self.note = QPlainTextEdit(placeholderText="A note on this recording")
        layout = QVBoxLayout(self)
        for widget in (self.done, self.flag, self.note):
            layout.addWidget(widget)
        for box in (self.done, self.flag):
            box.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._typing = QTimer(self, singleShot=True, interval=500)
        self._typing.timeout.connect(self._keep)
        self.note.textChanged.connect(self._typing.start)
        self.done.clicked.connect(
            lambda on: session.commit(session.state.document.set("Mark as done", done=on or None))
        )
        self.flag.clicked.connect(
            lambda on: session.commit(session.state.document.set("Flag", flag=on or None))
        )
        session.leaving.connect(lambda: self._keep() if self._typing.isActive() else None)
        session.state.changed.connect(self._fill)

    def _keep(self) -> None:
        self._typing.stop()
        self._session.commit(
            self._session.state.document.set("Edit note", note=self.note.toPlainText() or None)
        )

    def _fill(self) -> None:
        settings = self._session.state.document.corrections.settings
        self.setEnabled(self._session.document is not None)
        self.done.setChecked(bool(settings.get("done")))
        self.flag.setChecked(bool(settings.get("flag")))
        if not self._typing.isActive() and self.note.toPlainText() != settings.get("note", ""):
            self.note.setPlainText(settings.get("note", ""))
            self._typing.stop()
