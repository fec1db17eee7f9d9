"""A visit to Praat: a folder in which Praat saves a copy of the corrected TextGrid.

The folder says whose it is, so what is sent back is picked up even after our window has closed.
"""

import json
import os
import shutil
import tempfile
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from prosody_studio.annotation.tiers import TextGrid, gapless_tier
from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.edits import Edit
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.corpus.storage.identity import Digests, Identity, identity_of
from prosody_studio.corpus.storage.matching import Matcher, Sought
from prosody_studio.formats.files import read_bytes, replacing, stamp, write_text
from prosody_studio.formats.folders import data_folder, shipped_folder
from prosody_studio.formats.textgrid import read_textgrid, write_textgrid
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.review.returning.praat_edits import edits_from_praat

_LONG_AGO = 10**9
_KEPT_SECONDS = 30 * 24 * 3600
_PRAAT_READS = ".wav .flac .aiff .aif .aifc .nist .sph .au .mp3".split()


class Visit(NamedTuple):
    folder: Path
    recording: RecordingFiles

    @property
    def has_news(self) -> bool:
        """The script first saves the TextGrid as Praat read it; anything newer is the user's."""
        sent, known = (self.folder / f"{name}.TextGrid" for name in ("shared", "baseline"))
        try:
            return stamp(sent)[1] > stamp(known)[1] and sent.read_bytes() != known.read_bytes()
        except OSError:
            return False

    def news(self, job: Job) -> tuple[Edit, bytes]:
        """The edit, and what to give `taken` once it is stored. Fails while Praat is writing."""
        sent = read_bytes(self.folder / "shared.TextGrid")
        before, after = (
            read_textgrid(self.folder / f"{name}.TextGrid").grid for name in ("baseline", "shared")
        )
        return edits_from_praat(job, before, after), sent

    def taken(self, sent: bytes) -> None:
        with replacing(self.folder / "baseline.TextGrid") as scratch:
            scratch.write_bytes(sent)
        os.utime(self.folder / "baseline.TextGrid", (_LONG_AGO, _LONG_AGO))

    def end(self) -> None:
        if not self.has_news:
            shutil.rmtree(self.folder, ignore_errors=True)


def prepare_visit(job: Job, annotator: str, times: str) -> Visit:
    """`times` is the window and the selection, as `visit.praat` reads them."""
    recording, grid = job.recording, LoadedRecording(job).grid
    (parent := data_folder() / "in-praat").mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix=f"{datetime.now():%Y-%m-%d-%H%M}-", dir=parent))
    tiers = grid.tiers or (gapless_tier("words", grid.start, grid.end, ()),)
    write_textgrid(TextGrid(grid.start, grid.end, tiers), folder / "shared.TextGrid")
    os.utime(folder / "shared.TextGrid", (_LONG_AGO, _LONG_AGO))
    audio, home = recording.path("audio"), recording.home
    identity = identity_of(recording, home, Digests(home))
    for name, text in {
        "visit.praat": (shipped_folder("plugins") / "visit.praat").read_text(encoding="utf-8"),
        "name.txt": recording.main_path.stem,
        "audio.txt": str(audio) if audio and audio.suffix.lower() in _PRAAT_READS else "",
        "times.txt": times,
        "visit.json": json.dumps([annotator, str(home), recording.name, identity]),
    }.items():
        write_text(folder / name, text)
    return Visit(folder, recording)


def open_visits(corpus: Corpus) -> list[Visit]:
    """Those of this corpus and annotator. Praat may still be running, so only old ones are ended."""
    visits = []
    for folder in sorted(data_folder().glob("in-praat/*")) if corpus.recordings else ():
        with suppress(OSError, ValueError, TypeError):
            annotator, sought = _sought(folder)
            matcher = Matcher(corpus.recordings, Digests(corpus.recordings[0].home))
            recording = matcher.match([sought]).get(0)
            if recording and annotator in (None, corpus.annotator_of(recording)):
                visits.append(Visit(folder, recording))
                if time.time() - folder.stat().st_mtime > _KEPT_SECONDS:
                    visits[-1].end()
    return visits


def _sought(folder: Path) -> tuple[str | None, Sought]:
    if not (folder / "visit.json").exists():  # Of a release that noted only the audio.
        audio = Path((folder / "audio.txt").read_text(encoding="utf-8"))
        return None, Sought(audio.parent, audio.stem, None)
    annotator, home, name, identity = json.loads((folder / "visit.json").read_bytes())
    return annotator, Sought(Path(home), name, identity and Identity(*identity))
