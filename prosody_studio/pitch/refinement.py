"""Refined MOMEL: move the classic targets until their spline fits the measured F0.

Classic MOMEL misses the edges of a stretch and never checks its own fit. Here targets are added
at the edges, moved in time and height by robust least squares, added where a whole movement is
missed, and dropped where the curve does as well without them. Each frame depends on two
targets, so the normal equations are banded and the cost is linear in the length.
"""

import numpy as np

from prosody_studio.annotation.spline import blend, locate, spline
from prosody_studio.annotation.tracks import Floats, Track
from prosody_studio.pitch.momel import (
    MIN_SPACING_SECONDS,
    stretch_targets,
    voiced_stretches,
    without_glitches,
)
from prosody_studio.pitch.tracking import STEP, PitchRange

_SEMITONE = np.log(2) / 12
_SCALE_SEMITONES = 1.0
"""A frame further than this from the curve loses its pull: consonant dips, octave jumps."""
_TARGET_COST = 1.8
"""The robust error, summed over frames, that a target must save to stay."""
_ONSET_WEIGHT = 0.3
_MISSED_SEMITONES = 1.5
_MISSED_FRAMES = 4
_TIME_DAMPING = 100.0
_HEIGHT_DAMPING = 0.3
_OVERSHOOT = 2 ** (1 / 12)
"""How far a target may stand beyond the F0 measured in its stretch."""

# Every product of two of a frame's four derivatives, then of each with the residual (row 4),
# and where it goes in the banded system.
_FIRST, _SECOND = np.array([(i, j) for i in range(4) for j in range(i, 5)]).T
_BAND, _COLUMN = np.where(_SECOND < 4, _SECOND - _FIRST, 4)[:, None], _FIRST[:, None]


def refined_targets(f0: Track, limits: PitchRange, confidence: Track | None = None) -> Track:
    """Targets in Hz for F0 sampled every 10 ms. A frame weighs as much as it is sure."""
    stretches = voiced_stretches(_without_octave_jumps(without_glitches(f0)))
    if not stretches:
        return Track()
    fit = _Fit(stretches, confidence)
    targets = _seeds(stretch_targets(stretches, limits), stretches)
    targets = fit.grown(fit.pruned(fit.moved(targets, 2)))
    targets = fit.pruned(fit.moved(targets, 2))
    targets = fit.moved(targets, 2)
    return Track(targets.times, _within(targets.values, *limits))


