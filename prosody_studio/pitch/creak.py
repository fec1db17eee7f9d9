"""Telling creak, where F0 drops abruptly to far under the voice, from a low melody."""

from itertools import pairwise

import numpy as np

from prosody_studio.annotation.tracks import Bools, Track

_HIGHEST_HZ = 130
_DROP = 0.6
"""In octaves under the voice around it."""
_JUMP = 0.25
_PAUSE = 0.25
_NEAR = 1.5


def creaky_frames(f0: Track) -> Bools:
    """A voice is compared with itself only within a stretch between pauses: the next may be another's."""
    creak, voiced = np.zeros(len(f0), dtype=bool), np.flatnonzero(np.isfinite(f0.values))
    times, octaves = f0.times[voiced], np.log2(f0.values[voiced])
    gaps = np.diff(times)
    stretch = np.append(0, np.cumsum(gaps > _PAUSE))
    cuts = np.flatnonzero((gaps > 0.015) | (np.abs(np.diff(octaves)) > _JUMP)) + 1
    for first, last in pairwise([0, *cuts.tolist(), len(voiced)]) if len(voiced) else ():
        if (own := octaves[first:last].max()) < np.log2(_HIGHEST_HZ) and last - first <= 50:
            near = slice(*times.searchsorted([times[first] - _NEAR, times[last - 1] + _NEAR]))
            around = octaves[near][stretch[near] == stretch[first]]
            creak[voiced[first:last]] = own < np.median(around) - _DROP
    return creak
