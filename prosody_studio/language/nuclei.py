"""Finding the nuclei of syllables in the sound, guided by how many the spelling suggests.

A network scores each 10 ms frame as inside a nucleus, and as at the middle of one. In each word, the
best set of middles is then found by dynamic programming. `scripts/train_nucleus_model.py` trains it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from prosody_studio.annotation.tiers import Interval
from prosody_studio.annotation.tracks import Audio, Floats, Track, runs
from prosody_studio.learning.network import Network, bundled_network

FRAME = 0.01
_WINDOW = 0.025
_BANDS = 20
_TOP_HZ = 5500
_CONTEXT = (-12, -8, -5, -2, 0, 2, 5, 8, 12)
_LEVEL_FRAMES = 150
"""On each side: the level is judged against the loudest frames this near."""
_NEAREST = 6
"""Frames between two nuclei."""
_DIP = 2.0
"""The most that a dip between two nuclei counts for."""
_SPREAD = 0.15
"""Of a vowel around its place in the spelling, as a share of the word."""
_COUNT_COST = 3.5
"""Of each syllable more, or fewer, than the spelling has."""


def band_levels(audio: Audio, warp: float = 1.0) -> Floats:
    """Log energy in mel bands, a row for each frame from the start. `warp` is for training."""
    length = round(_WINDOW * audio.rate)
    centres = ((np.arange(int(audio.duration / FRAME)) + 0.5) * FRAME * audio.rate).astype(int)
    frames = sliding_window_view(np.pad(audio.samples, (length // 2, length)), length)[centres]
    size = 1 << (length - 1).bit_length()
    spectra = np.abs(np.fft.rfft(frames * np.hanning(length).astype(np.float32), size)) ** 2
    return np.asarray(np.log10(spectra @ _filters(audio.rate, size, warp) / length**2 + 1e-14))


@cache
def _filters(rate: int, size: int, warp: float) -> Floats:
    def mel(hz: Any) -> Any:
        return np.log1p(hz / 700)

    edges, bins = np.linspace(mel(100), mel(_TOP_HZ), _BANDS + 2), np.fft.rfftfreq(size, 1 / rate)
    distance = np.abs(mel(bins * warp)[:, None] - edges[1:-1]) / (edges[1] - edges[0])
    return np.asarray(np.maximum(1 - distance, 0), np.float32)


def frame_features(levels: Floats) -> Floats:
    """Against the loudest speech nearby and the recording's own colour, with their context."""
    total = np.log10((10.0**levels).sum(axis=1))
    padded = np.pad(total, _LEVEL_FRAMES, mode="edge")
    loudest = np.sort(sliding_window_view(padded, 2 * _LEVEL_FRAMES + 1)[::10], axis=1)[:, -10]
    near = np.repeat(loudest, 10)[: len(total)]
    relative = np.maximum(levels - near[:, None], -5.5)
    loud = relative[total >= near - 1.5]
    rows = np.column_stack([relative - loud.mean(axis=0), np.maximum(total - near, -4) + 1])
    reach = max(_CONTEXT)
    wide = np.pad(rows.astype(np.float32), ((reach, reach), (0, 0)), mode="edge")
    return np.hstack([wide[reach + step : reach + step + len(rows)] for step in _CONTEXT])


def frame_scores(audio: Audio, network: Network | None = None) -> Floats:
    """For each frame, the log odds of being in a nucleus, and of being at its middle."""
    if audio.duration < 2 * FRAME:
        return np.empty((0, 2), np.float32)
    return (network or bundled_network("nuclei"))(frame_features(band_levels(audio)))


