"""Which channel of a recording each speaker is on."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from prosody_studio.annotation.tiers import Interval, Tier, joined
from prosody_studio.annotation.tracks import Floats
from prosody_studio.formats.audio import AudioFile

_STEP = 0.05
_STRETCHES, _SECONDS = 30, 10
"""How much of a long recording is listened to."""
_APART = 0.3
"""In bels: how much louder a channel must be while its speaker talks."""


def speakers_sounds(
    sound: AudioFile, spans: Mapping[str, Sequence[Interval]]
) -> dict[str, AudioFile]:
    """All get the same sound, unless each is plainly loudest on a channel of their own."""
    shared = dict.fromkeys(spans, sound)
    if sound.channel is not None or not 1 < len(spans) <= sound.channels:
        return shared
    times, levels = _levels(sound)
    talks = np.array([Tier("", 0, 0, tuple(joined(own))).covers(times) for own in spans.values()])
    if not talks.any(axis=1).all():
        return shared
    # How much each speaker's talking adds to each channel, whatever the others do meanwhile.
    rises = np.linalg.lstsq(np.vstack([talks, np.ones(len(times))]).T, levels.T)[0][:-1]
    best, ranked = rises.argmax(axis=1).tolist(), np.sort(rises, axis=1)
    margins = ranked[:, -1] - ranked[:, -2]
    if len(set(best)) < len(best) or margins.mean() < _APART:
        return shared
    return {speaker: replace(sound, channel=own) for speaker, own in zip(spans, best, strict=True)}


def have_other_speech(sound: AudioFile) -> bool:
    """Whether channels that are mixed each have sound that the others lack."""
    if sound.channel is not None or sound.channels < 2 or sound.duration < 1:
        return False
    levels = _levels(sound)[1]
    levels -= np.percentile(levels, 95, axis=1, keepdims=True)
    others = np.sort(levels, axis=0)[-2]
    alone = ((levels > -1) & (levels > others + 1.2)).mean(axis=1)
    return bool((alone > 0.03).sum() > 1)


def _levels(sound: AudioFile) -> tuple[Floats, Floats]:
    """Times, and each channel's level at them."""
    size, times, levels = round(_STEP * sound.rate), [], []
    for start in np.arange(0, sound.duration, max(_SECONDS, sound.duration / _STRETCHES)).tolist():
        parts = [
            replace(sound, channel=c).read(start, start + _SECONDS) for c in range(sound.channels)
        ]
        count = len(parts[0].samples) // size
        frames = np.array([part.samples[: count * size] for part in parts]).reshape(
            len(parts), count, size
        )
        times.append(start + (np.arange(count) + 0.5) * size / sound.rate)
        levels.append(np.log10(frames.var(axis=2) + 1e-9))
    return np.concatenate(times), np.hstack(levels)
