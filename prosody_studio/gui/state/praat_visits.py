"""Open in Praat: Praat gets a copy of the corrected TextGrid, and what is saved there comes back."""

import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from prosody_studio.annotation.tiers import TextGrid, gapless_tier
from prosody_studio.corpus.merging import incoming
from prosody_studio.corpus.preferences import preferences
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.errors import ProsodyError, file_error
from prosody_studio.export.praat_plugin import launch
from prosody_studio.formats.files import stamp, write_text
from prosody_studio.formats.folders import data_folder, shipped_folder
from prosody_studio.formats.textgrid import read_textgrid, write_textgrid
from prosody_studio.gui.state.session import Session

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


@dataclass
class _Visit:
    recording: RecordingFiles
    folder: Path
    process: subprocess.Popen[bytes]
    seen: tuple[int, int]
    baseline: TextGrid | None = None


class PraatVisits(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.visits: list[_Visit] = []
        self._watch = QTimer(self, interval=400)
        self._watch.timeout.connect(self._collect)
        session.leaving.connect(self._collect)

    def open(self, praat: str) -> None:
        session, state = self._session, self._session.state
        assert session.recording is not None
        grid, view = state.document.grid(), state.viewport
        # Not a temporary folder: if this window closes first, what Praat saves must still be there.
        (parent := data_folder() / "in-praat").mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix=f"{datetime.now():%Y-%m-%d-%H%M}-", dir=parent))
        tiers = grid.tiers or (gapless_tier("words", grid.start, grid.end, ()),)
        write_textgrid(TextGrid(grid.start, grid.end, tiers), folder / "shared.TextGrid")
        for name, text in {
            "visit.praat": (shipped_folder("plugins") / "visit.praat").read_text(encoding="utf-8"),
            "name.txt": session.recording.main_path.stem,
            "audio.txt": str(_for_praat(session)),
            "times.txt": f"from {view.start} to {view.end} start {view.selection[0]} end {view.selection[1]}",
        }.items():
            write_text(folder / name, text)
        try:
            process = launch([praat, "--hide-picture", "--new-send", str(folder / "visit.praat")])
        except OSError as error:
            raise file_error(Path(praat), error) from error
        self.visits.append(
            _Visit(session.recording, folder, process, stamp(folder / "shared.TextGrid"))
        )
        self._watch.start()
        state.said.emit("In Praat, press “Send back” to bring your edits here.")

    def _collect(self) -> None:
        for visit in list(self.visits):
            has_ended, now = (
                visit.process.poll() is not None,
                stamp(visit.folder / "shared.TextGrid"),
            )
            if now != visit.seen and not self._take(visit):
                continue
            visit.seen = now
            if has_ended:
                self.visits.remove(visit)
                shutil.rmtree(visit.folder, ignore_errors=True)

    def _take(self, visit: _Visit) -> bool:
        """False while Praat is still writing, or while another corpus is open."""
        session = self._session
        if visit.recording not in session.corpus.recordings:
            return False
        try:
            before = visit.baseline or read_textgrid(visit.folder / "baseline.TextGrid").grid
            after = read_textgrid(visit.folder / "shared.TextGrid").grid
            edit = incoming(session.document_of(visit.recording), before, after)
        except ProsodyError:
            return False
        visit.baseline = after
        session.commit_all(edit.title, [(visit.recording, edit)])
        session.state.said.emit(
            "The edits from Praat are in; Undo takes them back."
            if edit
            else "Praat sent no change."
        )
        return True


def _for_praat(session: Session) -> Path | str:
    """The sound's own file if Praat reads it, else nothing."""
    assert session.recording is not None
    path = session.recording.path("audio")
    is_readable = path and path.suffix.lower() in (
        ".wav",
        ".flac",
        ".aiff",
        ".aif",
        ".aifc",
        ".nist",
        ".sph",
        ".au",
        ".mp3",
    )
    return path if path and is_readable else ""
