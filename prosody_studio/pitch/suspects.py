"""Stretches of F0 that deserve a listen: octave jumps, and places that the curve does not fit."""

import numpy as np

from prosody_studio.annotation.spline import spline
from prosody_studio.annotation.tiers import Interval
from prosody_studio.annotation.tracks import Track, semitones
from prosody_studio.pitch.tracking import STEP

_OFF_SEMITONES = 2.5
_OCTAVE_SEMITONES = 8
_JUMP_SEMITONES = 9
_POOR_FRAMES = 6


def suspects(f0: Track, targets: Track) -> list[Interval]:
    """Labelled with what is wrong. A jump that the curve has followed is caught by its size."""
    error = np.nan_to_num(semitones(f0.values / spline(targets, f0.times)))
    is_off = np.concatenate([[False], np.abs(error) > _OFF_SEMITONES, [False]])
    found = []
    for first, last in np.flatnonzero(np.diff(is_off)).reshape(-1, 2).tolist():
        size = float(np.median(error[first:last]))
        start, end = float(f0.times[first]) - STEP / 2, float(f0.times[last - 1]) + STEP / 2
        if abs(size) > _OCTAVE_SEMITONES and last - first >= 2:
            found.append(Interval(start, end, f"octave too {'high' if size > 0 else 'low'}?"))
        elif last - first >= _POOR_FRAMES:
            found.append(Interval(start, end, f"poor fit, {abs(size):.0f} st"))
    voiced = f0.known()
    jumps = (np.abs(np.diff(semitones(voiced.values))) > _JUMP_SEMITONES) & (
        np.diff(voiced.times) < 0.06
    )
    ends = np.array([span.end for span in found])
    for time in voiced.times[1:][jumps].tolist():
        near = int(ends.searchsorted(time - 0.07))
        if near == len(ends) or found[near].start > time + 0.02:
            found.append(Interval(time - 0.05, time + 0.05, "octave jump"))
    return sorted(found)
