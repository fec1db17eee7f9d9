"""Storing the event labels of format 1 as verdicts, which needs the speech to be read."""

from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.edits import Edit
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.corpus.restating import needs_upgrade
from prosody_studio.reading.job import Job, Options
from prosody_studio.reading.recording import LoadedRecording


def upgrade_of(job: Job) -> tuple[RecordingFiles, Edit]:
    return job.recording, LoadedRecording(job).upgrade


def store_upgrade(corpus: Corpus, recording: RecordingFiles, edit: Edit | None = None) -> None:
    """Before any edit to the recording. `edit` is from `upgrade_of`, if a worker has made it."""
    if needs_upgrade(corpus.corrections(recording)):
        loaded = LoadedRecording(Job.of(corpus, recording, Options()))
        if edit := edit or loaded.upgrade:
            corpus.open(recording, loaded.source.grid).apply(edit)
            corpus.record_quietly(recording, edit)
