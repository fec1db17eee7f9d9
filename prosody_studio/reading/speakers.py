"""Who speaks in a recording whose tiers do not say."""

from pathlib import PurePosixPath

from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.language.patterns import Pattern
from prosody_studio.reading.job import Job


def folder_of(recording: RecordingFiles) -> str:
    parent = PurePosixPath(recording.name).parent
    return parent.as_posix() if parent.name else recording.main_path.parent.name


def speaker_in(name: str, pattern: str | None) -> str:
    """The part of a recording's name that the pattern, or its last group, picks out."""
    found = Pattern(pattern).find(PurePosixPath(name).name) if pattern else None
    return str(found[found.lastindex or 0]) if found else ""


def default_speaker(job: Job) -> str:
    return speaker_in(job.recording.name, job.options.speakers) or folder_of(job.recording)