def _without_octave_jumps(f0: Track) -> Track:
    """Unvoice the short runs that a jump sets over half an octave apart from their surroundings."""
    voiced = np.flatnonzero(np.isfinite(f0.values))
    if len(voiced) < 2:
        return f0
    octaves, times = np.log2(f0.values[voiced]), f0.times[voiced]
    cuts = np.flatnonzero((np.diff(voiced) > 1) | (np.abs(np.diff(octaves)) > 0.25)) + 1
    values = f0.values.copy()
    for first, last in zip([0, *cuts], [*cuts, len(voiced)], strict=True):
        if last - first > 15:
            continue
        own = octaves[(first + last) // 2]
        before, after = times.searchsorted([times[first] - 0.4, times[last - 1] + 0.4])
        joins = [(i, j) for i, j in ((first - 1, first), (last, last - 1)) if before <= i < after]
        if after - before > 2 * (last - first) and all(
            abs(own - octaves[i]) > 0.5 for i, _ in joins
        ):
            # Across a long consonant the voice may well move that far, as in a final fall.
            is_sudden = any(abs(times[i] - times[j]) < 0.06 for i, j in joins)
            usual = np.median(np.r_[octaves[before:first], octaves[last:after]])
            is_blip = (
                is_sudden
                and last - first <= 5
                and all(abs(own - octaves[i]) > 0.9 for i, _ in joins)
            )
            if is_blip or abs(own - usual) > (0.6 if is_sudden else 0.9):
                values[voiced[first:last]] = np.nan
    return Track(f0.times, values)


def _seeds(classic: Track, stretches: list[Track]) -> Track:
    """The classic targets, with more at the edges of each stretch and in its long gaps."""
    times, values = [], []
    for stretch in stretches:
        voiced = stretch.known()
        start, end = voiced.times[0], voiced.times[-1]
        inner = classic.between(start + MIN_SPACING_SECONDS, end - MIN_SPACING_SECONDS).times
        knots = np.array([start, *inner, end] if end - start >= MIN_SPACING_SECONDS else [start])
        middles = (knots[:-1] + knots[1:])[knots[1:] - knots[:-1] > 0.2] / 2
        knots = np.sort(np.concatenate([knots, middles]))
        times.append(knots)
        near = np.interp(knots[:, None] + STEP * np.arange(-2, 3), voiced.times, voiced.values)
        values.append(np.sort(near, axis=1)[:, 2])
    return Track(np.concatenate(times), np.concatenate(values))


class _Fit:
    """The voiced frames that targets are fitted to."""

    def __init__(self, stretches: list[Track], confidence: Track | None) -> None:
        frames = Track(
            np.concatenate([stretch.times for stretch in stretches]),
            np.concatenate([stretch.values for stretch in stretches]),
        ).known()
        self.times, self.f0_hz = frames.times, frames.values
        self.starts = np.array([stretch.times[0] for stretch in stretches])
        self.ends = np.array([stretch.times[-1] for stretch in stretches])
        firsts = self.times.searchsorted(self.starts)
        self.lowest = np.minimum.reduceat(self.f0_hz, firsts) / _OVERSHOOT
        self.highest = np.maximum.reduceat(self.f0_hz, firsts) * _OVERSHOOT
        gap = np.concatenate([[True], self.times[1:] - self.times[:-1] > 1.5 * STEP, [True]])
        self.onsets = gap[:-1]
        self.weights = np.where(gap[:-1] | gap[1:], _ONSET_WEIGHT, 1.0)
        if confidence is not None:
            self.weights *= np.interp(self.times, confidence.times, confidence.values)

    def moved(self, targets: Track, steps: int) -> Track:
        """Damped Gauss-Newton steps on the time and height of every target."""
        from scipy.linalg.lapack import dpbsv  # Not at start-up: the window never comes here.

        count = len(targets)
        if count < 2:
            return targets
        times, heights = targets.times, targets.values
        stretch = self.starts.searchsorted(times + 1e-9, "right") - 1
        earliest, latest = self.starts[stretch], self.ends[stretch]
        lowest, highest = self.lowest[stretch], self.highest[stretch]
        damping = np.array([_TIME_DAMPING, _HEIGHT_DAMPING] * count)
        slack = np.ones(count + 1)
        for _ in range(steps):
            bands, gradient = self._normal_equations(times, heights)
            bands[0] += damping
            step = dpbsv(bands, gradient, lower=1)[1]
            slack[1:-1] = np.maximum(times[1:] - times[:-1] - MIN_SPACING_SECONDS, 0) / 2
            times = _within(times + _within(step[::2], -slack[:-1], slack[1:]), earliest, latest)
            factor = np.exp(_within(step[1::2], -3, 3) * _SEMITONE)
            heights = _within(heights * factor, lowest, highest)
        return Track(times, heights)

    def _normal_equations(self, times: Floats, heights: Floats) -> tuple[Floats, Floats]:
        """The lower bands of J'WJ, and J'Wr. Unknowns alternate: time, height in semitones."""
        left, progress = locate(times, self.times)
        share, right = blend(progress), left + 1
        low, high = heights[left], heights[right]
        curve = low + (high - low) * share
        residual = np.log(self.f0_hz / curve) / _SEMITONE
        slope = (high - low) * np.minimum(progress, 1 - progress)
        slope /= (times[right] - times[left]) * curve * (_SEMITONE / 4)
        lift = share * high / curve
        rows = np.array([slope * (progress - 1), 1 - lift, -slope * progress, lift, residual])
        rows *= np.sqrt(self.weights / (1 + (residual / _SCALE_SEMITONES) ** 2))
        size = 2 * len(times)
        places = _BAND * size + _COLUMN + 2 * left
        sums = np.bincount(places.ravel(), (rows[_FIRST] * rows[_SECOND]).ravel(), 5 * size)
        system = sums.astype(float).reshape(5, size)
        return system[:4], system[4]

    def grown(self, targets: Track) -> Track:
        """Add a target where the curve misses a whole movement, which the robust fit lets go."""
        miss = np.abs(np.log(self.f0_hz / spline(targets, self.times))) / _SEMITONE
        is_off = np.concatenate([[False], (miss > _MISSED_SEMITONES) & ~self.onsets, [False]])
        runs = np.flatnonzero(is_off[1:] != is_off[:-1]).reshape(-1, 2).tolist()
        worst = [
            first + int(miss[first:last].argmax())
            for first, last in runs
            if last - first >= _MISSED_FRAMES
        ]
        if not worst:
            return targets
        added = Track(self.times[worst], self.f0_hz[worst])
        clear = added.times.searchsorted(
            targets.times - MIN_SPACING_SECONDS
        ) == added.times.searchsorted(targets.times + MIN_SPACING_SECONDS)
        times = np.append(targets.times[clear], added.times)
        return Track(times, np.append(targets.values[clear], added.values)).select(times.argsort())

    def pruned(self, targets: Track) -> Track:
        """Drop targets that do not earn their cost, never two neighbours at once.

        Every other target is left out in one trial, and those that stay may move to make up.
        """
        count = len(targets)
        if count < 3:
            return targets
        error = self._error(spline(targets, self.times))
        after = targets.times.searchsorted(self.times, "right")
        saving = np.zeros(count)
        for parity in (0, 1):
            others = self.moved(targets.select(slice(1 - parity, None, 2)), 1)
            missing = after - (after - parity) % 2
            inside = (missing >= 0) & (missing < count)
            worse = self._error(spline(others, self.times)) - error
            saving += np.bincount(missing[inside], worse[inside], count)
        keep = np.ones(count + 2, dtype=bool)
        for index in saving.argsort()[: np.count_nonzero(saving < _TARGET_COST)]:
            keep[index + 1] = not (keep[index] and keep[index + 2])
        return targets.select(keep[1:-1])

    def _error(self, curve: Floats) -> Floats:
        residual = np.log(self.f0_hz / curve) / (_SEMITONE * _SCALE_SEMITONES)
        return np.asarray(self.weights * np.log1p(residual**2))


def _within(values: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """`np.clip`, at a third of its cost on short arrays."""
    return np.asarray(np.minimum(np.maximum(values, low), high))
