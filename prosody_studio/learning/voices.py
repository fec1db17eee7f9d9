"""Which stretches of a corpus are one speaker's, for normalising F0."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints

_ONE_VOICE_SEMITONES = 2.5
"""The mean F0 of one speaker's sentences deviates by less than this."""


class Stretch(NamedTuple):
    """One speaker's part of one recording."""

    group: str
    """Its folder, and the speaker's name if the tiers give one."""
    mean_semitones: float


def same_voices(stretches: Sequence[Stretch]) -> Ints:
    """A number for each stretch's speaker.

    A sentence is too short to tell its speaker's mean, so a group is pooled. If its means fall
    into two heaps, or spread too widely for one voice, it is cut in two, again and again.
    """
    groups: dict[str, list[int]] = defaultdict(list)
    for index, stretch in enumerate(stretches):
        groups[stretch.group].append(index)
    means = np.array([stretch.mean_semitones for stretch in stretches])
    voices, pending, count = (
        np.zeros(len(stretches), dtype=np.intp),
        list(map(np.array, groups.values())),
        0,
    )
    while pending:
        members = pending.pop()
        voiced = members[np.isfinite(means[members])]
        if len(voiced) > 1 and (cut := _parting(np.sort(means[voiced]))) is not None:
            is_low = means[members] <= cut
            pending += [members[is_low], members[~is_low]]
        else:
            voices[members], count = count, count + 1
    return voices


def _parting(ordered: Floats) -> float | None:
    """The value after which a cut leaves the least variance on its two sides, if a cut is due.

    One lively speaker spreads widely too, but with no gap in the middle, and a few sentences in
    creak or falsetto leave the quartiles where they are.
    """
    before = np.arange(1, len(ordered))
    between = (ordered - ordered.mean()).cumsum()[:-1] ** 2 / (before * (len(ordered) - before))
    spread, by_quartiles = ordered.std(), np.ptp(np.percentile(ordered, [25, 75])) / 1.35
    is_parted = spread > _ONE_VOICE_SEMITONES and between.max() > 0.8 * spread**2
    is_wide = min(spread, by_quartiles) > 1.8 * _ONE_VOICE_SEMITONES
    return float(ordered[between.argmax()]) if is_parted or is_wide else None


def matching_voice(known_means: Floats, mean_semitones: float) -> int | None:
    """Which of a model's speakers this could be, by mean F0; None if it is far from all."""
    distances = np.abs(known_means - mean_semitones)
    return int(distances.argmin()) if distances.min() < 2 * _ONE_VOICE_SEMITONES else None
