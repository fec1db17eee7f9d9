"""A long task in its own worker, with progress and a way to cancel, while the window goes on."""

from collections.abc import Callable, Iterator
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QToolButton, QWidget

from prosody_studio.errors import ProsodyError
from prosody_studio.gui.background import Background, Task
from prosody_studio.gui.dialogs import plain_label, tell
from prosody_studio.pipeline.workers import Progress


class LongTask(QWidget):
    """Lives in the status bar. A task yields `Progress`, and whatever else it has to hand over."""

    def __init__(self) -> None:
        super().__init__()
        self.background = Background()
        self._label = plain_label(wrap=False)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(140, 12)
        self.cancel = QToolButton(autoRaise=True)
        self.cancel.setText("Cancel")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self._label, self._bar, self.cancel):
            layout.addWidget(widget)
        self.cancel.clicked.connect(self.background.cancel)
        self.background.busy_changed.connect(self.setVisible)
        self.hide()

    def run(
        self,
        function: Callable[..., Iterator[Any]],
        arguments: tuple[Any, ...],
        done: Callable[[list[Any]], object],
    ) -> None:
        if self.background.busy:
            raise ProsodyError(f"Wait until this is over, or cancel it: {self._label.text()}")
        values = []

        def step(value: Any) -> None:
            if isinstance(value, Progress):
                self._label.setText(value.title)
                self._bar.setRange(0, value.total)
                self._bar.setValue(value.done)
            else:
                values.append(value)

        step(Progress("Starting", 0, 0))
        self.background.run(
            Task(
                function,
                arguments,
                lambda _: done(values),
                lambda why: tell(self.window(), why),
                step,
            )
        )
