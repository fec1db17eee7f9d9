"""Whether tiers fit their sound: speech in the tiers should be where the sound is loud."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from prosody_studio.annotation.tiers import Interval, Tier, joined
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
    if offset := _offset(spans, sound):
        side = "late" if offset > 0 else "early"
        return f"the tiers seem to be {abs(offset):.1f} s {side} for the audio"
    beyond = sum(span.middle > sound.duration for span in spans)
    if beyond > 0.1 * len(spans):
        return f"{beyond} of its {len(spans)} words or syllables lie after the end of the audio"
    return ""


def _offset(spans: Sequence[Interval], sound: AudioFile) -> float:
    audio = sound.read(start := max(min(spans).start - _FURTHEST, 0), start + _HEARD_SECONDS)
    size = round(_STEP * audio.rate)
    frames = audio.samples[: len(audio.samples) // size * size].reshape(-1, size)
    if len(frames) * _STEP < _SHORTEST:
        return 0
    level = np.log10(np.diff(frames).var(axis=1) + frames.var(axis=1) / 10 + 1e-12)
    level = level.clip(np.percentile(level, 95) - 3.5, np.percentile(level, 95) - 1)
    speech = Tier("", 0, 0, tuple(joined(spans)))
    reach = round(min(_FURTHEST, audio.duration / 3) / _STEP)
    times = audio.start + (np.arange(-reach, len(frames) + reach) + 0.5) * size / audio.rate
    marks = sliding_window_view(speech.covers(times).astype(float), len(frames))
    spread = marks.std(axis=1) * level.std()
    if spread[reach] < 1e-6 or not 0.03 < marks[reach].mean() < 0.93:
        return 0  # With hardly a pause in the tiers, there is nothing to go by.
    fit = marks @ (level - level.mean()) / len(level) / np.maximum(spread, 1e-6)
    offset = (int(fit.argmax()) - reach) * _STEP
    is_sure = fit.max() > 0.65 and fit.max() - fit[reach] > _LEAST_GAIN
    return offset if is_sure and abs(offset) >= _LEAST_OFFSET else 0
