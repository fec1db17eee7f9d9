"""Open in Praat: Praat gets a copy of the corrected TextGrid, and what is saved there comes back."""

import shutil
import subprocess
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from prosody_studio.corpus.storage.preferences import preferences
from prosody_studio.errors import ProsodyError, file_error
from prosody_studio.export.praat_plugin import launch
from prosody_studio.formats.files import stamp
from prosody_studio.gui.state.session import Session
from prosody_studio.review.returning.visits import Visit, open_visits, prepare_visit

_USUAL_PLACES = (
    "praat",
    "Praat",
    "/Applications/Praat.app/Contents/MacOS/Praat",
    r"C:\Program Files\Praat.exe",
)


def find_praat() -> str | None:
    return next(
        filter(None, map(shutil.which, (preferences().get("praat", ""), *_USUAL_PLACES))), None
    )


class PraatVisits(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._visits: list[Visit] = []
        self._processes: dict[Path, subprocess.Popen[bytes]] = {}
        self._refused: dict[Path, object] = {}
        self._watch = QTimer(self, interval=400)
        self._watch.timeout.connect(self._collect)
        session.corpus_opened.connect(self._look)
        session.relisted.connect(self._look)

    def open(self, praat: str) -> None:
        session, view = self._session, self._session.state.viewport
        times = f"from {view.start} to {view.end} start {view.selection[0]} end {view.selection[1]}"
        visit = prepare_visit(session.job(), session.annotator, times)
        try:
            process = launch(
                [praat, "--hide-picture", "--new-send", str(visit.folder / "visit.praat")]
            )
        except OSError as error:
            visit.end()
            raise file_error(Path(praat), error) from error
        self._visits.append(visit)
        self._processes[visit.folder] = process
        self._watch.start()
        session.state.said.emit("In Praat, press “Send back” to bring your edits here.")

    def close(self) -> None:
        self._watch.stop()

    def _look(self) -> None:
        self._visits = open_visits(self._session.corpus)
        self._watch.start()

    def _collect(self) -> None:
        for visit in list(self._visits):
            process = self._processes.get(visit.folder)
            has_ended = process is not None and process.poll() is not None
            if visit.has_news:
                self._take(visit)
            elif has_ended:
                self._visits = [other for other in self._visits if other != visit]
                visit.end()

    def _take(self, visit: Visit) -> None:
        """A file that cannot be read is tried again once it changes: Praat may still be writing."""
        session, now = self._session, stamp(visit.folder / "shared.TextGrid")
        if self._refused.get(visit.folder) == now:
            return
        try:
            session.document_of(visit.recording)
            edit, sent = visit.news(session.job(visit.recording))
            if not session.commit_all(edit.title, [(visit.recording, edit)]):
                return
            visit.taken(sent)
        except ProsodyError as error:
            self._refused[visit.folder] = now
            session.state.said.emit(f"The edits from Praat cannot be read yet: {error}")
            return
        session.state.said.emit(
            f"The edits from Praat to {visit.recording.name} are in; Undo takes them back."
            if edit
            else "Praat sent no change."
        )
