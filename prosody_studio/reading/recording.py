"""One recording as the analyses see it. Each part is read or measured when first asked for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import TypeVar, cast

from prosody_studio.annotation.speech import Speech, Syntax
from prosody_studio.annotation.tiers import Interval, TextGrid, Tier
from prosody_studio.annotation.tracks import Samples, Track
from prosody_studio.corpus.corpus import read_source
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.edits import Edit
from prosody_studio.corpus.merging import merged_document
from prosody_studio.corpus.restating import needs_upgrade, upgrade
from prosody_studio.corpus.roles import TierSet, find_roles
from prosody_studio.corpus.verdicts import Units
from prosody_studio.errors import ProsodyError, Skipped, file_error
from prosody_studio.formats.audio import AudioFile, open_audio
from prosody_studio.formats.folders import cache_folder
from prosody_studio.formats.text import read_text
from prosody_studio.formats.textgrid import TextGridFile, read_textgrid
from prosody_studio.language.lexicon import pieces
from prosody_studio.language.segmentation import spoken
from prosody_studio.reading.draft import Draft, draft_alignment
from prosody_studio.reading.job import Job
from prosody_studio.reading.measures import Pitch, measure_intensity, measure_pitch
from prosody_studio.reading.neighbours import folder_language
from prosody_studio.reading.speech import find_language, parse, read_speech, role_tiers
from prosody_studio.reading.turns import speaker_turns

Value = TypeVar("Value")


class LoadedRecording:
    """The first five members after `__init__` are the public `RecordingFiles` protocol."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.files = job.recording
        self.options = job.options
        self._computed: dict[object, object] = {}
        self.remarks: list[str] = []
        """What the user should know of how the files were read."""
        self.models_used: dict[Path, None] = {}

    @property
    def name(self) -> str:
        return self.files.name

    @property
    def grid(self) -> TextGrid:
        return self.document.grid()

    @property
    def f0(self) -> Track:
        """A copy: what a plugin does to it must not reach the other analyses."""
        frames = self.pitch.frames if self.pitch else Track()
        return Track(frames.times.copy(), frames.values.copy())

    def tier(self, role: str) -> Tier | None:
        entries = sorted(
            Interval(*unit[:3]) for speech in self.speeches for unit in speech.units(role)
        )
        return (
            Tier(role, self.document.source.start, self.document.source.end, tuple(entries))
            if entries
            else None
        )

    def samples(self, start: float, end: float) -> tuple[Samples, int]:
        if self.sound is None:
            raise Skipped("there is no audio")
        return self.sound.read(start, end).samples, self.sound.rate

    def once(self, compute: Callable[[LoadedRecording], Value]) -> Value:
        """What several analyses need is computed by the first that asks."""
        if compute not in self._computed:
            self._computed[compute] = compute(self)
        return cast(Value, self._computed[compute])

    @cached_property
    def source(self) -> TextGridFile:
        if path := self.files.path("textgrid"):
            return read_textgrid(path, self.options.encoding)
        return TextGridFile(read_source(self.files), "no TextGrid")

    @cached_property
    def edited(self) -> Document:
        """The corrected tiers, from which the speech is read."""
        return merged_document(self.source.grid, self.job.corrections)

    @cached_property
    def units(self) -> dict[str, Units]:
        """What verdicts can sit on, by the name of their tier."""
        return {f"{s.prefix}events": Units.of(s, self.source.grid) for s in self.speeches}

    @cached_property
    def upgrade(self) -> Edit:
        """What makes verdicts of the event labels in a store of format 1."""
        if not needs_upgrade(self.edited.corrections):
            return Edit("")
        return upgrade(self.edited.on(self.units), self.job.corrections)

    @cached_property
    def document(self) -> Document:
        """With the verdicts on their units. Without any, the speech need not be read for it."""
        if self.edited.corrections.verdicts or self.upgrade:
            return self.edited.on(self.units).apply(self.upgrade)
        return self.edited

    @cached_property
    def tier_sets(self) -> list[TierSet]:
        tiers = self.edited.tiers
        try:
            return find_roles(tiers, self.options.tiers)
        except ProsodyError as error:
            raise file_error(self.files.main_path, str(error)) from error

    @cached_property
    def turns(self) -> Tier:
        """Who speaks when. It is empty where there is one speaker."""
        return speaker_turns(self.edited, self.tier_sets)

    @cached_property
    def sound(self) -> AudioFile | None:
        path = self.files.path("audio")
        channel = self.edited.corrections.settings.get("channel")
        return open_audio(path, cache_folder(), channel) if path else None

    @cached_property
    def pitch(self) -> Pitch | None:
        return measure_pitch(self.job, self.edited, self.sound, self.turns)

    @cached_property
    def intensity(self) -> Track | None:
        return measure_intensity(self.files, self.sound)

    @cached_property
    def language(self) -> str:
        tiers = role_tiers(self.edited, self.tier_sets[0])
        return self.options.language or find_language(
            tiers,
            partial(self.transcript, tiers),
            partial(folder_language, self.files.main_path.parent),
        )

    def transcript(self, tiers: Mapping[str, Tier]) -> str:
        if path := self.files.path("transcript"):
            return read_text(path, self.options.encoding).content
        return " ".join(entry.label for entry in spoken(tiers.get("transcript")))

    @cached_property
    def draft(self) -> Draft:
        """Empty where the recording has aligned tiers, or no transcript."""
        if any({"words", "syllables", "phones"} & tiers.keys.keys() for tiers in self.tier_sets):
            return Draft()
        grid, tiers = self.edited.source, role_tiers(self.edited, self.tier_sets[0])
        whole = Interval(grid.start, grid.end, self.transcript(tiers))
        passages = [p for p in spoken(tiers.get("transcript")) or [whole] if pieces(p.label)]
        return draft_alignment(passages, self.sound, self.language, grid) if passages else Draft()

    @cached_property
    def speeches(self) -> list[Speech]:
        """One for each set of tiers that holds any speech."""
        try:
            drafts = {tier.name: tier for tier in self.draft.tiers}
        except Skipped:
            drafts = {}
        found = []
        for own in self.tier_sets:
            tiers = role_tiers(self.edited, own) | drafts
            transcript = partial(self.transcript, tiers)
            found.append(read_speech(tiers, transcript, self.language, self.turns, own.prefix))
        return [speech for speech in found if speech.syllables]

    @cached_property
    def parsed(self) -> list[tuple[Speech, Syntax]]:
        if not self.speeches:
            raise Skipped("there is no tier of words, syllables or phones")
        return [parse(speech, self.job, self.remarks) for speech in self.speeches]
