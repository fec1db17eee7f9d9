"""What a labeller hears in a word or an utterance, which is more than its syllables."""

from itertools import product

import numpy as np

from prosody_studio.annotation.speech import Speech
from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.labelling.measures import Heard, SmoothF0, nucleus_spans
from prosody_studio.learning.columns import Features


def stretch_measures(
    speech: Speech, heard: Heard, syllables: Features, firsts: Ints, lasts: Ints
) -> Features:
    """Of words or utterances, each from a first syllable to a last. `syllables` has their features."""
    melody, starts, ends = SmoothF0(speech, heard.f0), speech.starts[firsts], speech.ends[lasts]
    weight = np.nan_to_num(syllables["S.length_plain"]) + np.nan_to_num(
        syllables["V.stress"], nan=0.5
    )
    weight = (
        weight
        + np.nan_to_num(syllables["N.intensity"]) / 8
        + (syllables["W.function"] == "content")
    )
    pairs = zip(firsts.tolist(), lasts.tolist(), strict=True)
    heads = np.array(
        [first + weight[first : last + 1].argmax() for first, last in pairs], dtype=np.intp
    )
    features = {name: column[heads] for name, column in syllables.items()}
    for name, column in syllables.items():
        if name.startswith(
            ("S.pause", "S.length_word", "S.f0_reset", "W.punct", "F.slope", "F.level", "F.nuc")
        ):
            features[f"{name}@end"] = column[lasts]
    # From the first voiced frame to the last, since what lies beyond them is only held level.
    if len(melody.times):
        opening = melody.times.take(melody.times.searchsorted(starts), mode="clip")
        closing = melody.times.take(melody.times.searchsorted(ends) - 1, mode="clip")
        starts, ends = np.where(opening < closing, [opening, closing], [starts, ends])
    contour = melody.across(starts, ends, 24)
    contour = contour - contour.mean(axis=1, keepdims=True)
    cosines = np.cos(np.pi * np.outer(np.arange(24) + 0.5, np.arange(1, 7)) / 24) / 12
    moves = {f"F.contour{k}": contour[:, 2 * k : 2 * k + 2].mean(axis=1) for k in range(12)}
    moves |= {f"F.wave{k}": wave for k, wave in enumerate((contour @ cosines).T, 1)}
    tail = melody.at(ends[:, None] - np.array([0.01, 0.05, 0.1, 0.16, 0.24, 0.34, 0.46]))
    moves |= {f"F.tail{k}": tail[:, 0] - tail[:, k] for k in range(1, 7)}
    moves |= {"F.last_rise": contour[:, -1] - contour[:, 12:].min(axis=1)}
    moves |= {"F.last_fall": contour[:, 12:].max(axis=1) - contour[:, -1]}
    heights = melody.across(starts, ends, 8) + heard.register
    moves |= _moves("F.", contour) | {f"F.height{k}": own for k, own in enumerate(heights.T)}
    moves["F.height"] = heights.mean(axis=1)
    features |= _around_nucleus(speech, melody, syllables, firsts, lasts, ends)
    features |= {name: np.arcsinh(move / 2) for name, move in moves.items()}
    features["F.highest_at"] = contour[:, :20].argmax(axis=1) + 0 * contour[:, 0]
    features["F.lowest_at"] = contour.argmin(axis=1) + 0 * contour[:, 0]
    features["S.length_whole"] = np.log(
        (speech.ends[lasts] - speech.starts[firsts]) / (lasts - firsts + 1)
    )
    return features | {"W.size": np.log(lasts - firsts + 1.0), "W.head_left": (lasts - heads) * 1.0}


def _around_nucleus(
    speech: Speech, melody: SmoothF0, syllables: Features, firsts: Ints, lasts: Ints, ends: Floats
) -> Features:
    """A tune is anchored on its last stressed syllable, however many come before and after it."""
    rows, vowels = np.arange(len(speech.starts)), nucleus_spans(speech)
    stressed = np.maximum.accumulate(np.where(syllables["V.stress"] == 1, rows, -1))[lasts]
    nuclear = np.where(stressed >= firsts, stressed, lasts)
    tail = melody.across(vowels[0, nuclear], np.maximum(ends, vowels[1, nuclear]), 8)
    head = melody.across(
        vowels[0, firsts], np.maximum(speech.starts[nuclear], vowels[1, firsts]), 8
    )
    level, moves = head.mean(axis=1), dict[str, Floats]()
    for k in range(8):
        moves |= {
            f"F.nuclear{k}": tail[:, k] - level,
            f"F.nuclear_shape{k}": tail[:, k] - tail.mean(axis=1),
        }
        moves[f"F.head{k}"] = head[:, k] - level
    moves |= _moves("F.nuclear_", tail) | _moves("F.head_", head)
    found = {name: np.arcsinh(move / 2) for name, move in moves.items()}
    places = {
        "first": firsts,
        "second": np.minimum(firsts + 1, lasts),
        "prenuclear": np.maximum(nuclear - 1, firsts),
        "nuclear": nuclear,
    }
    for (place, own), name in product(
        places.items(), ("F.level", "F.nucleus4", "F.syllable-1", "N.length", "N.intensity")
    ):
        found[f"{name}@{place}"] = syllables[name][own]
    return found


def _moves(prefix: str, contour: Floats) -> Features:
    """The largest fall and the largest rise in each row."""
    return {
        f"{prefix}fall": (np.maximum.accumulate(contour, axis=1) - contour).max(axis=1),
        f"{prefix}rise": (contour - np.minimum.accumulate(contour, axis=1)).max(axis=1),
    }
