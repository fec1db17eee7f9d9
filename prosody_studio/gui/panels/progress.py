"""The progress of a long task, and a way to cancel it."""

from collections.abc import Callable

from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QToolButton, QWidget

from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.background import Background
from prosody_studio.runtime.workers import Progress


class TaskProgress(QWidget):
    def __init__(
        self, background: Background, advanced: SignalInstance, cancel: Callable[[], None]
    ) -> None:
        super().__init__()
        self._label = plain_label(wrap=False)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(140, 12)
        self.cancel = QToolButton(autoRaise=True)
        self.cancel.setText("Cancel")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self._label, self._bar, self.cancel):
            layout.addWidget(widget)
        self.cancel.clicked.connect(cancel)
        background.busy_changed.connect(self.setVisible)
        advanced.connect(self._show)
        self.hide()

    def _show(self, progress: Progress) -> None:
        self._label.setText(progress.title)
        self._bar.setRange(0, progress.total)
        self._bar.setValue(progress.done)
