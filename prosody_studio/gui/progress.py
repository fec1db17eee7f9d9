"""A long task in its own worker, with progress and a way to cancel, while the window goes on."""

from collections.abc import Callable, Iterator
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QToolButton, QWidget

from prosody_studio.errors import ProsodyError, explain
from prosody_studio.gui.background import Background, Task
from prosody_studio.gui.dialogs import plain_label, tell
from prosody_studio.pipeline.survey import Failure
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
        values: list[Any] = []
        failures: list[str] = []

        def step(value: Any) -> None:
            if isinstance(value, Progress):
                self._label.setText(value.title)
                self._bar.setRange(0, value.total)
                self._bar.setValue(value.done)
            elif isinstance(value, Failure):
                failures.append(value.reason)
            else:
                values.append(value)

        def finish(_: None) -> None:
            try:
                done(values)
            except (OSError, ProsodyError) as error:
                tell(self.window(), explain(error))
            if failures:
                tell(
                    self.window(),
                    f"{len(failures)} recordings were left out. The first:\n\n{failures[0]}",
                    "\n".join(failures),
                )

        step(Progress("Starting", 0, 0))
        self.background.run(
            Task(
                function,
                arguments,
                finish,
                lambda why: tell(self.window(), why),
                step,
            )
        )
