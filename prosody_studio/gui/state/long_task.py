"""A long task in its own worker, while the window goes on."""

from collections.abc import Callable, Iterator
from typing import Any

from PySide6.QtCore import QObject, Signal

from prosody_studio.errors import ProsodyError, counted, explain
from prosody_studio.gui.state.background import Background, Task
from prosody_studio.reading.batches import Failure
from prosody_studio.runtime.workers import Progress


class LongTask(QObject):
    """A task yields `Progress`, and whatever else it has to hand over."""

    advanced = Signal(object)
    """With its `Progress`."""
    troubled = Signal(str, str)
    """With a message for the user, and its details."""

    def __init__(self) -> None:
        super().__init__()
        self.background = Background()
        self._title = ""

    def run(
        self,
        function: Callable[..., Iterator[Any]],
        arguments: tuple[Any, ...],
        done: Callable[[list[Any]], object],
    ) -> None:
        if self.background.busy:
            raise ProsodyError(f"Wait until this is over, or cancel it: {self._title}")
        values: list[Any] = []
        failures: list[str] = []

        def step(value: Any) -> None:
            if isinstance(value, Progress):
                self._title = value.title
                self.advanced.emit(value)
            elif isinstance(value, Failure):
                failures.append(value.reason)
            else:
                values.append(value)

        def finish(_: None) -> None:
            try:
                done(values)
            except (OSError, ProsodyError) as error:
                self.troubled.emit(explain(error), "")
            if failures:
                self.troubled.emit(
                    f"{counted(len(failures), 'recording')} left out:\n\n{failures[0]}",
                    "\n".join(failures),
                )

        step(Progress("Starting", 0, 0))
        self.background.run(
            Task(
                function,
                arguments,
                finish,
                lambda why: self.troubled.emit(why, ""),
                step,
            )
        )
