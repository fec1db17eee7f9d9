"""Contours side by side: their axes, their means, and those that stand out."""

import warnings
from collections import Counter
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.explore.hits import Cells, Hits

SCALES = {
    "speaker": "semitones from the speaker's median",
    "shape": "semitones from the contour's own mean",
    "hz": "Hz",
}
_MOST_COLOURS, _MOST_PANELS = 10, 12
_STEPS = 40
_FAR, _JUMP_SEMITONES = 4.0, 9
OTHERS, UNLABELLED = "(others)", "(none)"


class PlotChoices(NamedTuple):
    """Colours and panels are columns of the hits. With no landmark, time is normalised."""

    colour: str = ""
    panels: str = ""
    landmark: str = ""
    scale: str = "speaker"


class Groups(NamedTuple):
    names: list[str]
    codes: Ints


class Band(NamedTuple):
    """A mean, and its 95% interval."""

    x: Floats
    mean: Floats
    margin: Floats


def scaled(hits: Hits, scale: str) -> Floats:
    if scale == "hz":
        return hits.contours
    tones = hits.tones
    return np.asarray(tones - tones.mean(axis=1, keepdims=True) * (scale == "shape"))


def time_axis(hits: Hits, landmark: str) -> Floats:
    """NaN where a hit lacks the landmark."""
    if landmark in hits.landmarks:
        return hits.times - hits.landmarks[landmark][:, None]
    points = hits.times.shape[1]
    return np.broadcast_to((np.arange(points) + 0.5) / points, hits.times.shape)


def groups(hits: Hits, column: str, panels: bool = False) -> Groups:
    """The commonest labels in order of spelling; the rest are one group."""
    if column not in hits.columns:
        return Groups([""], np.zeros(len(hits), np.intp))
    counts, most = Counter(hits.columns[column].tolist()), _MOST_PANELS if panels else _MOST_COLOURS
    kept = sorted(text for text, _ in counts.most_common(most - (len(counts) > most)))
    codes = {text: code for code, text in enumerate(kept)}
    names = [text or UNLABELLED for text in kept] + [OTHERS] * (len(counts) > most)
    return Groups(
        names, np.array([codes.get(text, len(kept)) for text in hits.columns[column]], np.intp)
    )


def mean_band(x: Floats, y: Floats, speakers: Cells, by_speaker: bool) -> Band:
    """Tokens of one speaker are not independent, so `by_speaker` each counts once, by their own mean.

    Contours of unequal length are averaged only where a fifth of them reach. A band needs three.
    """
    from scipy.special import stdtrit

    grid = x[0]
    if not (x == grid).all():
        grid = np.linspace(np.percentile(x[:, 0], 20), np.percentile(x[:, -1], 80), _STEPS)
        y = _resampled(x, y, grid)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        is_usual = np.isfinite(y).mean(axis=0) >= 0.2
        if by_speaker:
            y = np.array(
                [np.nanmean(y[speakers == name], axis=0) for name in set(speakers.tolist())]
            )
        count = np.isfinite(y).sum(axis=0)
        margin = stdtrit(count - 1, 0.975) * np.nanstd(y, axis=0, ddof=1) / np.sqrt(count)
        return Band(
            grid,
            np.where(is_usual, np.nanmean(y, axis=0), np.nan),
            np.where(count > 2, margin, np.nan),
        )


def _resampled(x: Floats, y: Floats, grid: Floats) -> Floats:
    """Each row of `x` is evenly spaced."""
    place = (grid - x[:, :1]) / (x[:, 1:2] - x[:, :1])
    left = place.clip(0, x.shape[1] - 2).astype(np.intp)
    low, high = (np.take_along_axis(y, left + side, axis=1) for side in (0, 1))
    return np.where(
        (place >= 0) & (place <= x.shape[1] - 1), low + (high - low) * (place - left), np.nan
    )


def outliers(hits: Hits, comparison: PlotChoices) -> dict[int, str]:
    """The hits that are far from the median contour of their group, or leap by near an octave; and why."""
    tones, found = hits.tones, dict[int, str]()
    voiced = np.isfinite(tones[:, 0])
    cells = (
        groups(hits, comparison.colour).codes * _MOST_PANELS
        + groups(hits, comparison.panels, True).codes
    )
    for cell in np.unique(cells[voiced]):
        rows = np.flatnonzero(voiced & (cells == cell))
        far = np.sqrt(((tones[rows] - np.median(tones[rows], axis=0)) ** 2).mean(axis=1))
        usual = np.median(far)
        limit = usual + _FAR * max(1.4826 * np.median(np.abs(far - usual)), 0.25)
        if len(rows) >= 6:
            found |= {
                int(row): f"{own:.1f} st from its group"
                for row, own in zip(rows, far, strict=True)
                if own > limit
            }
    leaps = np.abs(np.diff(tones)).max(axis=1)
    return found | {
        int(row): f"leaps by {leaps[row]:.0f} st" for row in np.flatnonzero(leaps > _JUMP_SEMITONES)
    }
