"""The open corpus and recording: every edit passes through here, to the store and the undo stack."""

from __future__ import annotations

import threading
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoStack

from prosody_studio.analyses.annotated import Annotated
from prosody_studio.analyses.registry import kind_of, load_model
from prosody_studio.annotation.tiers import TextGrid
from prosody_studio.corpus.corpus import Corpus, merged_document, read_source
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.edits import Corrections, Edit
from prosody_studio.corpus.recordings import RecordingFiles, find_recordings
from prosody_studio.corpus.store import NotSaved
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.audio import AudioFile, open_audio, open_if_ready
from prosody_studio.formats.files import stamp
from prosody_studio.formats.folders import cache_folder
from prosody_studio.gui.state.background import Background, Task
from prosody_studio.gui.state.predictions import Predictions
from prosody_studio.gui.state.sound_cache import SoundCache
from prosody_studio.gui.state.timeline_state import TimelineState
from prosody_studio.gui.state.undo import Command, Step
from prosody_studio.reading.job import Job, Options

_WATCH_MS = 1500


class Session(QObject):
    corpus_opened = Signal()
    leaving = Signal()
    """The recording is about to close: the last moment to hand in what is being typed."""
    recording_opened = Signal()
    stored = Signal(list)
    """These recordings' corrections have changed."""
    committed = Signal()
    """The user has made an edit; not sent for undo and redo."""
    outlook_changed = Signal()
    """The settings, the models or the overlaid annotator have changed."""
    _summarised = Signal()

    def __init__(self, annotator: str) -> None:
        super().__init__()
        self.annotator = annotator
        self.path: Path | None = None
        self.corpus = Corpus([], annotator)
        self.recording: RecordingFiles | None = None
        self.document: Document | None = None
        self.problems: dict[str, str] = {}
        """What the user must be told until it is over: of the `source`, `audio` or `store`."""
        self.gamma: float | None = None
        self.place: dict[str, Any] = {}
        """Where the user is in this corpus, and where they export it to."""
        self.listed: list[RecordingFiles] = []
        """The recordings that the file list's filter lets through."""
        self.chosen: list[RecordingFiles] = []
        """Those selected in the file list."""
        self.rival: Corpus | None = None
        """The corpus as the overlaid annotator has it."""
        self._rival_document: Document | None = None
        self.state = TimelineState()
        self.history = QUndoStack(self)
        self.predictions = Predictions()
        self.decoder = Background()
        self._seen: object = None
        self._revision = 0
        self.state.edited.connect(self.commit)
        self.predictions.arrived.connect(self.publish)
        self._summarised.connect(self.state.changed)
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self.catch_up)

    def open_corpus(self, path: Path, annotator: str | None = None) -> None:
        """On an error, whatever was open stays open."""
        self.leaving.emit()
        self.corpus.flush()
        self.corpus = Corpus(find_recordings(path), annotator or self.annotator)
        self.path, self.annotator = path.absolute(), annotator or self.annotator
        self.recording = self.document = self.rival = None
        self.state.rival = ""
        self.history.clear()
        self._watch.start()
        self.corpus_opened.emit()

    def open_recording(self, recording: RecordingFiles) -> None:
        self.leaving.emit()
        if self.document is not None:
            self.predictions.set_aside(self.job())
        self.recording, self.document = recording, None
        self.problems = {kind: text for kind, text in self.problems.items() if kind == "store"}
        self.gamma = self.corpus.settings(recording).get("gamma")
        self.predictions.clear()
        self._load()

    def job(
        self, recording: RecordingFiles | None = None, only: tuple[str, ...] | None = None
    ) -> Job:
        recording = recording or self.recording
        assert recording is not None
        return Job.of(self.corpus, recording, Options(only=only))

    def remember(self, **settings: Any) -> None:
        """Change the corpus's settings, and analyse again under them."""
        self.corpus.remember(**settings)
        if self.recording is not None:
            self._load()
        self.outlook_changed.emit()

    @property
    def blind(self) -> bool:
        return self.state.display.blind

    def overlay(self, annotator: str | None) -> None:
        """Show this annotator's work in place of the predictions; None goes back to those."""
        self.rival = Corpus(self.corpus.recordings, annotator) if annotator else None
        self.state.rival = annotator or ""
        self._load()
        self.outlook_changed.emit()

    def rival_corrections(self, recording: RecordingFiles) -> Corrections | None:
        return self.rival.corrections(recording) if self.rival else None

    def use_model(self, path: Path) -> None:
        """A model inside the corpus is remembered by its place there, so that the folder can move."""
        assert self.recording is not None
        home, known = self.recording.home, self.corpus.settings(self.recording).get("models") or {}
        is_inside = path.is_relative_to(home) and len(self.corpus.folders) == 1
        place = (path.relative_to(home) if is_inside else path).as_posix()
        self.remember(models=known | {kind_of(load_model(path)): place})

    def commit(self, edit: Edit) -> None:
        if self.recording is not None and self.document is not None:
            self.commit_all(edit.title, [(self.recording, edit)])

    def commit_all(self, title: str, step: Step) -> None:
        """Edits to any number of recordings, as one undo step."""
        step = [(recording, edit) for recording, edit in step if edit]
        if step and self.perform(step):
            replay = partial(self._replay, self.state.viewport.selection)
            self.history.push(Command(title, step, replay))
            self.committed.emit()

    def _replay(self, selection: tuple[float, float], step: Step) -> bool:
        """Go to where the step was made, so that nothing changes out of sight."""
        viewport = self.state.viewport
        if len(step) == 1:
            if step[0][0] != self.recording:
                self.open_recording(step[0][0])
            if selection[1] < viewport.start or selection[0] > viewport.end:
                viewport.select(*selection)
                viewport.reveal()
        return self.perform(step)

    def perform(self, step: Step) -> bool:
        """Apply and store every edit, or else none."""
        self.catch_up()
        try:
            after = {recording: self.document_of(recording).apply(edit) for recording, edit in step}
        except ProsodyError as error:
            self.state.said.emit(str(error))
            return False
        try:
            self.corpus.record(step)
        except NotSaved as error:
            self.problems["store"] = str(error)
        for recording, edit in step:
            if recording == self.recording and self.document is not None:
                self.document, self._revision = after[recording], self.corpus.revision(recording)
                if any(setting.name == "channel" for setting in edit.settings):
                    self._open_sound()
                if self.state.annotated.needs_analysis(edit):
                    self._analyse(settle=True)
        self.publish()
        self.stored.emit([recording for recording, _ in step])
        return True

    def document_of(self, recording: RecordingFiles) -> Document:
        if recording == self.recording and self.document is not None:
            return self.document
        return self._read(recording)

    def publish(self) -> None:
        document = self.document or Document(TextGrid(0, 1))
        found = self.predictions
        annotated = Annotated(
            document, found.outcomes, found.pitch, self.gamma, self._rival_document
        )
        self.state.pending = self.document is not None and not found.complete
        self.state.show(annotated.blind() if self.blind else annotated)

    def catch_up(self) -> None:
        """Retry what could not be saved, and take in what Praat or another window has changed."""
        before = self.problems.pop("store", None)
        try:
            self.corpus.refresh()
            self.corpus.flush()
        except ProsodyError as error:
            self.problems["store"] = str(error)
        if self.recording is None:
            return
        if self._seen != self._stamps() or self._revision != self.corpus.revision(self.recording):
            self._load()
            self.state.said.emit("This recording was changed elsewhere; the changes are merged.")
        elif before != self.problems.get("store"):
            self.publish()

    def close(self) -> None:
        self._watch.stop()
        self.history.blockSignals(True)  # It announces its own destruction to menus that are gone.
        self.predictions.close()
        self.decoder.close()
        self._set_sound(None)

    def _read(self, recording: RecordingFiles) -> Document:
        encoding = self.corpus.settings(recording).get("encoding")
        return self.corpus.open(recording, read_source(recording, encoding))

    def _stamps(self) -> object:
        assert self.recording is not None
        return [stamp(Path(file)) for file in self.recording.paths.values()]

    def _load(self) -> None:
        """Read the files. If they turn unreadable while open, what was read before is kept."""
        assert self.recording is not None
        is_new, self._seen = self.document is None, self._stamps()
        self.problems.pop("source", None)
        self._rival_document = None
        # Without a TextGrid, the length of the recording is known only once it is decoded.
        if self._open_sound() or "textgrid" in self.recording.paths:
            try:
                self.document = self._read(self.recording)
                if (theirs := self.rival_corrections(self.recording)) is not None:
                    self._rival_document = merged_document(self.document.source, theirs)
                self._analyse()
            except ProsodyError as error:
                self.problems["source"] = str(error)
        self._revision = self.corpus.revision(self.recording)
        self.publish()
        if is_new:
            grid = self.state.document.source
            length = self.state.sound.file.duration if self.state.sound else grid.end
            self.state.viewport.reset(grid.start, max(grid.end, length))
            self.recording_opened.emit()

    def _analyse(self, settle: bool = False) -> None:
        assert self.document is not None
        duration = self.document.source.end - self.document.source.start
        self.predictions.request(self.job(), duration, settle)

    def _open_sound(self) -> bool:
        """Whether the sound is there now. If it must be decoded first, `_load` runs again."""
        assert self.recording is not None
        self.decoder.forget()
        self.problems.pop("audio", None)
        path, file = self.recording.path("audio"), None
        try:
            if path is not None:
                channel = self.corpus.corrections(self.recording).settings.get("channel")
                file = open_if_ready(path, cache_folder(), channel)
                if file is None:
                    arguments = (path, cache_folder())
                    self.decoder.run(Task(open_audio, arguments, self._decoded, self._no_sound))
        except ProsodyError as error:
            self.problems["audio"] = str(error)
        self._set_sound(file)
        return file is not None

    def _decoded(self, _: AudioFile) -> None:
        self._load()

    def _no_sound(self, reason: str) -> None:
        self.problems["audio"] = reason
        self.publish()

    def _set_sound(self, file: AudioFile | None) -> None:
        if self.state.sound is not None:
            self.state.sound.abandoned = True
        self.state.sound = sound = SoundCache(file) if file else None
        if sound is None:
            return

        def summarise() -> None:
            sound.summarise()
            if not sound.abandoned:
                self._summarised.emit()

        if sound.file.duration < 30:
            sound.summarise()
        else:
            threading.Thread(target=summarise, daemon=True).start()
