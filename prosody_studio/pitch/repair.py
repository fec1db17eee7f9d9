"""Mending an F0 track: moving stretches by octaves, unvoicing them, filling sparse tracks."""

import numpy as np

from prosody_studio.annotation.tiers import Tier
from prosody_studio.annotation.tracks import Track
from prosody_studio.pitch.tracking import STEP

UNVOICED = "unvoiced"
OCTAVES = {"-2 octaves": -2, "-1 octave": -1, "+1 octave": 1, "+2 octaves": 2}
"""With `UNVOICED`, the labels of a repair tier."""


def repaired(f0: Track, repairs: Tier) -> Track:
    values = f0.values.copy()
    for start, end, label in repairs.entries:
        frames = slice(*f0.times.searchsorted([start, end]))
        values[frames] *= np.nan if label == UNVOICED else 2.0 ** OCTAVES.get(label, 0)
    return Track(f0.times, values)


def as_frames(points: Track, start: float, end: float) -> Track:
    """A PitchTier on the 10 ms grid. Points further apart than usual have no voicing between."""
    points = points.known()
    times = np.arange(start, end, STEP)
    if len(points) < 2:
        return Track(times, np.full(len(times), np.nan))
    gaps = np.diff(points.times)
    usual = float(np.median(gaps))
    bridged = gaps <= min(2.5 * usual, 0.45)
    before = np.clip(points.times.searchsorted(times) - 1, 0, len(gaps) - 1)
    nearest = np.minimum(*(np.abs(times - points.times[i]) for i in (before, before + 1)))
    inside = bridged[before] & (times >= points.times[0]) & (times <= points.times[-1])
    near = nearest <= min(max(usual / 8, STEP / 2), 0.03)
    return Track(
        times, np.where(inside | near, np.interp(times, points.times, points.values), np.nan)
    )
