"""How far a syllable stands out from the speech near it: more of feature set S."""

import numpy as np

from prosody_studio.annotation.speech import Speech
from prosody_studio.annotation.tracks import Floats
from prosody_studio.language.surroundings import around, in_context, shifted
from prosody_studio.learning.columns import Features, categories


def salience(speech: Speech, usual_seconds: Floats, features: Features) -> Features:
    """`usual_seconds` is for each phone. `features` has the plain measures."""
    found = _phone_lengths(speech, usual_seconds) | _local_pitch(features["S.f0"])
    weights = {
        "S.local_f0_over_before": 1,
        "S.local_f0_over_far": 0.5,
        "S.length_plain_over_far": 1,
    }
    weights |= {"S.local_length": 0.5, "S.intensity_over_far": 0.5}
    total = np.sum(
        [weight * _scores((features | found)[name]) for name, weight in weights.items()], axis=0
    )
    lasts, pause = np.flatnonzero(speech.ends_word), features["S.pause"]
    word, pauses = (
        speech.ends_word.cumsum() - speech.ends_word,
        np.log(np.where(pause > 0.05, pause, np.nan)),
    )
    return (
        found
        | in_context("S.local_salience", total)
        | {
            "S.local_salience_in_word": total
            - np.maximum.reduceat(total, np.append(0, lasts[:-1] + 1))[word],
            "S.local_salience_word_end": total[lasts][word],
            "S.local_pause_word_end": pause[lasts][word],
            "S.local_pause": pauses - around(pauses, -60, 60),
            "S.local_pause_rate": around((pause > 0.1) * 1.0, -60, 60),
            "S.local_length_usual": around(np.log(speech.ends - speech.starts), -40, 40),
        }
    )


def _scores(values: Floats) -> Floats:
    known = values[np.isfinite(values)]
    return np.asarray(np.nan_to_num((values - known.mean()) / (known.std() + 1e-6)).clip(-3, 3))


def _phone_lengths(speech: Speech, usual_seconds: Floats) -> Features:
    """Against the same phones elsewhere in the recording. A long onset marks an initial accent."""
    parts = np.full((4, len(speech.starts)), np.nan)
    rows = [row for row, syllable in enumerate(speech.syllables) if speech.nucleus_sound(syllable)]
    if rows:
        logs = np.log(
            np.array([phone.duration for phone in speech.phones]).clip(min=1e-3) / usual_seconds
        )
        logs -= logs.mean()
        codes = categories(
            np.array([(s.symbol + "~" * s.nasal_vowel) for s in speech.sounds], object)
        )[1]
        sums = np.append(
            0, (logs - (np.bincount(codes, logs) / (np.bincount(codes) + 5))[codes]).cumsum()
        )
        own = (speech.syllables[row] for row in rows)
        first, vowel, stop = np.array([(s.phones.start, s.nucleus, s.phones.stop) for s in own]).T
        for part, (a, b) in zip(
            parts,
            ((first, vowel), (vowel, vowel + 1), (vowel + 1, stop), (first, stop)),
            strict=True,
        ):
            part[rows] = (sums[b] - sums[a]) / np.where(b > a, b - a, np.nan)
    onset, nucleus, coda, whole = parts
    return {
        "S.local_length": whole,
        "S.local_length_over_near": whole - around(whole, -3, 3),
        "S.local_length_onset": onset,
        "S.local_length_onset_next": shifted(onset, 1),
        "S.local_length_nucleus": nucleus,
        "S.local_length_nucleus_over_near": nucleus - around(nucleus, -3, 3),
        "S.local_length_coda": coda,
    }


def _local_pitch(pitch: Floats) -> Features:
    """With gaps bridged and halved F0 put back, in units of how lively the melody is nearby."""
    rows, known = np.arange(len(pitch)), np.isfinite(pitch)
    if known.any():
        pitch = np.interp(rows, rows[known], np.where(pitch < -8, pitch + 12, pitch)[known])
    spread = np.sqrt(around((pitch - around(pitch, -6, 6)) ** 2, -25, 25).clip(min=0)) + 0.3
    others = {
        "rise": shifted(pitch, -1),
        "fall": shifted(pitch, 1),
        "over_before": around(pitch, -3, -1),
        "over_near": around(pitch, -2, 2),
        "over_far": around(pitch, -20, 20),
    }
    return {f"S.local_f0_{name}": (pitch - own) / spread for name, own in others.items()} | {
        "S.local_f0_spread": spread
    }
