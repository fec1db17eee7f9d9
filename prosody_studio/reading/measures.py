"""The intensity, spectral balance and nuclei of a recording."""

import math
from collections.abc import Callable

import numpy as np

from prosody_studio.annotation.tracks import Floats, Track
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.formats.audio import AudioFile
from prosody_studio.formats.files import stamp
from prosody_studio.formats.real_tier import read_real_tier
from prosody_studio.language.nuclei import FRAME, band_levels, frame_scores
from prosody_studio.pitch import tracking
from prosody_studio.runtime.cache import Arrays, cached

_BLOCK, _MARGIN, _SHORT = 30, 2, 10
"""Seconds."""


def measure_intensity(recording: RecordingFiles, sound: AudioFile | None) -> Track | None:
    if sound is not None:
        return Track(**measured("intensity", sound, lambda: vars(tracking.track_intensity(sound))))
    path = recording.path("intensity")
    return read_real_tier(path, "IntensityTier") if path else None


def measured(
    kind: str, sound: AudioFile, compute: Callable[[], Arrays], *settings: object
) -> Arrays:
    """Cached, unless the sound is so short that measuring it is as quick."""
    key = (sound, stamp(sound.path), settings)
    return cached(kind, key, compute) if sound.duration > _SHORT else compute()


def measure_nuclei(sound: AudioFile) -> Floats:
    """The scores of `frame_scores`, a block at a time."""

    def compute() -> Arrays:
        parts, margin = [np.empty((0, 2), np.float32)], round(_MARGIN / FRAME)
        for start in range(0, math.ceil(sound.duration), _BLOCK):
            scores = frame_scores(sound.read(start - _MARGIN, start + _BLOCK + _MARGIN))
            parts.append(scores[margin * bool(start) :][: round(_BLOCK / FRAME)])
        return {"scores": np.vstack(parts)}

    return np.asarray(measured("nuclei", sound, compute)["scores"])


def measure_balance(sound: AudioFile) -> Track:
    """Spectral balance in dB: the energy from about 800 Hz up against that below, a sign of effort."""

    def compute() -> Arrays:
        parts = [np.empty(0)]
        for start in range(0, math.ceil(sound.duration - FRAME), _BLOCK):
            energy = 10.0 ** band_levels(sound.read(start, start + _BLOCK))
            parts.append(10 * np.log10(energy[:, 7:18].sum(axis=1) / energy[:, :4].sum(axis=1)))
        return {
            "times": (np.arange(sum(map(len, parts))) + 0.5) * FRAME,
            "values": np.hstack(parts),
        }

    return Track(**measured("balance", sound, compute))
