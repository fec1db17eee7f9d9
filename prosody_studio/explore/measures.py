"""Measuring many stretches at once: the channels of all their recordings are laid end to end."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints, Track, semitones
from prosody_studio.explore.index import SYLLABLE_ROWS, Channel

MEASURES = (
    "duration f0_mean f0_min f0_max f0_range f0_slope f0_mean_st f0_min_st f0_max_st f0_range_st f0_slope_st "
    "peak_time peak_place voiced intensity pause_before pause_after syllables rate speaker_median f0_middle"
).split()
AROUND_A_POINT = 0.2
"""Seconds on each side, over which it is measured."""
_HALF_FRAME = 0.005
_ROUNDING = 1e-7
_APART = 10.0


class Measured(NamedTuple):
    columns: dict[str, Floats]
    contours: Floats
    """In Hz, a row for each stretch."""
    times: Floats
    """Of each of those values."""
    landmarks: dict[str, Floats]


def measure(
    channels: Sequence[Channel],
    owners: Ints,
    starts: Floats,
    ends: Floats,
    medians: Floats,
    points: int,
) -> Measured:
    """`owners` has each stretch's channel, and `medians` its speaker's F0."""
    reach = [
        max(own.f0.times[-1:].sum(), own.intensity.times[-1:].sum(), own.syllables[1, -1:].sum())
        for own in channels
    ]
    length = max(max(reach, default=0), ends.max(initial=0)) - min(starts.min(initial=0), 0)
    offsets = np.arange(len(channels)) * (2 * length + _APART)
    shift, is_point = offsets[owners], starts == ends

    def laid(tracks: list[Track]) -> Track:
        times = np.concatenate([[], *(own.times for own in tracks)]) + offsets.repeat(
            list(map(len, tracks))
        )
        return Track(times, np.concatenate([[], *(own.values for own in tracks)]))

    def widened(margin: float) -> tuple[Floats, Floats]:
        return starts + shift - is_point * margin, ends + shift + is_point * margin

    f0, intensity = laid([own.f0 for own in channels]), laid([own.intensity for own in channels])
    with np.errstate(all="ignore"):
        columns, peaks, valleys = _of_f0(_Frames(f0, *widened(AROUND_A_POINT)), medians)
        middles = (starts + ends) / 2 + shift
        near = _Frames(f0, middles - _HALF_FRAME, middles + _HALF_FRAME)
        columns["f0_middle"] = near.mean(near.values)
        loud = _Frames(intensity, *widened(AROUND_A_POINT))
        columns["intensity"] = 10 * np.log10(loud.mean(10 ** (loud.values / 10)))
        columns["duration"], columns["speaker_median"] = ends - starts, medians
        columns["peak_time"] = peaks - shift - starts
        columns["peak_place"] = np.where(
            is_point, np.nan, columns["peak_time"] / columns["duration"]
        )
        timing, vowels = _of_timing(channels, offsets, owners, starts + shift, ends + shift)
        contours, times = _contours(f0, *widened(AROUND_A_POINT), points)
    marks = {"F0 peak": peaks - shift, "F0 valley": valleys - shift, "first vowel": vowels}
    columns |= timing | {
        name: np.where(is_point, np.nan, timing[name]) for name in ("pause_before", "pause_after")
    }
    return Measured(
        {name: columns[name] for name in MEASURES},
        contours,
        times - shift[:, None],
        {"start": starts, "end": ends} | marks,
    )


class _Frames:
    """Those of each stretch, end to end."""

    def __init__(self, track: Track, starts: Floats, ends: Floats) -> None:
        self.first = track.times.searchsorted(starts - _ROUNDING)
        self.counts = track.times.searchsorted(ends + _ROUNDING) - self.first
        self.owner, self.seconds = np.arange(len(starts)).repeat(self.counts), ends - starts
        self._begins = self.counts.cumsum() - self.counts
        rows = np.arange(len(self.owner)) + (self.first - self._begins)[self.owner]
        self.times, self.values = track.times[rows], track.values[rows]

    def mean(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.owner, values, len(self.counts)) / self.counts)

    def slope(self, values: Floats) -> Floats:
        """By least squares, a second."""
        times = self.times - self.mean(self.times)[self.owner]
        return np.where(self.counts > 1, self.mean(times * values) / self.mean(times**2), np.nan)

    def extreme(self, which: np.ufunc) -> tuple[Floats, Floats]:
        """Its value, and when it first occurs."""
        values, times = np.full((2, len(self.counts)), np.nan)
        values[self.counts > 0] = which.reduceat(self.values, self._begins[self.counts > 0])
        there = np.flatnonzero(self.values == values[self.owner])
        owners, firsts = np.unique(self.owner[there], return_index=True)
        times[owners] = self.times[there[firsts]]
        return values, times


def _of_f0(frames: _Frames, medians: Floats) -> tuple[dict[str, Floats], Floats, Floats]:
    (low, valleys), (high, peaks) = frames.extreme(np.minimum), frames.extreme(np.maximum)
    tones = semitones(frames.values / medians[frames.owner])
    columns = {
        "f0_mean": frames.mean(frames.values),
        "f0_min": low,
        "f0_max": high,
        "f0_range": high - low,
        "f0_slope": frames.slope(frames.values),
        "f0_mean_st": frames.mean(tones),
        "f0_min_st": semitones(low / medians),
        "f0_max_st": semitones(high / medians),
        "f0_range_st": semitones(high / low),
        "f0_slope_st": frames.slope(tones),
        "voiced": (2 * _HALF_FRAME * frames.counts / frames.seconds).clip(max=1) + 0 * medians,
    }
    return columns, peaks, valleys


def _contours(f0: Track, starts: Floats, ends: Floats, points: int) -> tuple[Floats, Floats]:
    """At the middles of equal parts: straight across what is unvoiced, and level out to the edges."""
    times = starts[:, None] + (ends - starts)[:, None] * (np.arange(points) + 0.5) / points
    first, after = f0.times.searchsorted([starts - _ROUNDING, ends + _ROUNDING])
    contours, own = np.full(times.shape, np.nan), after - first >= 2
    if own.any():
        inside = times[own].clip(f0.times[first[own], None], f0.times[after[own] - 1, None])
        contours[own] = np.exp(np.interp(inside, f0.times, np.log(f0.values)))
    return contours, times


def _of_timing(
    channels: Sequence[Channel], offsets: Floats, owners: Ints, starts: Floats, ends: Floats
) -> tuple[dict[str, Floats], Floats]:
    """A pause at the edge of a recording is unknown: the recording was cut there."""
    sizes, edge = (
        [own.syllables.shape[1] for own in channels],
        np.full((len(SYLLABLE_ROWS), 1), np.nan),
    )
    begins, closes, vowels, rates = np.hstack([edge, *(own.syllables for own in channels), edge])
    whose = np.concatenate([[-1], np.arange(len(channels)).repeat(sizes), [-1]])
    begins, closes = (
        np.concatenate([[-np.inf], own[1:-1] + offsets.repeat(sizes), [np.inf]])
        for own in (begins, closes)
    )
    first = closes.searchsorted(starts + _HALF_FRAME)
    last = begins.searchsorted(ends - _HALF_FRAME) - 1
    gaps = np.where(whose[1:] == whose[:-1], (begins[1:] - closes[:-1]).clip(min=0), np.nan)
    known = np.where((first <= last) & (whose[first] == owners), 1, np.nan)
    inside = np.diff(((begins[1:-1] + closes[1:-1]) / 2).searchsorted([starts, ends]), axis=0)[0]
    timing = {
        "pause_before": known * np.where(starts <= begins[first] + _HALF_FRAME, gaps[first - 1], 0),
        "pause_after": known * np.where(ends >= closes[last] - _HALF_FRAME, gaps[last], 0),
        "syllables": np.where(np.array(sizes, int)[owners] > 0, inside, np.nan),
        "rate": np.where(whose[first] == owners, rates[first], np.nan),
    }
    return timing, known * vowels[first]
