"""Writing many recordings in worker processes, picking up where an interrupted run stopped."""

import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from prosody_studio.analyses.registry import BUILT_IN, available
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.errors import ProsodyError
from prosody_studio.export.formats import TABLES
from prosody_studio.export.writing import Output, Report, earlier_report, write_recording
from prosody_studio.formats.files import replacing
from prosody_studio.formats.table import format_rows
from prosody_studio.reading.batches import named
from prosody_studio.runtime.workers import Progress, in_workers


def write_corpus(
    outputs: Iterable[Output], folder: Path, jobs: int
) -> Iterator[tuple[RecordingFiles, Report]]:
    """In `jobs` worker processes; with 0, in this one. The corpus's tables appear at the end."""
    finished = in_workers(_write, outputs, jobs) if jobs else ((o, _write(o)) for o in outputs)
    with tempfile.TemporaryFile() as spool:
        # Rows wait on disk, so that they come out in order of name and memory stays flat.
        places: dict[str, list[tuple[str, int, int]]] = defaultdict(list)
        for output, report in finished:
            recording = output.job.recording
            if isinstance(report, ProsodyError):
                report = _without_plugins(output, str(report))
            for table, rows in report.rows.items():
                places[table].append(
                    (recording.name, spool.tell(), spool.write(rows.encode(errors="replace")))
                )
            yield recording, report
        for table, parts in places.items():
            with replacing(folder / table) as scratch, scratch.open("wb") as file:
                file.write(format_rows([TABLES[table]]).encode())
                for _, offset, size in sorted(parts):
                    spool.seek(offset)
                    file.write(spool.read(size))


def _without_plugins(output: Output, cause: str) -> Report:
    """A plugin may have killed the worker, and must not cost the recording its own analyses."""
    job, report = output.job, Report()
    asked = (job.options.only or available()) if output.analyse else ()
    if plugins := [name for name in asked if name not in BUILT_IN]:
        ours = replace(job.options, only=tuple(name for name in asked if name in BUILT_IN))
        ((_, second),) = in_workers(_write, [replace(output, job=replace(job, options=ours))], 1)
        if isinstance(second, Report):
            report, cause = (
                second,
                f"written without the plugins ({', '.join(plugins)}), since with them {cause}",
            )
    return replace(report, errors=[*report.errors, named(job.recording, cause)])


def write_here(outputs: list[Output]) -> Iterator[Progress | Report]:
    """For the window, which has a worker run this."""
    for done, (_, report) in enumerate(write_corpus(outputs, outputs[0].folder, 0), 1):
        yield Progress("Exporting", done, len(outputs))
        yield replace(report, rows=dict.fromkeys(report.rows, ""))


def _write(output: Output) -> Report:
    try:
        return earlier_report(output) or write_recording(output)
    except ProsodyError as error:
        return Report(errors=[named(output.job.recording, str(error))])