@dataclass(frozen=True, eq=False)
class SoundFinder:
    """A `Finder` over the frame scores of a whole recording."""

    scores: Floats

    def __call__(
        self, stretch: Interval, places: Sequence[float] | None, sure: bool
    ) -> list[tuple[Interval, Interval]]:
        first, last = (max(round(time / FRAME), 0) for time in stretch[:2])
        inside, middle = self.scores[first:last].T
        count = None if places is None else len(places)
        if count == 0:  # French l', Czech v: a word with no vowel may yet be said as one.
            count = int(len(middle) > 12 and middle.max() > 0)
            if not count:
                return []
        if len(middle) < 2:
            return [(stretch, stretch)]
        smooth = np.convolve(np.pad(middle, 1, "edge"), [0.25, 0.5, 0.25], "valid")
        peaks = best_peaks(smooth + _nearness(len(middle), places), count, sure)
        cuts = [a + 1 + int(inside[a + 1 : b].argmin()) for a, b in pairwise(peaks)]
        edges = [stretch.start, *(round((first + cut) * FRAME, 6) for cut in cuts), stretch.end]
        found = []
        for peak, (low, high), span in zip(
            peaks, pairwise([0, *cuts, len(middle)]), pairwise(edges), strict=True
        ):
            weak = np.flatnonzero(inside[low:high] < min(0, inside[peak] - 1)) + low
            before, after = (
                weak[weak < peak].max(initial=low - 1),
                weak[weak > peak].min(initial=high),
            )
            # A long sonorant on one side must not pull the nucleus off its middle.
            reach = min(peak - before, after - peak) + 3
            start, end = (
                round((first + f) * FRAME, 6)
                for f in (max(before + 1, peak - reach), min(after, peak + 1 + reach))
            )
            found.append((Interval(*span), Interval(max(start, span[0]), min(end, span[1]))))
        return found


def _nearness(frames: int, places: Sequence[float] | None) -> Floats:
    """Of each frame to a vowel of the spelling, as a log probability."""
    if not places:
        return np.zeros(frames)
    away = np.abs(np.arange(frames)[:, None] + 0.5 - np.multiply(places, frames)).min(axis=1)
    return np.asarray(-np.minimum((away / (_SPREAD * frames + 1)) ** 2 / 2, 4))


def best_peaks(scores: Floats, count: int | None, sure: bool) -> list[int]:
    """The frames, well apart and with dips between them, whose scores have the greatest sum."""
    if count == 1 and (sure or len(scores) < 2 * _NEAREST):
        return [int(scores.argmax())]
    is_peak = np.diff(np.sign(np.diff(scores, prepend=-np.inf, append=-np.inf))) < 0
    is_peak[2 :: 3 if len(scores) < 200 else len(scores)] = True  # Two vowels may share a peak.
    frames = np.flatnonzero(is_peak)
    heights, size = scores[frames], len(frames)
    between = np.where(np.tri(size, k=-1, dtype=bool), np.inf, np.minimum.reduceat(scores, frames))
    lowest = np.roll(np.minimum.accumulate(between, axis=1), 1, axis=1)
    dips = np.minimum(np.minimum.outer(heights, heights) - lowest, _DIP).clip(min=0) - _DIP
    links = np.where(frames[None, :] - frames[:, None] >= _NEAREST, dips, -np.inf)
    most = min(
        len(scores) // _NEAREST + 1, size, len(scores) if count is None else count + 2 * (not sure)
    )
    totals, back = [heights.clip(max=3) + heights / 100], []
    for _ in range(most - 1):
        reached = totals[-1][:, None] + links
        back.append(reached.argmax(axis=0))
        totals.append(reached.max(axis=0) + totals[0])
    numbers = np.arange(1, len(totals) + 1)
    costs = 0 if count is None else (1e3 if sure else _COUNT_COST) * np.abs(numbers - count)
    chosen = int((np.max(totals, axis=1) - costs).argmax())
    path = [int(totals[chosen].argmax())]
    for pointers in reversed(back[:chosen]):
        path.append(int(pointers[path[-1]]))
    return [int(frames[index]) for index in reversed(path)]


@dataclass(frozen=True, eq=False)
class VoicingFinder:
    """With F0 and no sound, a syllable's nucleus is taken to be its longest voiced stretch."""

    f0: Track

    def __call__(
        self, stretch: Interval, _places: Sequence[float] | None, _sure: bool
    ) -> list[tuple[Interval, Interval]]:
        frames = self.f0.between(stretch.start, stretch.end)
        first, last = max(
            runs(np.isfinite(frames.values)), key=lambda run: run[1] - run[0], default=(0, 0)
        )
        if last - first < 2:
            return [(stretch, stretch)]
        return [
            (stretch, Interval(round(frames.times[first], 6), round(frames.times[last - 1], 6)))
        ]
