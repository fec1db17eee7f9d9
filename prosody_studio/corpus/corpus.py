"""A set of recordings as one annotator sees them."""

from collections.abc import Sequence
from typing import Any

from prosody_studio.annotation.tiers import TextGrid
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.edits import Corrections, Edit
from prosody_studio.corpus.merging import reconcile
from prosody_studio.corpus.preferences import own_name
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.corpus.store import Store
from prosody_studio.corpus.store_folders import StoreFolders
from prosody_studio.errors import ProsodyError, file_error
from prosody_studio.formats.audio import open_audio
from prosody_studio.formats.folders import cache_folder
from prosody_studio.formats.textgrid import read_textgrid


class Corpus:
    """With no `annotator`, each store folder gives the user's own store, or else its only one."""

    def __init__(self, recordings: Sequence[RecordingFiles], annotator: str | None = None) -> None:
        self.recordings = list(recordings)
        self.annotator = annotator
        self.folders = {
            home: StoreFolders(home) for home in dict.fromkeys(r.home for r in recordings)
        }
        self._settings = {home: folders.settings() for home, folders in self.folders.items()}
        self.stores = {
            home: Store(folders, annotator or _default_annotator(folders))
            for home, folders in self.folders.items()
        }

    def annotators(self) -> list[str]:
        return sorted({name for folders in self.folders.values() for name in folders.annotators()})

    def settings(self, recording: RecordingFiles) -> dict[str, Any]:
        return self._settings[recording.home]

    def remember(self, **changes: Any) -> None:
        for home, folders in self.folders.items():
            if any(self._settings[home].get(name) != value for name, value in changes.items()):
                folders.remember(**changes)
                self._settings[home] = folders.settings()

    def corrections(self, recording: RecordingFiles) -> Corrections:
        return self.stores[recording.home].corrections(recording.key)

    def revision(self, recording: RecordingFiles) -> int:
        return self.stores[recording.home].revision(recording.key)

    def open(self, recording: RecordingFiles, source: TextGrid) -> Document:
        """The document to edit. If the source has changed, the merge is held for `flush`."""
        document = Document(source, self.corrections(recording))
        if merge := reconcile(document):
            self.stores[recording.home].add(recording.key, merge, once=True)
            return Document(source, document.corrections.after(merge))
        return document

    def record(self, edits: Sequence[tuple[RecordingFiles, Edit]]) -> None:
        """Store one step. If this raises `NotSaved`, the step is still held."""
        for recording, edit in edits:
            self.stores[recording.home].add(recording.key, edit)
        self.flush()

    def flush(self) -> None:
        for store in self.stores.values():
            store.flush()

    def refresh(self) -> None:
        for store in self.stores.values():
            store.refresh()

    @property
    def unsaved(self) -> int:
        return sum(store.unsaved for store in self.stores.values())


def read_source(recording: RecordingFiles, legacy_encoding: str | None = None) -> TextGrid:
    """The recording's TextGrid, or one with no tier, as long as its audio."""
    if path := recording.path("textgrid"):
        return read_textgrid(path, legacy_encoding).grid
    duration = open_audio(recording.main_path, cache_folder()).duration
    if not duration:
        raise file_error(recording.main_path, "the audio holds no samples")
    return TextGrid(0, duration)


def merged_document(source: TextGrid, corrections: Corrections) -> Document:
    """The document for reading only: nothing is written to the store."""
    return Document(source, corrections.after(reconcile(Document(source, corrections))))


def _default_annotator(folders: StoreFolders) -> str:
    names, own = folders.annotators(), own_name()
    if own in names or not names:
        return own
    if len(names) > 1:
        raise ProsodyError(
            f"{folders.home} has corrections by {', '.join(names)}: choose with --annotator"
        )
    return names[0]
