"""Classic MOMEL (Hirst and Espesser 1993): the targets of a quadratic spline through F0.

Each step runs on all the frames of a stretch at once.
"""

from itertools import pairwise

import numpy as np

from prosody_studio.annotation.tracks import Bools, Floats, Ints, Track
from prosody_studio.pitch.tracking import STEP, PitchRange

PAUSE_SECONDS = 0.25
MIN_SPACING_SECONDS = 0.05
_GLITCH = 1.05
_MAX_DIP = 1.04
_FIT_HALF = 15
"""Frames on each side of the 300 ms regression window."""
_PARTITION_HALF = 10
"""Frames in each half of the 200 ms partition window."""
_FIT_CHUNK = 4096

_OFFSETS = np.arange(-_FIT_HALF, _FIT_HALF + 1.0)
_POWERS = _OFFSETS[:, None] ** np.arange(5)
_DIP_POWERS = _POWERS[:, :3].T / _MAX_DIP
_COFACTORS = np.array(
    [
        [(i + a) % 3 + (j + b) % 3 for i in range(3) for j in range(3)]
        for a, b in ((1, 1), (2, 2), (1, 2), (2, 1))
    ]
)
"""The four moments in each cofactor of the normal matrix, whose cell (i, j) is moment i + j."""


def classic_targets(f0: Track, limits: PitchRange) -> Track:
    """Targets in Hz for F0 sampled every 10 ms."""
    stretches = voiced_stretches(without_glitches(f0))
    if not stretches:
        return Track()
    targets = stretch_targets(stretches, limits)
    inside = np.clip(targets.times, f0.times[0], f0.times[-1])
    return Track(inside, targets.values).select(np.diff(inside, prepend=-np.inf) > 0)


def without_glitches(f0: Track) -> Track:
    """Step 1: unvoice each frame that stands over 5% above both neighbours."""
    around = np.fmax(np.concatenate([[0], f0.values, [0]]), 0)
    glitch = f0.values > _GLITCH * np.maximum(around[:-2], around[2:])
    return Track(f0.times, np.where(glitch, np.nan, f0.values))


def voiced_stretches(f0: Track) -> list[Track]:
    """The runs of frames between pauses, from the first voiced frame of each to the last."""
    voiced = np.flatnonzero(np.isfinite(f0.values))
    cuts = np.flatnonzero((voiced[1:] - voiced[:-1]) * STEP > PAUSE_SECONDS) + 1
    runs = pairwise([0, *cuts, len(voiced)])
    return [f0.select(slice(voiced[i], voiced[j - 1] + 1)) for i, j in runs if j - i >= 3]


def stretch_targets(stretches: list[Track], limits: PitchRange) -> Track:
    """Steps 2 to 4. The stretches are laid end to end, out of each other's windows."""
    silence = np.zeros(_FIT_HALF)
    pieces = [piece for stretch in stretches for piece in (stretch.values, silence)]
    frames = np.fmax(np.concatenate([silence, *pieces]), 0)
    count, window = len(frames) - 2 * _FIT_HALF, np.arange(len(_OFFSETS))
    chunks = (np.arange(i, min(i + _FIT_CHUNK, count)) for i in range(0, count, _FIT_CHUNK))
    offsets, heights = np.hstack([_vertices(frames[chunk[:, None] + window]) for chunk in chunks])
    valid = (np.abs(offsets) < 2 * _FIT_HALF) & (heights > limits[0]) & (heights < limits[1])
    targets, first = [], 0
    for stretch in stretches:
        own = slice(first, first + len(stretch))
        first = own.stop + _FIT_HALF
        if valid[own].any():
            candidates = np.array([stretch.times + offsets[own] * STEP, heights[own]]).T
            targets += _averages(candidates[valid[own]], _parts(candidates, valid[own])[valid[own]])
        else:
            targets.append((float(stretch.times.mean()), float(np.nanmedian(stretch.values)), 1))
    return Track(*np.array(_merged(sorted(targets))).T[:2])


