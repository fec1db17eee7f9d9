"""Writing many recordings in worker processes, picking up where an interrupted run stopped."""

from collections.abc import Iterator
from pathlib import Path

from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.recordings import Recording
from prosody_studio.errors import ProsodyError
from prosody_studio.pipeline.job import Job, Options
from prosody_studio.pipeline.outputs import (
    Format,
    Output,
    Report,
    earlier_report,
    named,
    write_recording,
)
from prosody_studio.pipeline.workers import Progress, in_workers


def write_corpus(
    corpus: Corpus, options: Options, folder: Path, analyse: bool, form: Format, jobs: int
) -> Iterator[tuple[Recording, Report]]:
    outputs = (
        Output(Job.of(corpus, recording, options), folder, analyse, form)
        for recording in corpus.recordings
    )
    for output, report in in_workers(write_or_resume, outputs, jobs):
        recording = output.job.recording
        if isinstance(report, ProsodyError):
            report = Report(errors=[named(recording, str(report))])
        yield recording, report


def write_here(outputs: list[Output]) -> Iterator[Progress | Report]:
    """One after the other, in this process."""
    for done, output in enumerate(outputs):
        yield Progress("Exporting", done, len(outputs))
        try:
            yield write_or_resume(output)
        except ProsodyError as error:
            yield Report(errors=[named(output.job.recording, str(error))])


def write_or_resume(output: Output) -> Report:
    return earlier_report(output) or write_recording(output)
