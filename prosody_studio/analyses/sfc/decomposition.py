"""One speaker's skeleton, shared out among its functions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from prosody_studio.analyses.sfc.speakers import Register
from prosody_studio.annotation.tracks import Floats, Track, hertz
from prosody_studio.corpus.edits import TierKey
from prosody_studio.learning.fit import rms_and_r
from prosody_studio.sfc.flesh import Durations, flesh_durations, skeleton_track
from prosody_studio.sfc.model import SfcModel, summed
from prosody_studio.sfc.scopes import Scope
from prosody_studio.sfc.skeleton import Skeleton

SEGMENTS = "segments"
"""The level of microprosody, which has no tier."""


class Hypothesis(NamedTuple):
    """What if this scope had another function, or more or less of its own?"""

    level: str
    scope: Scope
    function: str
    gain: float = 1.0


class Mix(NamedTuple):
    """Which functions sound, and whether each contour is scaled to fit what was said."""

    muted: frozenset[str] = frozenset()
    gradience: bool = False
    hypotheses: tuple[Hypothesis, ...] = ()
    share: float = 1.0
    """How far the contours have gone from their own functions to the hypotheses."""

    def supposed(self, level: str, scope: Scope) -> Hypothesis:
        own = (each for each in self.hypotheses if each[:2] == (level, scope))
        return next(own, Hypothesis(level, scope, scope.function))

    def supposing(self, wanted: Hypothesis) -> Mix:
        others = tuple(each for each in self.hypotheses if each[:2] != wanted[:2])
        return self._replace(
            hypotheses=others + (wanted,) * (wanted[2:] != (wanted.scope.function, 1))
        )


PLAIN = Mix()
_KEPT_SUMS = 20


@dataclass(frozen=True, eq=False)
class Level:
    name: str
    """The name of its tier, without `-auto`."""
    own: TierKey | None
    """The user's tier, if the scopes are theirs and not derived."""
    scopes: list[Scope]
    contours: list[Floats]
    weighted: list[Floats]

    @cached_property
    def extent(self) -> Floats:
        """The first syllable of each scope, and the one after its last."""
        return np.array([(scope.start, scope.end) for scope in self.scopes]).reshape(-1, 2)

    def over(self, rows: range) -> list[int]:
        """Which scopes hold any of these syllables."""
        return np.flatnonzero(
            (self.extent[:, 1] > rows.start) & (self.extent[:, 0] < rows.stop)
        ).tolist()


@dataclass(frozen=True, eq=False)
class Decomposition:
    """Values are from the speaker's `means`: three F0 in semitones, and log lengthening."""

    skeleton: Skeleton
    model: SfcModel
    levels: list[Level]
    means: Floats
    observed: Floats
    widening: Floats
    """What the speaker's span multiplies the model's contours by."""
    registers: list[Register]
    follows_verdicts: bool

    @property
    def foreign(self) -> bool:
        """Whether the model is of another speaker."""
        return any(register.is_new for register in self.registers)

    @cached_property
    def _sums(self) -> dict[Mix, Floats]:
        return {}

    @cached_property
    def functions(self) -> list[str]:
        return list(
            dict.fromkeys(scope.function for level in self.levels for scope in level.scopes)
        )

    def predicted(self, mix: Mix = PLAIN) -> Floats:
        if mix not in self._sums:
            if len(self._sums) > _KEPT_SUMS:
                self._sums.clear()
            heard = list(self._heard(mix))
            self._sums[mix] = summed(
                [s for s, _ in heard], [c for _, c in heard], len(self.observed)
            )
        return self._sums[mix]

    def f0_hz(self, mix: Mix = PLAIN) -> Floats:
        return hertz((self.predicted(mix) + self.means)[:, :3])

    def lengthening(self, mix: Mix = PLAIN) -> Floats:
        return np.asarray(np.exp((self.predicted(mix) + self.means)[:, 3]))

    def melody(self, mix: Mix = PLAIN) -> Track:
        return skeleton_track(self.skeleton, self.f0_hz(mix))

    def durations(self, mix: Mix) -> Durations:
        return flesh_durations(
            self.skeleton, self.lengthening(mix), self.model.rhythm, self.model.saturation
        )

    def fit(self, rows: range) -> dict[str, float]:
        """Of F0 in a stretch of syllables, without gradience."""
        own = slice(rows.start, rows.stop)
        return rms_and_r(self.observed[own, :3], self.predicted()[own, :3])

    def utterance_at(self, time: float) -> range:
        row = int(self.skeleton.speech.ends.searchsorted(time))
        return next(
            (rows for rows in self.skeleton.utterances if row < rows.stop),
            self.skeleton.utterances[-1],
        )

    def words(self, start: int, end: int) -> str:
        """What is said in these syllables."""
        speech = self.skeleton.speech
        if end <= start:
            return ""
        words = speech.words[speech.word_of[start] : speech.word_of[end - 1] + 1]
        is_whole = speech.ends_word[end - 1] and (not start or speech.ends_word[start - 1])
        spelled = " ".join(word.text for word in words).strip()
        sounds = ".".join(syllable.label for syllable in speech.syllables[start:end])
        return spelled if is_whole and spelled else f"{spelled} [{sounds}]".strip()

    def scope_at(self, level: Level, time: float) -> Scope | None:
        """Of the scopes over this time, the one whose anchor is nearest."""
        row = int(self.skeleton.speech.ends.searchsorted(time))
        over = (level.scopes[index] for index in level.over(range(row, row + 1)))
        return min(over, key=lambda scope: abs(scope.anchor - row - 0.5), default=None)

    def contour(self, level: Level, index: int, mix: Mix) -> tuple[str, Floats]:
        """The function that a scope has in this mix, and its contour."""
        scope, own = (
            level.scopes[index],
            (level.weighted if mix.gradience else level.contours)[index],
        )
        if not mix.hypotheses:
            return scope.function, own
        function, gain = mix.supposed(level.name, scope)[2:]
        other = own
        if function != scope.function:
            other = (
                self.model.contour(function, *scope.sizes) * self.widening[scope.start : scope.end]
            )
        return function, own + mix.share * (gain * other - own)

    def _heard(self, mix: Mix) -> Iterator[tuple[Scope, Floats]]:
        for level in self.levels:
            for index, scope in enumerate(level.scopes):
                function, contour = self.contour(level, index, mix)
                if function not in mix.muted:
                    yield scope, contour