def _averages(candidates: Floats, parts: Ints) -> list[tuple[float, float, float]]:
    """Step 4: time, F0 and number of each part's candidates within one standard deviation."""
    opens = np.concatenate([[True], parts[1:] != parts[:-1]])
    firsts, part = np.flatnonzero(opens), opens.cumsum() - 1
    sizes = np.bincount(part)[:, None]
    squares = (candidates - (np.add.reduceat(candidates, firsts) / sizes)[part]) ** 2
    kept = (squares <= (np.add.reduceat(squares, firsts) / sizes)[part] + 1e-12).all(axis=1)
    sums = np.add.reduceat(candidates * kept[:, None], firsts).tolist()
    support = np.bincount(part, kept).tolist()
    return [(time / n, f0 / n, n) for (time, f0), n in zip(sums, support, strict=True) if n]


def _vertices(windows: Floats) -> Floats:
    """Step 2: offset in frames and height of the vertex of each window's modal regression."""
    coefficients = np.empty((len(windows), 3))
    active = np.arange(len(windows))
    with np.errstate(divide="ignore", invalid="ignore"):
        while len(active):
            coefficients[active] = fitted = _parabolas(windows)
            dropped = windows * (fitted @ _DIP_POWERS > windows)
            again = np.flatnonzero(dropped @ _POWERS[:, 0])
            active, windows = active[again], (windows - dropped)[again]
        level, slope, bend = coefficients.T
        offset = -slope / (2 * bend)
        return np.array([offset, level + slope * offset / 2])


def _parabolas(windows: Floats) -> Floats:
    """Least squares on the non-zero frames, by Cramer's rule; NaN with fewer than three."""
    moments = _POWERS.T @ np.sign(windows).T
    factors = moments[_COFACTORS]
    cofactors = (factors[0] * factors[1] - factors[2] * factors[3]).reshape(3, 3, -1)
    determinant = np.where(moments[0] >= 3, (cofactors[0] * moments[:3]).sum(axis=0), np.nan)
    return np.asarray(((cofactors * (_POWERS[:, :3].T @ windows.T)).sum(axis=1) / determinant).T)


def _parts(candidates: Floats, valid: Bools) -> Ints:
    """Step 3: each frame's part, cut where the candidates to its left and right differ most."""
    count, half = len(valid), _PARTITION_HALF
    rows = np.zeros((count + 2 * half, 3))
    rows[half + 1 : half + 1 + count][valid] = 1
    rows[half + 1 : half + 1 + count, :2][valid] = candidates[valid]
    sums = rows.cumsum(axis=0)
    halves = sums[half:] - sums[:-half]
    left, right = halves[:count], halves[half:]
    both = np.flatnonzero(left[:, 2] * right[:, 2])
    cuts = np.zeros(count, dtype=np.intp)
    if len(both):
        left, right = left[both], right[both]
        apart = np.abs(left[:, :2] / left[:, 2:] - right[:, :2] / right[:, 2:])
        distance = np.zeros(count + 2)
        distance[both + 1] = apart @ (1 / np.maximum(apart.sum(axis=0), 1e-9))
        above = distance > distance.sum() / len(both)
        for first, last in np.flatnonzero(above[1:] != above[:-1]).reshape(-1, 2).tolist():
            cuts[first + distance[first + 1 : last + 1].argmax()] = 1
    return cuts.cumsum()


def _merged(targets: list[tuple[float, float, float]]) -> list[tuple[float, float, float]]:
    merged = targets[:1]
    for time, value, support in targets[1:]:
        last_time, last_value, last_support = merged[-1]
        if time - last_time >= MIN_SPACING_SECONDS:
            merged.append((time, value, support))
            continue
        share = support / (support + last_support)
        merged[-1] = (
            last_time + share * (time - last_time),
            last_value + share * (value - last_value),
            support + last_support,
        )
    return merged
