"""A stretch of speech as the event models see it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from prosody_studio.annotation.event_labels import PROMINENCE, UNKNOWN
from prosody_studio.annotation.speech import Speech, Syntax
from prosody_studio.annotation.tracks import Bools, Ints, Track
from prosody_studio.language.contexts import contexts
from prosody_studio.language.evidence import evidence
from prosody_studio.learning.columns import Features, rows_of, stacked


@dataclass(frozen=True, eq=False)
class Sample:
    """A row for each syllable."""

    features: Features
    events: Ints
    """What people annotated; `UNKNOWN` where nobody has."""
    ends_turn: Bools
    possible: Bools
    """By event. Only in French may a break come before a word's last syllable, which is then a schwa."""

    @classmethod
    def of(
        cls, speech: Speech, syntax: Syntax, f0: Track | None, intensity: Track | None
    ) -> Sample:
        return cls.described(speech, contexts(speech, syntax) | evidence(speech, f0, intensity))

    @classmethod
    def described(cls, speech: Speech, features: Features) -> Sample:
        possible = np.ones((len(speech.syllables), 4), dtype=bool)
        if speech.origin == "words":
            possible[:, PROMINENCE] = False
        if speech.origin in ("words", "sound") or (speech.language != "fr" and speech.has_words):
            possible[~speech.ends_word, PROMINENCE + 1 :] = False
        ends_turn = np.diff(speech.turn_of, append=-1) != 0
        return cls(features, np.full(len(possible), UNKNOWN), ends_turn, possible)

    def __len__(self) -> int:
        return len(self.events)

    @property
    def known(self) -> Bools:
        return np.asarray(self.events != UNKNOWN)

    def part(self, rows: slice) -> Sample:
        ends_turn = self.ends_turn[rows].copy()
        ends_turn[-1] = True
        return Sample(
            rows_of(self.features, rows), self.events[rows], ends_turn, self.possible[rows]
        )


def together(samples: Sequence[Sample]) -> Sample:
    return Sample(
        stacked([sample.features for sample in samples]),
        np.concatenate([sample.events for sample in samples]),
        np.concatenate([sample.ends_turn for sample in samples]),
        np.concatenate([sample.possible for sample in samples]),
    )
