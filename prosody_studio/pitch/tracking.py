"""F0 and intensity by Praat, in blocks."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from prosody_studio.annotation.tracks import Audio, Floats, Track
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.praat import to_sound

STEP = 0.01
_BLOCK_SECONDS = 60.0
_MARGIN_SECONDS = 1.0
_SILENCE_THRESHOLD = 0.03


class Readable(Protocol):
    """Audio that can be read a stretch at a time."""

    @property
    def duration(self) -> float: ...
    def read(self, start: float, end: float) -> Audio: ...


class PitchRange(NamedTuple):
    floor_hz: float
    ceiling_hz: float

    def checked(self) -> "PitchRange":
        if not 20 <= self.floor_hz < self.ceiling_hz <= 2000:
            raise ProsodyError("an F0 range runs from a floor up to a ceiling, in 20 to 2000 Hz")
        return self


WIDE_RANGE = PitchRange(60, 700)


def range_of(f0: Track) -> PitchRange:
    """From the quartiles of a first track (Hirst 2007), and low enough for any second voice.

    The ceiling is the one for expressive speech: the usual 1.5 times the third quartile cuts
    off question rises.
    """
    voiced = f0.known().values
    if len(voiced) < 5:
        return WIDE_RANGE
    lowest, low, high = np.percentile(voiced, [3, 25, 75])
    floor = min(0.75 * low, 0.9 * lowest)
    return PitchRange(max(40, math.floor(floor)), min(1200, math.ceil(2.5 * high)))


def track_f0(sound: Readable, limits: PitchRange) -> Track:
    """Praat's autocorrelation F0 in Hz; unvoiced frames are NaN."""

    def measure(audio: Audio) -> tuple[Any, Floats] | None:
        if audio.duration <= 3.1 / limits.floor_hz or not _peak(audio):
            return None
        audio = _levelled(audio)
        pitch = to_sound(audio).to_pitch_ac(
            time_step=STEP,
            pitch_floor=limits.floor_hz,
            pitch_ceiling=limits.ceiling_hz,
            silence_threshold=_SILENCE_THRESHOLD / _peak(audio),
        )
        f0_hz = pitch.selected_array["frequency"]
        return pitch, np.where(f0_hz > 0, f0_hz, np.nan)

    return _in_blocks(sound, STEP, measure)


def _levelled(audio: Audio) -> Audio:
    """With the speech nearby peaking at 1, since Praat judges silence against the peak of all.

    The gain changes too slowly to alter a period. It ignores knocks, and does not raise a pause's noise.
    """
    from scipy.ndimage import maximum_filter1d, median_filter, minimum_filter1d, uniform_filter1d

    samples, size = audio.samples - audio.samples.mean(), round(STEP * audio.rate)
    peaks = np.maximum.reduceat(np.abs(samples), np.arange(0, len(samples), size)).astype(float)
    lasting = median_filter(peaks, 11, mode="mirror")
    top, noise = lasting.max() or peaks.max(), np.percentile(lasting, 5)
    near = minimum_filter1d(maximum_filter1d(lasting, 201), 101)
    level = np.maximum(uniform_filter1d(near, 21), np.clip(50 * noise, top / 50, top))
    gain = np.interp(np.arange(len(samples)), (np.arange(len(peaks)) + 0.5) * size, 1 / level)
    return Audio((samples * gain).astype(np.float32), audio.rate, audio.start)


def track_intensity(sound: Readable) -> Track:
    """Praat's intensity in dB."""

    def measure(audio: Audio) -> tuple[Any, Floats] | None:
        if audio.duration <= 0.07:
            return None
        intensity = to_sound(audio).to_intensity(100, STEP)
        return intensity, np.maximum(intensity.values[0], 0)

    return _in_blocks(sound, STEP, measure)


def _peak(audio: Audio) -> float:
    return float(np.abs(audio.samples - audio.samples.mean()).max()) if audio.duration else 0.0


def _blocks(sound: Readable) -> list[tuple[float, float]]:
    count = math.ceil(sound.duration / _BLOCK_SECONDS)
    return [(i * _BLOCK_SECONDS, (i + 1) * _BLOCK_SECONDS) for i in range(count)]


def _in_blocks(
    sound: Readable, step: float, measure: Callable[[Audio], tuple[Any, Floats] | None]
) -> Track:
    """Join the measures of overlapping blocks on the frame grid of the first."""
    if sound.duration <= 0:
        return Track()
    found = [
        (block, frames[0].xs(), frames[1])
        for block in _blocks(sound)
        if (frames := measure(sound.read(block[0] - _MARGIN_SECONDS, block[1] + _MARGIN_SECONDS)))
    ]
    times = np.arange(found[0][1][0] % step if found else 0.0, sound.duration, step)
    values = np.full(len(times), np.nan)
    for (start, end), frame_times, frame_values in found:
        own = (frame_times >= start - step) & (frame_times < end + step)
        if own.any():
            first = max(0, round((frame_times[own][0] - times[0]) / step))
            kept = frame_values[own][: len(times) - first]
            values[first : first + len(kept)] = kept
    return Track(times, values)
