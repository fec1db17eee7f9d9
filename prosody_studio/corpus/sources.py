"""A recording's source tiers, from whichever files hold them."""

import statistics
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from prosody_studio.annotation.tiers import Interval, TextGrid, gapless_tier
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.errors import ProsodyError, file_error
from prosody_studio.formats.audio import open_audio
from prosody_studio.formats.eaf_reading import read_eaf
from prosody_studio.formats.folders import cache_folder
from prosody_studio.formats.text import read_text
from prosody_studio.formats.textgrid import TextGridFile, read_textgrid
from prosody_studio.formats.timed_labels import timed_labels
from prosody_studio.language.conventions import is_pause
from prosody_studio.language.phone_sets import bare

_ALSO = ("aligned", "syllables")
_TIMED = {"timed words": "words", "timed phones": "phones", "transcript": ""}


def read_grid(path: Path, legacy_encoding: str | None = None) -> TextGridFile:
    return read_eaf(path) if is_elan(path) else read_textgrid(path, legacy_encoding)


def is_elan(path: Path) -> bool:
    return path.suffix.lower() == ".eaf"


def read_source(recording: RecordingFiles, legacy_encoding: str | None = None) -> TextGrid:
    return read_source_file(recording, legacy_encoding).grid


def read_source_file(recording: RecordingFiles, encoding: str | None = None) -> TextGridFile:
    """Its TextGrid or ELAN file, with the tiers of an aligner's; else any timed labels; else no tier."""
    path, audio = recording.path("textgrid"), recording.path("audio")
    if path is None:
        return _from_labels(recording, encoding)
    if is_elan(path):
        duration = 0.0
        with suppress(ProsodyError):  # The analyses report what is wrong with the audio.
            duration = open_audio(audio, cache_folder()).duration if audio else 0
        return read_eaf(path, audio, duration)
    file = read_textgrid(path, encoding)
    for other in filter(None, map(recording.path, _ALSO)):
        tiers = read_textgrid(other, encoding).grid.tiers
        more = tuple(tier for tier in tiers if file.grid.find(tier.name) is None)
        file = replace(file, grid=replace(file.grid, tiers=file.grid.tiers + more))
    return file


def _from_labels(recording: RecordingFiles, encoding: str | None) -> TextGridFile:
    sound = open_audio(recording.main_path, cache_folder())
    if not sound.duration:
        raise file_error(recording.main_path, "the audio holds no samples")
    found: dict[str, list[Interval]] = {}
    for kind, name in _TIMED.items():
        if path := recording.path(kind):
            spans = None
            try:
                spans = timed_labels(read_text(path, encoding).content, sound.rate, sound.duration)
            except ProsodyError:
                if name:  # A transcript is reported by the analyses that read it.
                    raise
            if spans is None and name:
                raise file_error(path, "expected a start, an end and a label on each line")
            if spans and (name or len(spans) > 1):
                found.setdefault(name or _role(spans), spans)
    end = max([sound.duration, *(spans[-1].end for spans in found.values())])
    tiers = tuple(gapless_tier(name, 0, end, spans) for name, spans in found.items())
    return TextGridFile(TextGrid(0, end, tiers), "timed labels" if tiers else "no TextGrid")


def read_transcript(path: Path, encoding: str | None) -> str:
    """Without any times. Timed phones are no transcript."""
    text = read_text(path, encoding).content
    spans = timed_labels(text)
    if spans is None or (len(spans) == 1 and spans[0].start and spans[0].end < 0.3):
        return text
    is_phones = len(spans) > 1 and _role(spans) == "phones"
    return "" if is_phones else " ".join(span.label for span in spans if not is_pause(span.label))


def _role(spans: list[Interval]) -> str:
    said = [span for span in spans if not is_pause(span.label)] or spans
    if statistics.mean(len(span.label.split()) for span in said) > 1.5:
        return "utterances"
    is_short = statistics.mean(len(bare(span.label)) for span in said) < 2.7
    return "phones" if is_short and statistics.median(s.duration for s in said) < 0.16 else "words"
