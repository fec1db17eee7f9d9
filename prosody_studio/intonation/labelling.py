"""One INTSINT label a word, for the stylised curve at two thirds of it (sections 2 and 4).

This is the paper's INTSINT, in which a label describes a target among its neighbours.
"""

import numpy as np

from prosody_studio.annotation.speech import Speech
from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.language.utterances import utterances

TONES = "TMBHLUDS"
TOP, MID, BOTTOM, HIGHER, LOWER, UP, DOWN, SAME = range(8)
_SAME_SEMITONES = 0.5
_EXTREME_PERCENT = 12


def target_times(speech: Speech) -> Floats:
    return np.array([word.start + 2 * (word.end - word.start) / 3 for word in speech.words])


def sentences(speech: Speech) -> list[range]:
    """The words of each utterance, those without a syllable included."""
    firsts = sorted(
        {int(speech.word_of[rows.start - 1]) + 1 for rows in utterances(speech)[1:]}
        - {len(speech.words)}
    )
    return [range(a, b) for a, b in zip([0, *firsts], [*firsts, len(speech.words)], strict=True)]


def extremes(pitch: Floats) -> tuple[float, float]:
    """Below the first a speaker's target is B, and above the second T. In semitones."""
    low, high = np.percentile(pitch, [_EXTREME_PERCENT, 100 - _EXTREME_PERCENT])
    return float(low), float(high)


def label(pitch: Floats, bottom: float, top: float) -> Ints:
    """The labels of one sentence's targets, given in semitones."""
    rise = np.diff(pitch, prepend=pitch[0])
    onward = np.diff(pitch, append=pitch[-1] - np.sign(rise[-1]))
    cases = [
        pitch > top,
        pitch < bottom,
        np.arange(len(pitch)) == 0,
        np.abs(rise) < _SAME_SEMITONES,
    ]
    cases += [(rise > 0) & (onward < 0), rise > 0, onward > 0]
    return np.select(cases, [TOP, BOTTOM, MID, SAME, HIGHER, UP, LOWER], DOWN)
