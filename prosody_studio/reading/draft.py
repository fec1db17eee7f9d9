"""Draft word and phone tiers for a recording that has only audio and a transcript."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import NamedTuple

from prosody_studio.annotation.tiers import Interval, TextGrid, Tier, gapless_tier
from prosody_studio.errors import ProsodyError, Skipped
from prosody_studio.formats.audio import AudioFile
from prosody_studio.formats.files import stamp
from prosody_studio.language.alignment import LONGEST_SECONDS, align
from prosody_studio.language.profiles import UNDETERMINED, profile, profiles
from prosody_studio.runtime import cache


class Draft(NamedTuple):
    tiers: Sequence[Tier] = ()
    missed: int = 0
    """How many utterances could not be aligned."""


def draft_alignment(
    passages: Sequence[Interval], sound: AudioFile | None, language: str, grid: TextGrid
) -> Draft:
    if sound is None:
        raise Skipped("there is no audio to align the transcript with")
    if not profile(language).voice:
        voiced = ", ".join(code for code, known in profiles().items() if known.voice)
        spoken = "undetermined" if language == UNDETERMINED else repr(language)
        raise Skipped(
            f"the language is {spoken}, and a draft needs one of {voiced}; "
            "set it with --language, or use a forced aligner"
        )
    short = [passage for passage in passages if passage.duration <= LONGEST_SECONDS]
    if not short:
        raise Skipped(
            f"over {LONGEST_SECONDS} s of speech cannot be aligned at once; "
            "cut the transcript into a tier of utterances, or use a forced aligner"
        )
    found = [_aligned(sound, passage, language) for passage in short]
    if not any(found):
        raise Skipped("Praat's aligner could not match the transcript to the sound")
    missed = len(passages) - sum(map(bool, found))
    drafts = [
        gapless_tier(
            name,
            grid.start,
            grid.end,
            (Interval(*entry) for both in found if both for entry in both[index]),
        )
        for index, name in enumerate(("words", "phones"))
    ]
    return Draft(drafts, missed)


def _aligned(sound: AudioFile, passage: Interval, language: str) -> Sequence[Sequence[Interval]]:
    def compute() -> cache.Arrays:
        audio = sound.read(passage.start, passage.end)
        try:
            tiers = (
                align(audio, passage.label, language)
                if audio.duration > 0.2 and audio.samples.any()
                else ()
            )
        except ProsodyError:
            tiers = ()
        return {"json": json.dumps(tiers if tiers and tiers[0] else ())}

    return list(
        json.loads(
            str(
                cache.cached("alignment", (sound, stamp(sound.path), passage, language), compute)[
                    "json"
                ]
            )
        )
    )
