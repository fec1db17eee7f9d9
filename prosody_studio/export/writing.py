"""Writing a recording's files: `annotate` and `export`, one recording at a time."""

from __future__ import annotations

import json
import shutil
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import numpy as np

from prosody_studio.analyses.annotated import Annotated
from prosody_studio.analyses.registry import plugins
from prosody_studio.analyses.result import Absence
from prosody_studio.analyses.running import run_all
from prosody_studio.annotation.tracks import Audio
from prosody_studio.corpus.merging import conflicts, describe
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.errors import ProsodyError, Skipped, file_error
from prosody_studio.export.formats import TABLES, Format, file_contents
from prosody_studio.formats.audio import write_wav
from prosody_studio.formats.files import replacing, stamp, write_text
from prosody_studio.formats.textgrid import format_textgrid
from prosody_studio.reading.batches import named
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.runtime import cache


@dataclass(frozen=True)
class Output:
    """One recording to write under `folder`."""

    job: Job
    folder: Path
    analyse: bool
    format: Format = "textgrid"

    def path(self, suffix: str) -> Path:
        return self.folder / f"{self.job.recording.name}{suffix}"


@dataclass
class Report:
    """What came of one recording. Remarks and errors are whole messages that name the file."""

    written: list[str] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    resumed: bool = False
    rows: dict[str, str] = field(default_factory=dict)
    """This recording's lines of the tables that hold the whole corpus, by file name."""


def check_destination(folder: Path, recordings: Iterable[RecordingFiles]) -> None:
    """Refuse, before anything is written, a folder in which an output would replace a source."""
    recordings = list(recordings)
    names: dict[str, RecordingFiles] = {}
    for recording in recordings:
        if (other := names.setdefault(recording.name, recording)) is not recording:
            raise ProsodyError(
                f"{other.main_path} and {recording.main_path} would be written to the same file; "
                "give their common folder, or run them separately"
            )
    suffixes = (".TextGrid", ".textgrid", ".PitchTier")
    check_not_source(
        (folder / f"{name}{suffix}" for name in names for suffix in suffixes), recordings
    )


def check_not_source(targets: Iterable[Path], recordings: Iterable[RecordingFiles]) -> None:
    sources = {_identity(Path(file)) for r in recordings for file in r.paths.values()} - {None}
    for target in targets:
        if _identity(target) in sources:
            raise file_error(target, "is a source file; choose another place for the output")


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def write_recording(output: Output) -> Report:
    recording = LoadedRecording(output.job)
    source, report = recording.files.main_path, Report()
    report.remarks += [f"{source}: {remark}" for remark in recording.source.remarks]
    report.remarks += [
        f"{source}: a correction no longer fits and is left out ({describe(conflict)}); "
        "resolve it in the window"
        for conflict in conflicts(recording.document)
    ]
    outcomes = dict(run_all(recording)) if output.analyse else {}
    for name, outcome in outcomes.items():
        if not isinstance(outcome, Absence):
            report.remarks += [f"{source}: {remark}" for remark in outcome.remarks]
        elif not outcome.failed:
            report.skipped[name] = outcome.reason
        elif not any(outcome.reason in error for error in report.errors):
            report.errors.append(named(recording.files, outcome.reason, f"{name} failed: "))
    try:
        files = file_contents(output.format, recording, outcomes if output.analyse else None)
    except Skipped as reason:
        files, report.skipped[output.format] = {}, str(reason)
    for suffix, content in files.items():
        if isinstance(content, Audio):
            write_wav(content, output.path(suffix))
        elif suffix in TABLES:
            report.rows[suffix] = content
            continue
        else:
            write_text(output.path(suffix), content)
        report.written.append(str(output.path(suffix)))
    if output.analyse and not report.errors:
        stamps = [stamp(Path(path)) for path in report.written]
        done = {"report": json.dumps(vars(report)), "stamps": np.array(stamps)}
        cache.keep("written", _resume_key(output), done)
    return report


def earlier_report(output: Output) -> Report | None:
    """The report of an earlier run, if its inputs and the files it wrote are as they were."""
    done = cache.recall("written", _resume_key(output)) if output.analyse else None
    if done is None:
        return None
    report = Report(**json.loads(str(done["report"])) | {"resumed": True})
    unchanged = [list(stamp(Path(path))) for path in report.written] == done["stamps"].tolist()
    return report if unchanged else None


def _resume_key(output: Output) -> object:
    versions = [(name, entry.dist and entry.dist.version) for name, entry in plugins().items()]
    return output.job.fingerprint(), output.path("").absolute(), output.format, versions


def save_over_source(annotated: Annotated, recording: RecordingFiles) -> Path | None:
    """Write the corrections into the recording's own TextGrid; return the backup of the old one."""
    target = recording.path("textgrid") or recording.main_path.with_suffix(".TextGrid")
    backup = None
    if target.exists():
        backup = target.with_name(f"{target.name}.{datetime.now():%Y%m%d-%H%M%S-%f}.bak")
        with replacing(backup) as scratch:
            shutil.copyfile(target, scratch)
    write_text(target.resolve(), format_textgrid(annotated.document.grid()))
    return backup
