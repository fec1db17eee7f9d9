"""F0 that holds up outside the studio.

One network judges each candidate by its own frame, and a second by what the first said around it. The
smoothest likely path through the candidates is the F0. `scripts/train_pitch_model.py` trains both.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Audio, Floats, Ints, Track, runs
from prosody_studio.learning.network import Network, bundled_network
from prosody_studio.pitch.periodicity import Candidates, find_candidates, later, nearby_mean
from prosody_studio.pitch.tracking import STEP, PitchRange, Readable

_BLOCK_SECONDS = 16
_MARGIN_SECONDS = 2
_JUMP_COST = 8.0
"""In log odds for an octave, between two voiced frames."""
_SHORTEST_RUN = 2


class Tracked(NamedTuple):
    f0: Track
    confidence: Floats
    """For each frame, the probability that it is right: voiced at this F0, or unvoiced."""


def track_robustly(
    sound: Readable, limits: PitchRange | None = None, networks: Sequence[Network] = ()
) -> Tracked:
    networks = networks or [bundled_network("pitch1"), bundled_network("pitch2")]
    parts: list[Floats] = [np.empty((2, 0))]
    size = round(_BLOCK_SECONDS / STEP)
    for start in range(0, math.ceil(sound.duration), _BLOCK_SECONDS):
        audio = sound.read(start - _MARGIN_SECONDS, start + _BLOCK_SECONDS + _MARGIN_SECONDS)
        first = round((start - audio.start) / STEP)
        parts.append(np.array(_track(audio, limits, networks))[:, first : first + size])
    f0_hz, confidence = np.hstack(parts)
    return Tracked(Track(((np.arange(len(f0_hz)) + 0.5) * STEP).round(4), f0_hz), confidence)


def _track(
    audio: Audio, limits: PitchRange | None, networks: Sequence[Network]
) -> tuple[Floats, Floats]:
    if audio.duration < 0.05 or not np.ptp(audio.samples):
        count = int(audio.duration / STEP + 1e-6)
        return np.full(count, np.nan), np.ones(count)
    found = find_candidates(audio, limits.floor_hz if limits else 0)
    odds = judged(networks[1], in_context(found, judged(networks[0], found.features)))
    chances, octaves = 1 / (1 + np.exp(-odds)), np.log2(found.f0_hz)
    # Candidates that are all but the same F0 do not add up.
    alike = np.abs(octaves[:, :, None] - octaves[:, None, :]) < 0.14
    voicing = (chances / alike.sum(axis=2)).sum(axis=1).clip(chances.max(axis=1), 1)
    voiced = (later(voicing, -1) + 2 * voicing + later(voicing, 1)) / 4 > 0.5
    f0_hz, confidence = np.full(len(odds), np.nan), 1 - voicing
    for first, last in runs(voiced):
        if last - first >= _SHORTEST_RUN:
            run = np.arange(first, last)
            path = _best_path(np.log(chances[run]), octaves[run])
            f0_hz[run], confidence[run] = found.f0_hz[run, path], chances[run, path]
    if limits:  # As in Praat, what is over the ceiling is heard as its first subharmonic under it.
        f0_hz /= np.ceil(f0_hz / limits.ceiling_hz)
        f0_hz[f0_hz < limits.floor_hz] = np.nan
    return f0_hz, confidence


def judged(network: Network, features: Floats) -> Floats:
    """The log odds that each candidate is the F0."""
    return (
        network(features.reshape(-1, features.shape[2])).reshape(features.shape[:2]).clip(-12, 12)
    )


def in_context(found: Candidates, odds: Floats) -> Floats:
    """The candidates' features, with what the first network said of their surroundings."""
    chances, octaves, scaled = 1 / (1 + np.exp(-odds)), np.log2(found.f0_hz), odds.clip(-6, 6) / 4
    best, level = odds.argmax(axis=1)[:, None], found.level[:, None]
    top, its = (np.take_along_axis(each, best, axis=1) for each in (scaled, octaves))
    sure = chances.max(axis=1, keepdims=True) ** 3
    columns = [scaled, top]
    for frames in (-12, -7, -4, -2, -1, 1, 2, 4, 7, 12):
        apart = np.abs(octaves - later(its, frames)).clip(max=1)
        columns += [later(top, frames), apart * later(sure, frames)]
    for reach in (8, 30, 150):
        away = (octaves - nearby_mean(its, sure, reach)).clip(-2, 2)
        columns += [away, np.abs(away), (level - nearby_mean(level, sure, reach)).clip(-4, 2) / 2]
        columns.append(nearby_mean(sure, np.ones_like(sure), reach))
    context = np.array(np.broadcast_arrays(*columns), np.float32).transpose(1, 2, 0)
    return np.concatenate([found.features, context], axis=2)


def _best_path(scores: Floats, octaves: Floats) -> Ints:
    simple = scores.argmax(axis=1)
    if np.abs(np.diff(octaves[np.arange(len(simple)), simple])).max() < 0.12:
        return np.asarray(simple)
    costs = _JUMP_COST * (np.abs(octaves[1:, :, None] - octaves[:-1, None, :]) - 0.05).clip(0, 0.6)
    total, back = scores[0], []
    for cost, own in zip(costs, scores[1:], strict=True):
        reached = total - cost
        back.append(reached.argmax(axis=1))
        total = reached.max(axis=1) + own
    path = [total.argmax()]
    for pointers in reversed(back):
        path.append(pointers[path[-1]])
    return np.array(path[::-1])
