"""Candidates for F0 in each 10 ms frame, with the measures by which a network judges them.

Six maps of periodicity over time and log F0 come from a short and a long window, before and after
steady noise and hum are taken out. The candidates are the peaks of their sum.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from prosody_studio.annotation.tracks import Audio, Floats, Ints

LOWEST_HZ, HIGHEST_HZ = 40, 1100
CANDIDATES = 5
_RATE = 8000
_HOP = 80
_SHORT, _LONG = 256, 512
_TOP_HZ = 2600
"""Of the harmonics that count."""
_OCTAVE = 60
"""Steps of the maps."""
_GRID = LOWEST_HZ * 2 ** (np.arange(round(_OCTAVE * math.log2(HIGHEST_HZ / LOWEST_HZ))) / _OCTAVE)
_RELATIVES = np.round(_OCTAVE * np.log2([1 / 3, 1 / 2, 2 / 3, 3 / 2, 2, 3])).astype(int)
_BAND_EDGES_HZ = np.array([0, 130, 300, 600, 1200, 2400])


@dataclass(frozen=True, eq=False)
class Candidates:
    """Arrays have a row for each frame, and a column for each candidate."""

    f0_hz: Floats
    features: Floats
    level: Floats
    """Of each frame without the steady noise, in bels."""


def find_candidates(audio: Audio, floor_hz: float = 0) -> Candidates:
    """The first frame's middle is 5 ms after the first sample."""
    samples = _resampled(audio)
    short, long = (_Spectra(samples, length) for length in (_SHORT, _LONG))
    maps = [*short.maps(), *long.maps()]
    salience = 0.5 * (maps[1] + maps[4]) + maps[2] + 1.5 * maps[5]
    is_peak = np.zeros(salience.shape, bool)
    is_peak[:, 1:-1] = (salience[:, 1:-1] > salience[:, :-2]) & (
        salience[:, 1:-1] >= salience[:, 2:]
    )
    ranked = np.where(is_peak, -salience, np.float32(9))
    ranked[:, floor_hz > _GRID] = 99
    steps = np.argpartition(ranked, CANDIDATES, axis=1)[:, :CANDIDATES]
    # Taking noise out of harmonics that a window blurs together would shift them.
    high, low = (_summit(each.power @ _kernels(each.length)[0], steps) for each in (short, long))
    f0_hz = np.where(_GRID[steps] > 95, high, low)
    level = np.log10(short.clean.sum(axis=1) + 1e-12)
    own, octaves = _at(salience, steps), np.log2(f0_hz / 150)
    best = own.max(axis=1, keepdims=True)
    weights = np.maximum(own, 0) ** 4 * 10 ** (level[:, None] / 2)
    columns = [
        *(_at(each, steps) for each in maps),
        *(_at(maps[k], steps + shift) for k in (1, 4, 5) for shift in _RELATIVES),
        *_continuity(salience, steps),
        own - best,
        _at(is_peak, steps),
        octaves,
        *((octaves - nearby_mean(octaves, weights, reach)).clip(-2, 2) for reach in (10, 100)),
        *long.harmonics(f0_hz),
    ]
    shared = np.column_stack([best, *_levels(level, short), *short.bands()]).astype(np.float32)
    features = np.empty((*steps.shape, len(columns) + shared.shape[1]), np.float32)
    features[..., : len(columns)] = np.array(columns, np.float32).transpose(1, 2, 0)
    features[..., len(columns) :] = shared[:, None]
    return Candidates(f0_hz.clip(min=floor_hz), features, level)


