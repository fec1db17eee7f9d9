"""The skeletons of a corpus end to end, with each speaker's register and span."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.speech import Speech
from prosody_studio.annotation.tracks import Floats, Ints, semitones
from prosody_studio.learning.fit import known_mean
from prosody_studio.learning.voices import Stretch, same_voices
from prosody_studio.sfc.scopes import Scope
from prosody_studio.sfc.skeleton import Rhythm, Skeleton

_SPAN_PRIOR = 30
"""A speaker's span is drawn towards the usual one as by this many F0 values."""


class Example(NamedTuple):
    skeleton: Skeleton
    scopes: list[Scope]
    speaker: str
    """Whoever speaks where the tiers do not say."""
    place: str = ""
    """Tells apart speakers of one name."""


def speaker_name(default: str, speech: Speech, row: int) -> str:
    return "/".join(filter(None, [default, speech.words[speech.word_of[row]].speaker]))


def centred(f0: Floats, utterance_of: Ints) -> Floats:
    """From each utterance's own mean."""
    sums, counts = (
        np.bincount(utterance_of, np.nansum(part, axis=1)) for part in (f0, np.isfinite(f0))
    )
    return np.asarray(f0 - (sums / np.maximum(counts, 1))[utterance_of, None])


def span_of(squares: Floats, counts: Floats, usual: float) -> Floats:
    """How much wider than `usual` F0 moves, from sums of its squares about the utterances' means."""
    if usual <= 0:
        return np.ones_like(squares)
    return np.asarray(
        np.sqrt((squares / usual**2 + _SPAN_PRIOR) / (counts + _SPAN_PRIOR)).clip(0.5, 2)
    )


def widening(spans: Floats) -> Floats:
    """Factors for skeleton values: a span bears on F0 alone."""
    return np.column_stack([spans, spans, spans, np.ones(len(spans))])


class Pool:
    def __init__(self, examples: Sequence[Example]) -> None:
        self.skeletons = [example.skeleton for example in examples]
        self.offsets = np.cumsum([0, *(len(s.f0_hz) for s in self.skeletons)]).tolist()
        self.size = self.offsets[-1]
        self.scopes = [
            Scope(function, start + offset, anchor + offset, end + offset)
            for example, offset in zip(examples, self.offsets, strict=False)
            for function, start, anchor, end in example.scopes
        ]
        sizes = [len(rows) for skeleton in self.skeletons for rows in skeleton.utterances]
        self.utterances = len(sizes)
        self.utterance_of: Ints = np.repeat(np.arange(len(sizes)), sizes)
        stretches, members = [], []
        for (skeleton, _, speaker, place), offset in zip(examples, self.offsets, strict=False):
            for rows in skeleton.speech.speakers:
                name = speaker_name(speaker, skeleton.speech, rows[0])
                stretches.append(
                    Stretch(f"{place}/{name}", known_mean(semitones(skeleton.f0_hz[rows])))
                )
                members.append((name, rows + offset))
        self.voices: Ints = np.zeros(self.size, dtype=np.intp)
        names = {}
        for (name, rows), voice in zip(members, same_voices(stretches).tolist(), strict=True):
            self.voices[rows], names[voice] = voice, name
        self.names = [names[voice] for voice in range(len(names))]
        """Of each voice. Those that were told apart by their F0 alone share one."""

    def values(self, rhythm: Rhythm) -> Floats:
        return np.vstack([rhythm.values(skeleton) for skeleton in self.skeletons])

    def means(self, values: Floats) -> Floats:
        """A row for each voice. One with nothing known gets the mean of all."""
        overall = (
            known_mean(values[:, :3], semitones(np.array(150.0)).item()),
            known_mean(values[:, 3], 0),
        )
        own = (values[self.voices == voice] for voice in range(len(self.names)))
        return np.array(
            [
                [known_mean(v[:, :3], overall[0])] * 3 + [known_mean(v[:, 3], overall[1])]
                for v in own
            ]
        )

    def movement(self, values: Floats) -> tuple[Floats, Floats]:
        """For each syllable, the sum of the squares of F0 about its utterance's mean, and their count."""
        moves = centred(values[:, :3], self.utterance_of)
        return np.nansum(moves**2, axis=1), np.isfinite(moves).sum(axis=1).astype(float)

    def of_voices(self, values: Floats) -> Floats:
        return np.bincount(self.voices, values).astype(float)
