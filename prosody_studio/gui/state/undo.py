"""A step of the undo history."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QUndoCommand

from prosody_studio.corpus.edits import Edit
from prosody_studio.corpus.recordings import RecordingFiles

Step = Sequence[tuple[RecordingFiles, Edit]]


class Command(QUndoCommand):
    """A step that has been performed already when it is pushed."""

    def __init__(self, title: str, step: Step, replay: Callable[[Step], bool]) -> None:
        super().__init__(title)
        self._step = step
        self._replay = replay
        self._is_fresh = True

    def undo(self) -> None:
        inverse = [(recording, edit.inverse()) for recording, edit in reversed(self._step)]
        self.setObsolete(not self._replay(inverse))

    def redo(self) -> None:
        if not self._is_fresh:
            self.setObsolete(not self._replay(self._step))
        self._is_fresh = False
