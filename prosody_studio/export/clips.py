"""Stretches of a recording as a WAV and a TextGrid of their own."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from prosody_studio.annotation.tiers import Interval, TextGrid, Tier, gapless_tier
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.errors import file_error
from prosody_studio.export.safety import RecordedFolder
from prosody_studio.formats.audio import AudioFile, write_wav
from prosody_studio.formats.output_record import tidy_record
from prosody_studio.formats.textgrid import write_textgrid
from prosody_studio.reading.batches import Failure, over_corpus
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.runtime.workers import Progress

MARGIN = 0.1


def clipped(grid: TextGrid, start: float, end: float) -> TextGrid:
    """Its times count from `start`."""
    length, tiers = round(end - start, 9), []
    for tier in grid.tiers:
        near = (tier.entries[i] for i in tier.indices(start, end))
        moved = [
            Interval(round(max(a, start) - start, 9), round(min(b, end) - start, 9), label)
            for a, b, label in near
        ]
        tiers.append(
            Tier(tier.name, 0, length, tuple(moved), True)
            if tier.points
            else gapless_tier(tier.name, 0, length, moved)
        )
    return TextGrid(0, length, tuple(tiers))


def write_clip(
    grid: TextGrid,
    sound: AudioFile | None,
    span: tuple[float, float],
    folder: RecordedFolder,
    stem: str,
) -> list[str]:
    """Returns what the user must be told. With no sound or no tier, only the other is written."""
    start, end, writers = (
        max(span[0], grid.start),
        min(span[1], grid.end),
        dict[str, Callable[[Path], None]](),
    )
    if sound is not None and len((audio := sound.read(start, end)).samples):
        start, end, writers[".wav"] = audio.start, audio.end, partial(write_wav, audio)
    if grid.tiers:
        writers[".TextGrid"] = partial(write_textgrid, clipped(grid, start, end))
    how = {"start": start, "end": end}
    return [
        said
        for suffix, write in writers.items()
        for said in folder.write(stem + suffix, write, how)
    ]


def clip_name(recording: RecordingFiles, start: float, speaker: str = "") -> str:
    """With its start in milliseconds."""
    return "_".join(
        filter(None, [recording.name, re.sub(r"\W+", "", speaker), f"{1000 * start:07.0f}"])
    )


def write_clips(
    spans: Mapping[RecordingFiles, Sequence[tuple[Interval, str]]],
    folder: Path,
    jobs: Sequence[Job],
) -> Iterator[Progress | Failure | list[str]]:
    """Each span comes with its speaker. A last tier, `hit`, shows it between its margins."""
    target = RecordedFolder(folder)

    def write(job: Job) -> list[str]:
        recording, remarks = LoadedRecording(job), []
        grid = recording.grid
        for span, speaker in spans[job.recording]:
            marks = Tier("hit", span.start, span.end, (span,), span.start == span.end)
            margin, sound = (
                MARGIN * (1 + marks.points),
                recording.sounds.get(speaker, recording.sound),
            )
            name = clip_name(job.recording, span.start, speaker * bool(recording.turns.entries))
            remarks += write_clip(
                replace(grid, tiers=(*grid.tiers, marks)),
                sound,
                (span.start - margin, span.end + margin),
                target,
                name,
            )
        return remarks

    yield from over_corpus("Writing clips", [job for job in jobs if job.recording in spans], write)
    tidy_record(folder)


def check_clip_folder(folder: Path, recordings: Iterable[RecordingFiles]) -> None:
    """Inside the corpus, clips would count as recordings, and every hit would be found twice."""
    for root in {own.opened.root for own in recordings if own.opened.path == own.opened.root}:
        if folder.resolve().is_relative_to(root.resolve()):
            raise file_error(
                folder,
                "is inside the corpus, where clips would pass for recordings; choose another folder",
            )
