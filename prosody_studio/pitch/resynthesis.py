"""Hearing a contour: on the speaker's voice by Praat's PSOLA, or as a hum."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from prosody_studio.annotation.tracks import Audio, Floats, Samples, Track
from prosody_studio.formats import praat
from prosody_studio.formats.real_tier import format_real_tier
from prosody_studio.pitch.tracking import STEP, PitchRange, Readable

_MARGIN = 0.15
"""Seconds analysed on each side, so that the edges of a selection are voiced as in the whole."""
_PIECE_SECONDS = 30
_MOST_STRETCH = 2.9
"""Praat's output buffer holds three times the input."""
_HUM_RATE = 16_000
_FADE_SECONDS = 0.005


@dataclass(frozen=True)
class Score:
    """What to change, on the time axis of the original. An empty track changes nothing."""

    f0_hz: Track = field(default_factory=Track)
    stretch: Track = field(default_factory=Track)
    """Relative durations, as in a DurationTier."""
    silences: Track = field(default_factory=Track)
    """Seconds of silence to insert."""

    def slowed(self, speed: float) -> Score:
        stretch = self.stretch if len(self.stretch) else Track(np.zeros(1), np.ones(1))
        slower = (Track(track.times, track.values / speed) for track in (stretch, self.silences))
        return Score(self.f0_hz, *slower) if speed != 1 else self

    def clock(self, start: float, end: float) -> Track:
        """At times of the original, the seconds of output that have gone by, silences aside."""
        times = np.concatenate([[start], self.stretch.between(start, end).times, [end]])
        rates = (
            np.interp(times, self.stretch.times, self.stretch.values)
            if len(self.stretch)
            else np.ones(len(times))
        )
        return Track(times, np.append(0, np.cumsum(np.diff(times) * (rates[1:] + rates[:-1]) / 2)))


def resynthesise(
    sound: Readable, f0: Track, limits: PitchRange, score: Score, start: float, end: float
) -> Audio:
    """`f0` is the measured one. A long stretch is done in pieces, cut where it is unvoiced."""
    start, end = max(start, 0), min(end, sound.duration)
    unvoiced, cuts = f0.times[np.isnan(f0.values)], [start]
    while end - cuts[-1] > 1.5 * _PIECE_SECONDS:
        near = unvoiced[np.abs(unvoiced - cuts[-1] - _PIECE_SECONDS) < _PIECE_SECONDS / 3]
        cuts.append(float(near[len(near) // 2]) if len(near) else cuts[-1] + _PIECE_SECONDS)
    pieces = [_psola(sound, limits, score, *ends) for ends in pairwise([*cuts, max(end, start)])]
    return _with_silences(
        Audio(np.concatenate([p.samples for p in pieces]), pieces[0].rate), score, start, end
    )


def _psola(sound: Readable, limits: PitchRange, score: Score, start: float, end: float) -> Audio:
    audio = sound.read(start - _MARGIN, end + _MARGIN)
    if audio.duration < 4 / limits.floor_hz:
        return sound.read(start, end)
    clock = score.clock(audio.start, audio.end)
    if (shortfall := clock.values[-1] / _MOST_STRETCH - audio.duration) > 0:
        audio = replace(
            audio, samples=np.pad(audio.samples, (0, round(shortfall * audio.rate) + 1))
        )
    manipulation = praat.call(praat.to_sound(audio), "To Manipulation", STEP, *limits)
    for track, kind in ((score.f0_hz.known(), "pitch"), (score.stretch, "duration")):
        if len(track):
            near = track.between(audio.start, audio.end, margin=1)
            text = format_real_tier(
                near, "PitchTier" if kind == "pitch" else "DurationTier", audio.start, audio.end
            )
            praat.call([manipulation, praat.text_object(text)], f"Replace {kind} tier")
    samples = praat.from_sound(praat.call(manipulation, "Get resynthesis (overlap-add)")).samples
    first, last = (
        round(score.clock(audio.start, time).values[-1] * audio.rate) for time in (start, end)
    )
    return Audio(samples[first:last], audio.rate)


def hum(f0: Track, score: Score, start: float, end: float) -> Audio:
    """The contour alone, voiced where the measured `f0` is."""
    clock = score.clock(start, end)
    times = np.interp(
        np.arange(round(clock.values[-1] * _HUM_RATE)) / _HUM_RATE, clock.values, clock.times
    )
    contour = (score.f0_hz if len(score.f0_hz) else f0).known()
    if not len(contour) or not len(times):
        return Audio(np.zeros(len(times), np.float32), _HUM_RATE)
    phase = 2 * np.pi * np.cumsum(np.interp(times, contour.times, contour.values)) / _HUM_RATE
    tone = sum(np.sin(harmonic * phase) / harmonic**1.5 for harmonic in range(1, 6))
    near = f0.between(start, end, margin=2)
    voicing: Floats | float = 1.0
    if len(near) > 2:
        voicing = np.interp(
            times, near.times, np.convolve(np.isfinite(near.values), [0.25, 0.5, 0.25], "same")
        )
    return _with_silences(
        Audio(np.asarray(0.25 * tone * voicing, np.float32), _HUM_RATE), score, start, end
    )


def _with_silences(audio: Audio, score: Score, start: float, end: float) -> Audio:
    silences, clock = score.silences.between(start, end), score.clock(start, end)
    if not len(silences):
        return audio
    places = np.round(np.interp(silences.times, clock.times, clock.values) * audio.rate).astype(int)
    parts: list[Samples] = []
    for piece, seconds in zip(np.split(audio.samples, places), [*silences.values, 0], strict=True):
        edge = np.minimum(np.arange(len(piece)), np.arange(len(piece))[::-1]) / (
            _FADE_SECONDS * audio.rate
        )
        parts += [
            (piece * np.minimum(edge, 1)).astype(np.float32),
            np.zeros(round(seconds * audio.rate), np.float32),
        ]
    return Audio(np.concatenate(parts), audio.rate)


def heard_times(score: Score, start: float, end: float) -> Track:
    """At seconds of the output, the time of the original that is being heard."""
    clock, silences = score.clock(start, end), score.silences.between(start, end)
    times = np.sort(np.concatenate([clock.times, silences.times, silences.times + 1e-6]))
    inserted = np.append(0, silences.values.cumsum())[silences.times.searchsorted(times)]
    return Track(np.interp(times, clock.times, clock.values) + inserted, times)
