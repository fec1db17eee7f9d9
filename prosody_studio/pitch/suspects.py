"""Stretches of F0 that deserve a listen: what the tracker is unsure of, creak, jumps and poor fits."""

import numpy as np

from prosody_studio.annotation.spline import spline
from prosody_studio.annotation.tiers import Interval, Tier
from prosody_studio.annotation.tracks import Bools, Floats, Track, runs, semitones
from prosody_studio.pitch.tracking import STEP

_OFF_SEMITONES = 2.5
_OCTAVE_SEMITONES = 8
_JUMP_SEMITONES = 9
_POOR_FRAMES = 6
UNSURE = 0.7
_UNSURE_FRAMES = 6


def suspects(f0: Track, confidence: Floats, creak: Bools, targets: Track) -> list[Interval]:
    """Labelled with what is doubtful. A frame or two at the edge of voicing are always unsure."""
    found = [_span(f0, first, last, "creak") for first, last in runs(creak) if last - first >= 3]
    found += [
        _span(f0, first, last, f"unsure, {confidence[first:last].mean():.0%}")
        for first, last in runs((confidence < UNSURE) & ~creak)
        if last - first >= _UNSURE_FRAMES
    ]
    told = Tier("", 0, 0, tuple(sorted(found)))
    modal = Track(f0.times, np.where(creak, np.nan, f0.values))
    return sorted(found + [s for s in _misfits(modal, targets) if not told.between(s.start, s.end)])


def _span(f0: Track, first: int, last: int, label: str) -> Interval:
    return Interval(float(f0.times[first]) - STEP / 2, float(f0.times[last - 1]) + STEP / 2, label)


def _misfits(f0: Track, targets: Track) -> list[Interval]:
    """A jump that the curve has followed is caught by its size."""
    error = np.nan_to_num(semitones(f0.values / spline(targets, f0.times)))
    found = []
    for first, last in runs(np.abs(error) > _OFF_SEMITONES):
        size = float(np.median(error[first:last]))
        if abs(size) > _OCTAVE_SEMITONES and last - first >= 2:
            found.append(_span(f0, first, last, f"octave too {'high' if size > 0 else 'low'}?"))
        elif last - first >= _POOR_FRAMES:
            found.append(_span(f0, first, last, f"poor fit, {abs(size):.0f} st"))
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
