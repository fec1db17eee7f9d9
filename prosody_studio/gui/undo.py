"""A step of the undo history."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtGui import QUndoCommand

from prosody_studio.corpus.edits import Edit
from prosody_studio.corpus.recordings import Recording

if TYPE_CHECKING:
    from prosody_studio.gui.session import Session

Step = Sequence[tuple[Recording, Edit]]


class Command(QUndoCommand):
    """A step that has been performed already when it is pushed."""

    def __init__(self, session: Session, title: str, step: Step) -> None:
        super().__init__(title)
        self._session = session
        self._step = step
        self._selection = session.stage.viewport.selection
        self._is_fresh = True

    def undo(self) -> None:
        self._replay([(recording, edit.inverse()) for recording, edit in reversed(self._step)])

    def redo(self) -> None:
        if not self._is_fresh:
            self._replay(self._step)
        self._is_fresh = False

    def _replay(self, step: Step) -> None:
        """Go to where the step was made, so that nothing changes out of sight."""
        session, viewport = self._session, self._session.stage.viewport
        if len(step) == 1:
            if step[0][0] != session.recording:
                session.open_recording(step[0][0])
            if self._selection[1] < viewport.start or self._selection[0] > viewport.end:
                viewport.select(*self._selection)
                viewport.reveal()
        self.setObsolete(not session.perform(step))