def _resampled(audio: Audio) -> Floats:
    """Without rumble, and with its peak at 1."""
    from scipy import fft

    common = math.gcd(audio.rate, _RATE)
    units = fft.next_fast_len(math.ceil((audio.duration + 0.05) * common), real=True)
    centred = audio.samples - audio.samples.mean()
    size = units * _RATE // common
    spectrum = fft.rfft(centred / (np.abs(centred).max() or 1), units * audio.rate // common)
    spectrum = spectrum[: size // 2 + 1]
    spectrum *= (np.arange(len(spectrum), dtype=np.float32) * (_RATE / size / 20) - 1).clip(0, 1)
    return np.asarray(fft.irfft(spectrum, size)[: int(audio.duration * 100 + 1e-6) * _HOP])


class _Spectra:
    def __init__(self, samples: Floats, length: int) -> None:
        from scipy import fft

        padded = np.pad(samples, ((length - _HOP) // 2, length))
        frames = sliding_window_view(padded, length)[: len(samples) : _HOP]
        spectra = fft.rfft(frames * np.hanning(length).astype(np.float32), 2 * length)
        self.length, self.bin_hz = length, _RATE / (2 * length)
        self.whole = np.abs(spectra) ** 2 + np.float32(1e-12)
        self.power = self.whole[:, : round(_TOP_HZ / self.bin_hz)]
        sample = np.sort(self.power[:: 3 + len(frames) // 400], axis=0)
        noise, loud = sample[len(sample) // 7], np.percentile(sample.sum(axis=1), 90)
        # A held vowel is as steady as hum, but nothing louder stands over it.
        self.noise = noise * np.float32(np.clip(np.log10(loud / noise.sum()) * 2.5 - 1.2, 1e-6, 1))
        self.clean = np.maximum(self.power - 3 * self.noise, self.power / 100)

    def maps(self) -> list[Floats]:
        """Autocorrelation; the same with a flattened spectrum; and the fit of a comb of harmonics."""
        cosines, comb = _kernels(self.length)
        magnitude = np.sqrt(self.clean)
        root = np.sqrt(magnitude)
        return [
            self.clean / self.clean.sum(axis=1, keepdims=True) @ cosines,
            magnitude / magnitude.sum(axis=1, keepdims=True) @ cosines,
            root / np.sqrt(magnitude.sum(axis=1, keepdims=True)) @ comb,
        ]

    def harmonics(self, f0_hz: Floats) -> list[Floats]:
        """At and between the first harmonics: against the strongest, and against the noise."""
        top, last = self.power.max(axis=1, keepdims=True), self.power.shape[1] - 1
        bins = [
            (f0_hz * k / self.bin_hz + 0.5).astype(int).clip(max=last) for k in (1, 2, 0.5, 1.5, 3)
        ]
        found = [_at(self.power, own) for own in bins]
        return [
            *(np.log10(own / top).clip(min=-5) / 2 + 1 for own in found),
            *(np.log10(found[k] / self.noise[bins[k]]).clip(0, 4) / 2 for k in (0, 1)),
        ]

    def bands(self) -> Floats:
        sums = np.add.reduceat(self.whole, (_BAND_EDGES_HZ / self.bin_hz).astype(int), axis=1)
        shares = np.log10(sums / sums.sum(axis=1, keepdims=True)).clip(min=-4)
        return np.asarray(shares.T / 2 + 0.5)


@cache
def _kernels(length: int) -> tuple[Floats, Floats]:
    hz = np.arange(round(_TOP_HZ * 2 * length / _RATE))[:, None] * _RATE / (2 * length)
    window, harmonic = np.hanning(length), hz / _GRID
    own = np.correlate(window, window, "full")[length - 1 :] / (window @ window)
    damping = np.interp(_RATE / _GRID, np.arange(length), own).clip(min=0.15)
    cosines = np.cos(2 * np.pi * harmonic) * ((_TOP_HZ - hz) / 1200).clip(max=1) / damping
    comb = np.cos(2 * np.pi * harmonic) * (harmonic > 0.25) / np.sqrt(np.maximum(harmonic, 1))
    comb *= (14.25 - harmonic).clip(0, 1)
    comb /= np.linalg.norm(np.maximum(comb, 0), axis=0)
    return cosines.astype(np.float32), comb.astype(np.float32)


def _at(values: np.ndarray, columns: Ints) -> Floats:
    width = values.shape[1]
    places = np.minimum(np.maximum(columns, 0), width - 1)
    return np.asarray(values.take(places + width * np.arange(len(values))[:, None]))


def _summit(correlation: Floats, steps: Ints) -> Floats:
    """In Hz, the top of the autocorrelation near each step."""
    steps = steps - 2 + np.argmax([_at(correlation, steps + k) for k in range(-2, 3)], axis=0)
    left, middle, right = (_at(correlation, steps + k) for k in (-1, 0, 1))
    shift = ((right - left) / np.maximum(2 * (2 * middle - left - right), 1e-20)).clip(-1, 1)
    return np.asarray(LOWEST_HZ * 2 ** ((steps + shift) / _OCTAVE))


def _continuity(salience: Floats, steps: Ints) -> list[Floats]:
    """The salience near each candidate in the frames around it."""
    found, wide = [], salience.copy()
    for distance in (1, 2, 4):
        for _ in range(distance):
            wide[:, 1:-1] = np.maximum(wide[:, 2:], np.maximum(wide[:, 1:-1], wide[:, :-2]))
        found += [_at(later(wide, side * distance), steps) for side in (-1, 1)]
    return found


def _levels(level: Floats, spectra: _Spectra) -> list[Floats]:
    """Against the frames around, the loudest on each side, and the noise."""
    lasting = np.minimum(level, np.minimum(later(level, -3), later(level, 3)))  # Not a knock.
    peaks = [later(running_max(lasting, n), side * n) for n in (10, 30, 80) for side in (-1, 1)]
    around = [later(level, side * n) for n in (1, 2, 4, 7) for side in (-1, 1)]
    total = np.log10(spectra.power.sum(axis=1))
    return [
        *((level - other).clip(-4, 3) / 2 for other in (*peaks, *around)),
        (total - np.log10(spectra.noise.sum())).clip(0, 5) / 2 - 1,
        (total + running_max(-total, 60)).clip(0, 5) / 2 - 1,
    ]


def later(values: Floats, frames: int) -> Floats:
    """Each row's value that many frames on; the edges are held."""
    return np.asarray(values.take(np.arange(frames, len(values) + frames), axis=0, mode="clip"))


def running_max(values: Floats, reach: int) -> Floats:
    held = values.take(np.arange(-reach, len(values) + reach), mode="clip")
    return np.asarray(sliding_window_view(held, 2 * reach + 1).max(axis=1))


def nearby_mean(values: Floats, weights: Floats, reach: int) -> Floats:
    """Over all the candidates within `reach` frames, as a column."""
    taper = np.hanning(2 * reach + 3)[1:-1]
    above, below = (
        np.convolve(each.sum(axis=1), taper)[reach:-reach] for each in (values * weights, weights)
    )
    return np.asarray(above / (below + 1e-30))[:, None]
