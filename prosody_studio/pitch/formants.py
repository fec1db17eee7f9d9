"""Formants by Praat's Burg analysis, with the settings of its editor."""

import numpy as np

from prosody_studio.annotation.tracks import Audio, Floats
from prosody_studio.formats.praat import call, to_sound

SHOWN_FORMANTS = 4
_WINDOW_SECONDS = 0.025
_QUIET_DB = 30
"""Frames this far under the loudest are left out, as in Praat's editor."""


def track_formants(audio: Audio, ceiling_hz: float, count: float) -> Floats:
    """A row for each frame: its time, then its formants in Hz, NaN where there is none."""
    if audio.duration < 4 * _WINDOW_SECONDS or not audio.samples.any():
        return np.empty((0, SHOWN_FORMANTS + 1))
    sound = to_sound(audio)
    formant = sound.to_formant_burg(None, count, min(ceiling_hz, audio.rate / 2), _WINDOW_SECONDS)
    times, levels = formant.xs(), sound.to_intensity(100, 0.01)
    loudness = np.interp(times, levels.xs(), levels.values[0])
    values = np.array(
        [call(formant, "To Matrix", number + 1).values[0] for number in range(SHOWN_FORMANTS)]
    ).T
    values[(values <= 0) | (loudness < loudness.max() - _QUIET_DB)[:, None]] = np.nan
    return np.column_stack([times, values])
