"""Who speaks in a recording whose tiers do not tell speakers apart."""

from functools import lru_cache
from pathlib import Path, PurePosixPath

from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.eaf_reading import read_eaf
from prosody_studio.formats.files import stamp
from prosody_studio.language.patterns import Pattern


def folder_of(recording: RecordingFiles) -> str:
    parent = PurePosixPath(recording.name).parent
    return parent.as_posix() if parent.name else recording.main_path.parent.name


def named_speaker(source: Path, pattern: str | None) -> str:
    """The part of the file's name that the pattern, or its last group, picks out; else ELAN's participant."""
    if found := Pattern(pattern).find(source.stem) if pattern else None:
        return str(found[found.lastindex or 0])
    return _participant(eaf := source.with_suffix(".eaf"), stamp(eaf))


@lru_cache(maxsize=4096)
def _participant(path: Path, _: object) -> str:
    try:
        names = set(read_eaf(path).participants.values()) if path.exists() else set()
    except ProsodyError:
        return ""  # It is reported when it is read as a recording.
    return names.pop() if len(names) == 1 else ""


def default_speaker(recording: RecordingFiles, pattern: str | None) -> str:
    return named_speaker(recording.main_path, pattern) or folder_of(recording)
