"""What `check` says of a recording: what was found, how it was read, and what is odd."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from prosody_studio.annotation.oddities import oddities
from prosody_studio.corpus.conflicts import conflicts, describe
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.audio import is_cut_short
from prosody_studio.formats.conllu import read_conllu
from prosody_studio.formats.real_tier import Kind, read_real_tier
from prosody_studio.formats.text import read_text
from prosody_studio.language.alphabets import detect_alphabet
from prosody_studio.language.matching import match
from prosody_studio.language.segmentation import read_words, spoken
from prosody_studio.language.syntax import from_sentences
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.reading.speech import role_tiers

_LENGTH_TOLERANCE = 0.1
Lines = Iterator[tuple[str, str]]


class Checkup(NamedTuple):
    lines: list[tuple[str, str]]
    errors: list[str]


def check(job: Job) -> Checkup:
    recording, found = LoadedRecording(job), Checkup([], [])
    parts: tuple[Callable[[LoadedRecording], Lines], ...] = (
        _audio,
        _textgrid,
        _texts,
        _tracks,
        _roles,
    )
    for part in parts:
        try:
            found.lines.extend(part(recording))
        except ProsodyError as error:
            found.errors.extend({str(error)} - set(found.errors))
    return found


def _audio(recording: LoadedRecording) -> Lines:
    path, sound = recording.files.path("audio"), recording.sound
    if path is None or sound is None:
        return
    yield (
        "audio",
        f"{path.name}: {sound.duration:.3f} s, {sound.rate} Hz, channels: {sound.channels}",
    )
    if is_cut_short(path):
        yield "odd", "the audio is truncated: it holds less than its header says"
    if sound.duration < 0.1:
        yield "odd", "the audio is too short to measure F0"
    elif not any(
        sound.read(start, start + 60).samples.any()
        for start in range(0, int(sound.duration) + 1, 60)
    ):
        yield "odd", "the audio is silent"
    if abs(sound.duration - (end := recording.source.grid.end)) > _LENGTH_TOLERANCE:
        yield "odd", f"the audio lasts {sound.duration:.2f} s but the TextGrid ends at {end:.2f} s"


def _textgrid(recording: LoadedRecording) -> Lines:
    if (path := recording.files.path("textgrid")) is None:
        return
    source, grid = recording.source, recording.source.grid
    names = ", ".join(f"{tier.name!r} ({len(tier.entries)})" for tier in grid.tiers)
    yield (
        "TextGrid",
        f"{path.name}: {source.form}, {grid.start:g} to {grid.end:g} s; {names or 'no tier'}",
    )
    yield from (("odd", remark) for remark in (*source.remarks, *oddities(grid)))


def _texts(recording: LoadedRecording) -> Lines:
    encoding = recording.options.encoding
    for kind in ("transcript", "conllu"):
        if (path := recording.files.path(kind)) is None:
            continue
        text = read_text(path, encoding)
        tiers = (role_tiers(recording.document, own).get("words") for own in recording.tier_sets)
        words = sorted(word for tier in tiers for word in read_words(tier))
        matched: Sequence[Sequence[int]]
        if kind == "conllu":
            parse = from_sentences(words, read_conllu(path, encoding))
            count, matched = len(parse.tokens), parse.of_word
        else:
            count, matched = (
                len(text.content.split()),
                match([w.text for w in words], text.content.split()),
            )
        yield kind, f"{path.name}: {text.encoding}, {count} words"
        if text.guessed:
            yield "odd", f"the encoding of {path.name} was guessed; --encoding overrides it"
        if missing := sum(not found for found in matched):
            yield "odd", f"{missing} of {len(words)} aligned words are not in {path.name}"


def _tracks(recording: LoadedRecording) -> Lines:
    kinds: dict[str, Kind] = {"pitch": "PitchTier", "intensity": "IntensityTier"}
    for name, kind in kinds.items():
        path: Path | None = recording.files.path(name)
        if path is not None:
            unused = "; not used, since there is audio" * ("audio" in recording.files.paths)
            yield kind, f"{path.name}: {len(read_real_tier(path, kind))} points{unused}"


def _roles(recording: LoadedRecording) -> Lines:
    document = recording.document
    for tiers in recording.tier_sets:
        roles = ", ".join(f"{role} = {key.name!r}" for role, key in tiers.keys.items())
        yield "roles", tiers.prefix + (roles or "none recognised; see --tier")
        if phones := spoken(role_tiers(document, tiers).get("phones")):
            yield "alphabet", detect_alphabet(phone.label for phone in phones)
    yield "language", "undetermined" if recording.language == "und" else recording.language
    own = document.corrections
    if names := {key.name for key in own.changes} | {v.tier for v in own.verdicts.values()}:
        yield "corrected", ", ".join(sorted(names))
    yield from (("conflict", describe(conflict)) for conflict in conflicts(document))
