"""Writing many recordings in worker processes, picking up where an interrupted run stopped."""

import json
import tempfile
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from prosody_studio.analyses.registry import BUILT_IN, available
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.errors import ProsodyError
from prosody_studio.export.formats import TABLES
from prosody_studio.export.layout import common_layout, outline
from prosody_studio.export.provenance import program
from prosody_studio.export.safety import Written, keeping
from prosody_studio.export.writing import Output, Report, earlier_report, write_recording
from prosody_studio.formats.output_record import add_to_record, read_record, tidy_record
from prosody_studio.formats.table import format_rows
from prosody_studio.reading.batches import named
from prosody_studio.runtime.workers import Progress, in_workers


def write_corpus(
    outputs: Iterable[Output], folder: Path, jobs: int
) -> Iterator[tuple[RecordingFiles | None, Report]]:
    """In `jobs` worker processes; with 0, in this one. The last report is of the corpus's tables."""
    ours = {name: entry["sha256"] for name, entry in read_record(folder).items()}
    names = sorted(ours)

    def with_ours(output: Output) -> Output:
        stem = output.job.recording.name
        own = names[bisect_left(names, stem + ".") : bisect_left(names, stem + "/")]
        return replace(output, ours={name: ours[name] for name in own})

    work = map(with_ours, outputs)
    finished = in_workers(_write, work, jobs) if jobs else ((o, _write(o)) for o in work)
    with tempfile.TemporaryFile() as spool:
        # Rows wait on disk, so that they come out in order of name and memory stays flat.
        places: dict[str, list[tuple[str, int, int]]] = defaultdict(list)
        ways: dict[str, None] = {}
        for output, report in finished:
            recording = output.job.recording
            if isinstance(report, ProsodyError):
                report = _without_plugins(output, str(report))
            add_to_record(folder, report.record)
            for table, rows in report.rows.items():
                size = len(data := rows.encode(errors="replace"))
                places[table].append((recording.name, spool.tell(), size))
                spool.write(data)
                ways[json.dumps(report.made | {"source": ""})] = None
            yield recording, report
        tables = Report()
        for table, parts in places.items():
            written = Written()
            with (
                keeping(folder / table, ours.get(table), written) as scratch,
                scratch.open("wb") as file,
            ):
                file.write(format_rows([TABLES[table]]).encode())
                for _, offset, size in sorted(parts):
                    spool.seek(offset)
                    file.write(spool.read(size))
            made = {**program(), "rows": [json.loads(way) for way in sorted(ways)]}
            add_to_record(folder, [{"file": table, "sha256": written.sha256, **made}])
            tables.backups += written.remarks
    tidy_record(folder)
    yield None, tables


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


def write_here(outputs: list[Output], same_tiers: bool) -> Iterator[Progress | Report]:
    """For the window, which has a worker run this."""
    outlines = []
    for done, output in enumerate(outputs if same_tiers else ()):
        yield Progress("Listing the tiers", done, len(outputs))
        with suppress(ProsodyError):  # It is reported when it is written.
            outlines.append(outline(output.analyse, output.job))
    layout = common_layout(outlines)
    laid = (replace(output, layout=layout) for output in outputs)
    for done, (_, report) in enumerate(write_corpus(laid, outputs[0].folder, 0), 1):
        yield Progress("Exporting", done, len(outputs))
        yield replace(report, rows=dict.fromkeys(report.rows, ""), record=[], made={})


def _write(output: Output) -> Report:
    try:
        return earlier_report(output) or write_recording(output)
    except ProsodyError as error:
        return Report(errors=[named(output.job.recording, str(error))])
