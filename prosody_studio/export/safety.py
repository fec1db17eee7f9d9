"""Nothing that a person wrote is written over: a source is refused, and any other file is kept."""

import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from prosody_studio.annotation.tiers import AUTO
from prosody_studio.corpus.document import REVIEWED
from prosody_studio.corpus.recordings import RecordingFiles, are_parallel
from prosody_studio.errors import ProsodyError, file_error
from prosody_studio.export.provenance import program
from prosody_studio.formats.files import back_up, digest_of, replacing, write_text
from prosody_studio.formats.output_record import Entry, add_to_record, read_record, tidy_record
from prosody_studio.formats.textgrid import format_textgrid, read_textgrid
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording

_OUR_TIERS = ("momel", "intsint", "events", "prominence", "f0-repairs", REVIEWED, AUTO)
_SOURCE_SUFFIXES = (".TextGrid", ".textgrid", ".eaf", ".PitchTier")


def check_destination(
    folder: Path, recordings: Sequence[RecordingFiles], form: str = "textgrid"
) -> list[str]:
    """Refuse, before anything is written, a folder that would not do. Returns warnings."""
    names: dict[str, RecordingFiles] = {}
    warnings = []
    for recording in recordings:
        if (other := names.setdefault(recording.name.casefold(), recording)) is recording:
            continue
        clash = f"{other.main_path} and {recording.main_path} would be written to the same file"
        if other.name == recording.name:
            raise ProsodyError(f"{clash}; give their common folder, or run them separately")
        if _ignores_case(folder):
            raise ProsodyError(f"{clash}, since only capitals tell them apart; rename one")
        warnings.append(f"{clash} on Windows and macOS; rename one before you send them")
    targets = (
        folder / f"{r.name}{suffix}"
        for r in recordings
        for suffix in _SOURCE_SUFFIXES
        if suffix != ".eaf" or form == "eaf"
    )
    check_not_source(targets, recordings)
    ours = read_record(folder)
    for recording in recordings:
        target = folder / f"{recording.name}.TextGrid"
        if f"{recording.name}.TextGrid" not in ours and _is_companion(target, recording):
            raise file_error(
                target,
                f"is a source file, the TextGrid of {recording.main_path}; "
                "choose another place for the output",
            )
    return warnings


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


def _is_companion(target: Path, recording: RecordingFiles) -> bool:
    """Whether it is in a folder parallel to the audio's, and holds more than our own tiers."""
    if "textgrid" in recording.paths or not target.is_file():
        return False
    stems = (path.resolve().with_suffix("").as_posix() for path in (target, recording.main_path))
    if not are_parallel(*stems):
        return False
    try:
        tiers = read_textgrid(target).grid.tiers
    except ProsodyError:
        return False
    return any(not tier.name.endswith(_OUR_TIERS) for tier in tiers)


def _ignores_case(folder: Path) -> bool:
    there = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    try:
        with tempfile.NamedTemporaryFile(prefix=".Case", dir=there) as probe:
            return (there / Path(probe.name).name.swapcase()).exists()
    except OSError:
        return False


@dataclass
class Written:
    """What `keeping` did."""

    sha256: str = ""
    remarks: list[str] = field(default_factory=list)


@contextmanager
def keeping(path: Path, ours: str | None, written: Written) -> Iterator[Path]:
    """As `replacing`. The file that is there is backed up, unless `ours` is its digest."""
    with replacing(path) as scratch:
        yield scratch
        written.sha256 = digest_of(scratch)
        if path.is_file() and digest_of(path) not in (ours, written.sha256):
            why = "has changed since we wrote it" if ours else "is not recorded as ours"
            written.remarks.append(f"{path} {why}; a backup is kept as {back_up(path).name}")


class RecordedFolder:
    """Writes files one by one, and notes each in the folder's record."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._known = folder, read_record(folder)

    def write(self, name: str, write: Callable[[Path], object], how: Entry) -> list[str]:
        """Returns what the user must be told."""
        path, written = self._folder / name, Written()
        with tempfile.TemporaryDirectory() as folder:
            write(fresh := Path(folder, path.name))
            with keeping(path, self._known.get(name, {}).get("sha256"), written) as scratch:
                shutil.copyfile(fresh, scratch)
        self._known[name] = {"file": name, "sha256": written.sha256, **program(), **how}
        add_to_record(self._folder, [self._known[name]])
        return written.remarks


def write_recorded(path: Path, write: Callable[[Path], object], how: Entry) -> list[str]:
    """One file by itself, such as a model or a figure."""
    remarks = RecordedFolder(path.parent).write(path.name, write, how)
    tidy_record(path.parent)
    return remarks


def own_textgrid(recording: RecordingFiles) -> Path:
    """Where there is none, a new one, which is then read in place of an ELAN file."""
    path = recording.main_path
    return path if path.suffix.lower() == ".textgrid" else path.with_suffix(".TextGrid")


def save_over_source(job: Job) -> Path | None:
    """Write the corrections into the recording's own TextGrid; return the backup of the old one."""
    recording, text = job.recording, format_textgrid(LoadedRecording(job).grid)
    target = own_textgrid(recording)
    backup = back_up(target) if target.exists() else None
    write_text(target.resolve(), text)
    return backup
