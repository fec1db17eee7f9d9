"""Going through many recordings, where one that fails does not stop the others."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from prosody_studio.corpus.document import Document
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.errors import explain
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.runtime.workers import Progress

Value = TypeVar("Value")


class Failure(NamedTuple):
    recording: RecordingFiles
    reason: str


def over_corpus(
    title: str, jobs: Sequence[Job], each: Callable[[Job], Value]
) -> Iterator[Progress | Failure | Value]:
    for done, job in enumerate(jobs):
        yield Progress(title, done, len(jobs))
        try:
            yield each(job)
        except Exception as error:
            yield Failure(job.recording, named(job.recording, explain(error)))


def named(recording: RecordingFiles, message: str, lead: str = "") -> str:
    """The message, with the recording's file in front unless it names one already."""
    if any(file in message for file in recording.paths.values()):
        return message
    return f"{recording.main_path}: {lead}{message}"


def with_document(
    work: Callable[[Document], Value], job: Job
) -> tuple[RecordingFiles, Value, None]:
    return job.recording, work(LoadedRecording(job).document), None
