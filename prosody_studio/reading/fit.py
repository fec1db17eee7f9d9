"""Whether tiers fit their sound: speech in the tiers should be where the sound is loud."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from prosody_studio.annotation.speech import Manner, Sound
from prosody_studio.annotation.tiers import Interval, Tier, joined
from prosody_studio.annotation.tracks import Bools, Floats
from prosody_studio.formats.audio import AudioFile

_STEP = 0.02
_HEARD_SECONDS = 90
_SHORTEST = 1.5
_FURTHEST = 3.0
_LEAST_OFFSET = 0.14
_LEAST_GAIN = 0.2
"""In correlation, for an offset to be believed."""


def why_misfit(spans: Sequence[Interval], sound: AudioFile) -> str:
    """Nothing, if they fit."""
    if offset := Loudness.of(sound, spans).offset(spans):
        side = "late" if offset > 0 else "early"
        return f"the tiers seem to be {abs(offset):.1f} s {side} for the audio"
    beyond = sum(span.middle > sound.duration for span in spans)
    if beyond > 0.1 * len(spans):
        return f"{beyond} of its {len(spans)} words or syllables lie after the end of the audio"
    return ""


class Loudness(NamedTuple):
    """The level in bels, against the loudest speech, from just before the first span on."""

    times: Floats
    level: Floats
    low: Floats
    """The same without the lift of the high frequencies: vowels stand out in it."""

    @classmethod
    def of(cls, sound: AudioFile, spans: Sequence[Interval]) -> Loudness:
        start = max(min(spans, default=Interval(0, 0)).start - _FURTHEST, 0)
        audio, size = sound.read(start, start + _HEARD_SECONDS), round(_STEP * sound.rate)
        frames = audio.samples[: len(audio.samples) // size * size].reshape(-1, size)
        if len(frames) * _STEP < _SHORTEST:
            return cls(*np.empty((3, 0)))
        power = frames.var(axis=1) + 1e-12
        level = np.log10(np.diff(frames).var(axis=1) + power / 10)
        times = audio.start + (np.arange(len(frames)) + 0.5) * size / audio.rate
        return cls(
            times, level - np.percentile(level, 95), np.log10(power / np.percentile(power, 95))
        )

    def offset(self, spans: Sequence[Interval]) -> float:
        if not len(self.times):
            return 0
        level, reach = (
            self.level.clip(-3.5, -1),
            min(round(_FURTHEST / _STEP), len(self.times) // 3),
        )
        times = self.times[0] + np.arange(-reach, len(level) + reach) * (
            self.times[1] - self.times[0]
        )
        marks = sliding_window_view(self._inside(joined(spans), times).astype(float), len(level))
        spread = marks.std(axis=1) * level.std()
        if spread[reach] < 1e-6 or not 0.03 < marks[reach].mean() < 0.93:
            return 0  # With hardly a pause in the tiers, there is nothing to go by.
        fit = marks @ (level - level.mean()) / len(level) / np.maximum(spread, 1e-6)
        offset = (int(fit.argmax()) - reach) * _STEP
        is_sure = fit.max() > 0.65 and fit.max() - fit[reach] > _LEAST_GAIN
        return offset if is_sure and abs(offset) >= _LEAST_OFFSET else 0

    def misses_vowels(self, phones: Sequence[Interval], sounds: Sequence[Sound]) -> bool:
        """In the right sound, vowels are louder than stops and fricatives."""
        pairs = list(zip(phones, sounds, strict=True))
        vowels = self.low[self._inside([p for p, sound in pairs if sound.syllabic], self.times)]
        weak = self.low[
            self._inside([p for p, sound in pairs if sound.manner < Manner.NASAL], self.times)
        ]
        if min(len(vowels), len(weak)) < 25 or np.ptp(self.low) < 2:
            return False
        return bool(np.sort(weak).searchsorted(vowels).mean() / len(weak) < 0.6)

    def holding_pauses(self, spans: Sequence[Interval]) -> list[Interval]:
        """The spans with over 0.3 s of silence on end, where the tier hardly marks any."""
        count, tier = round(0.32 / _STEP), Tier("", 0, 0, tuple(spans))
        if len(self.times) < count or not spans:
            return []
        starts = self.times[: 1 - count][sliding_window_view(self.level, count).max(axis=1) < -3]
        held = [
            span for time in starts.tolist() if (span := tier.at(time)) and span.end >= time + 0.3
        ]
        return sorted(set(held)) if len(held) > 0.6 * len(starts) else []

    def _inside(self, spans: Sequence[Interval], times: Floats) -> Bools:
        return Tier("", 0, 0, tuple(spans)).covers(times)
