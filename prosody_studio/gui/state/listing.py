"""Noticing that recordings have come or gone, without reading the corpus again and again."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from prosody_studio.corpus.recordings import RecordingFiles, find_recordings
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.files import stamp

_WATCHED = 300
"""Folders, since each is asked for its date every second or two."""


class Listing:
    def __init__(self, path: Path | None = None, recordings: Sequence[RecordingFiles] = ()) -> None:
        self._path, self._files = path, [recording.paths for recording in recordings]
        folders = {Path(file).parent for paths in self._files for file in paths.values()}
        self._folders = [path, *sorted(folders)[:_WATCHED]] if path else []
        self._stamps = list(map(stamp, self._folders))
        self.stale = False

    def is_stale(self) -> bool:
        if self._path and (now := list(map(stamp, self._folders))) != self._stamps:
            self._stamps = now
            with suppress(ProsodyError):
                self.stale = [found.paths for found in find_recordings(self._path)] != self._files
        return self.stale
