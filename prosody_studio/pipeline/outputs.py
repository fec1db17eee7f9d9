"""Writing a recording's files: `annotate` and `export`, one recording at a time."""

from __future__ import annotations

import json
import shutil
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import numpy as np

from prosody_studio.annotation.tracks import Audio
from prosody_studio.corpus.merging import conflicts, describe
from prosody_studio.corpus.recordings import Recording
from prosody_studio.errors import ProsodyError, Skipped, file_error
from prosody_studio.formats.audio import write_wav
from prosody_studio.formats.files import replacing, stamp, write_text
from prosody_studio.formats.textgrid import format_textgrid
from prosody_studio.pipeline import cache
from prosody_studio.pipeline.analyses import available, run_all
from prosody_studio.pipeline.annotated import Annotated
from prosody_studio.pipeline.contents import TABLES, Format, contents
from prosody_studio.pipeline.job import Job
from prosody_studio.pipeline.material import Material
from prosody_studio.pipeline.result import Absence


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


def check_destination(folder: Path, recordings: Iterable[Recording]) -> None:
    """Refuse, before anything is written, a folder in which an output would replace a source."""
    recordings = list(recordings)
    names: dict[str, Recording] = {}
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


def check_not_source(targets: Iterable[Path], recordings: Iterable[Recording]) -> None:
    sources = {_identity(Path(file)) for r in recordings for file in r.files.values()} - {None}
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
    material = Material(output.job)
    source, report = material.recording.main_path, Report()
    report.remarks += [f"{source}: {remark}" for remark in material.source.remarks]
    report.remarks += [
        f"{source}: a correction no longer fits and is left out ({describe(conflict)}); "
        "resolve it in the window"
        for conflict in conflicts(material.document)
    ]
    outcomes = dict(run_all(material)) if output.analyse else {}
    for name, outcome in outcomes.items():
        if not isinstance(outcome, Absence):
            report.remarks += [f"{source}: {remark}" for remark in outcome.remarks]
        elif not outcome.failed:
            report.skipped[name] = outcome.reason
        elif not any(outcome.reason in error for error in report.errors):
            report.errors.append(named(material.recording, outcome.reason, f"{name} failed: "))
    try:
        files = contents(output.format, material, outcomes if output.analyse else None)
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


def named(recording: Recording, message: str, lead: str = "") -> str:
    """The message, with the recording's file in front unless it names one already."""
    if any(file in message for file in recording.files.values()):
        return message
    return f"{recording.main_path}: {lead}{message}"


def earlier_report(output: Output) -> Report | None:
    """The report of an earlier run, if its inputs and the files it wrote are as they were."""
    done = cache.recall("written", _resume_key(output)) if output.analyse else None
    if done is None:
        return None
    report = Report(**json.loads(str(done["report"])) | {"resumed": True})
    unchanged = [list(stamp(Path(path))) for path in report.written] == done["stamps"].tolist()
    return report if unchanged else None


def _resume_key(output: Output) -> object:
    plugins = [(name, entry.dist and entry.dist.version) for name, entry in available().items()]
    return output.job.fingerprint(), output.path("").absolute(), output.format, plugins


def save_over_source(annotated: Annotated, recording: Recording) -> Path | None:
    """Write the corrections into the recording's own TextGrid; return the backup of the old one."""
    target = recording.path("textgrid") or recording.main_path.with_suffix(".TextGrid")
    backup = None
    if target.exists():
        backup = target.with_name(f"{target.name}.{datetime.now():%Y%m%d-%H%M%S-%f}.bak")
        with replacing(backup) as scratch:
            shutil.copyfile(target, scratch)
    write_text(target.resolve(), format_textgrid(annotated.document.grid()))
    return backup
