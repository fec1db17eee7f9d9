"""What a labeller hears in a syllable.

Feature sets: F is the shape of F0, in semitones from the speaker's median; N the loudness and spectral
balance of the nucleus; V the vowel and its stress. S and W are those of the event models.
"""

from __future__ import annotations

import warnings
from itertools import product
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.speech import Speech
from prosody_studio.annotation.tracks import Floats, Track, semitones
from prosody_studio.language.spelling import english_stresses
from prosody_studio.language.surroundings import around, in_context, relative_to_speaker, shifted
from prosody_studio.learning.columns import Features

_OFFSETS = (-0.3, -0.2, -0.12, -0.06, 0.06, 0.12, 0.2, 0.3, 0.45)
"""Seconds from the middle of the nucleus."""


class Heard(NamedTuple):
    """The tracks of one speaker's channel; empty where there are none."""

    f0: Track = Track()
    intensity: Track = Track()
    balance: Track = Track()
    register: float = 0.0
    """Semitones by which this recording's median is above the speaker's usual one."""


class SmoothF0:
    """F0 at any time, smoothed, and carried straight across what is unvoiced."""

    def __init__(self, speech: Speech, f0: Track) -> None:
        voiced = f0.known()
        row = (speech.starts.searchsorted(voiced.times, "right") - 1).clip(min=0)
        inside = (voiced.times >= speech.starts[row]) & (voiced.times <= speech.ends[row])
        self.times, row, tones = voiced.times[inside], row[inside], semitones(voiced.values[inside])
        if len(tones) > 4 and np.median(np.diff(self.times)) < 0.02:
            tones = np.median(
                [np.roll(np.pad(tones, 2, "edge"), k)[2:-2] for k in range(-2, 3)], axis=0
            )
        for own in speech.speakers:
            if (theirs := np.isin(row, own)).any():
                tones[theirs] -= np.median(tones[theirs])
        self.tones = tones.clip(-14, 18)
        self.spread = float(self.tones.std()) + 1 if len(tones) else np.nan

    def at(self, times: Floats) -> Floats:
        if not len(self.times):
            return np.full(times.shape, np.nan)
        return np.asarray(np.interp(times, self.times, self.tones))

    def across(self, starts: Floats, ends: Floats, count: int) -> Floats:
        """A row for each stretch, at even steps through it."""
        return self.at(
            starts[:, None] + (ends - starts)[:, None] * (np.arange(count) + 0.5) / count
        )


def nucleus_spans(speech: Speech) -> Floats:
    """Their starts, and their ends. A syllable with no known nucleus stands for it."""
    spans = [s if s.nucleus is None else speech.phones[s.nucleus] for s in speech.syllables]
    return np.array([span[:2] for span in spans], dtype=float).T


def syllable_measures(speech: Speech, heard: Heard) -> Features:
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        starts, ends = nucleus_spans(speech)
        features = _shapes(speech, SmoothF0(speech, heard.f0), starts, ends) | _vowels(speech)
        for name, track in (("intensity", heard.intensity), ("balance", heard.balance)):
            steps = starts[:, None] + (ends - starts)[:, None] * np.array([0.3, 0.5, 0.7])
            found = np.interp(steps, track.times, track.values) if len(track) else steps * np.nan
            features |= in_context(f"N.{name}", relative_to_speaker(speech, found.mean(axis=1)))
        return features | in_context("N.length", relative_to_speaker(speech, np.log(ends - starts)))


def _shapes(speech: Speech, melody: SmoothF0, starts: Floats, ends: Floats) -> Features:
    nucleus, middles = melody.across(starts, ends, 5), (starts + ends) / 2
    whole, level = melody.across(speech.starts, speech.ends, 8), nucleus.mean(axis=1)
    wide = melody.across(starts - 0.1, ends + 0.25, 16)
    voiced = melody.times.searchsorted(speech.ends) - melody.times.searchsorted(speech.starts)
    moves = {f"F.nucleus{k}": nucleus[:, k] - level for k in (0, 1, 3, 4)}
    moves |= {f"F.at{offset:+}": melody.at(middles + offset) - level for offset in _OFFSETS}
    moves |= {f"F.syllable{k:+}": shifted(level, k) - level for k in (-3, -2, -1, 1, 2, 3)}
    moves |= {
        "F.level": level,
        "F.peak": whole.max(axis=1),
        "F.valley": whole.min(axis=1),
        "F.range": np.ptp(whole, axis=1),
        "F.slope": whole[:, -2:].mean(axis=1) - whole[:, :2].mean(axis=1),
        "F.bulge": whole[:, 2:6].mean(axis=1) - whole[:, [0, -1]].mean(axis=1),
        "F.peak_near": wide.max(axis=1) - level,
        "F.valley_near": wide.min(axis=1) - level,
        "F.over_before": level - around(level, -4, -1),
        "F.over_after": level - around(level, 1, 4),
    }
    for name in ("F.slope", "F.range"):
        moves |= {
            f"{name}_next": shifted(moves[name], 1),
            f"{name}_previous": shifted(moves[name], -1),
        }
    moves |= _against_the_utterance(speech, whole)
    unknown = level * 0
    features = {name: np.arcsinh(2 * move / melody.spread) for name, move in moves.items()}
    features |= {
        f"{name}_size": np.abs(features[name])
        for name in ("F.slope", "F.syllable-1", "F.syllable+1")
    }
    return features | {
        "F.spread": unknown + np.log(melody.spread),
        "F.peak_time": unknown + wide.argmax(axis=1),
        "F.valley_time": unknown + wide.argmin(axis=1),
        "F.voiced": unknown + (voiced / 100 / (speech.ends - speech.starts)).clip(max=1),
    }


def _against_the_utterance(speech: Speech, whole: Floats) -> Features:
    """Downstep and upstep: against the extremes before and after. `whole` has a row a syllable."""
    high, low, steps = whole.max(axis=1), whole.min(axis=1), np.empty((5, len(whole)))
    for first, last in zip(*speech.groups("utterances"), strict=True):
        top, bottom = high[first : last + 1], low[first : last + 1]
        before, later = (
            shifted(np.maximum.accumulate(top), -1),
            np.maximum.accumulate(top[::-1])[::-1],
        )
        deepest = shifted(np.minimum.accumulate(bottom), -1)
        steps[:, first : last + 1] = (
            top - before,
            bottom - deepest,
            shifted(later, 1) - bottom,
            later - before,
            top.max() - top,
        )
    names = ("over_highest", "over_lowest", "rise_to_come", "peak_to_come", "under_top")
    found = {f"F.utterance_{name}": step for name, step in zip(names, steps, strict=True)}
    for away, place in product((-1, 1, 2), (0, 3, 7)):
        found[f"F.beside{away:+}_{place}"] = shifted(whole[:, place], away) - whole.mean(axis=1)
    return found


def _vowels(speech: Speech) -> Features:
    stress, sounds = lexical_stress(speech), list(map(speech.nucleus_sound, speech.syllables))
    labels = [
        speech.phones[s.nucleus].label if s.nucleus is not None else "" for s in speech.syllables
    ]
    features = {
        "V.stress": stress,
        "V.stress_next": shifted(stress, 1),
        "V.stress_previous": shifted(stress, -1),
    }
    features["V.reduced"] = np.array(
        [np.nan if s is None else s.symbol[:1] in "əɐɚ" or s.manner < 5 for s in sounds], float
    )
    features["V.long"] = np.array(
        [
            np.nan if s is None else len(s.symbol) > 1 or x[-1:] in ":ː"
            for s, x in zip(sounds, labels, strict=True)
        ],
        float,
    )
    return features | {"V.reduced_next": shifted(features["V.reduced"], 1)}


def lexical_stress(speech: Speech) -> Floats:
    """1 for primary, 0.5 for secondary and 0 for none: from the labels, else the English dictionary."""
    found = np.array(
        [np.nan if s.stress is None else (0, 1, 0.5)[min(s.stress, 2)] for s in speech.syllables]
    )
    firsts = np.flatnonzero(np.diff(speech.word_of, prepend=-1)).tolist()
    is_marked = np.nanmax(found, initial=0) > 0
    for first, last in (
        zip(firsts, [*firsts[1:], len(found)], strict=True) if speech.language == "en" else ()
    ):
        known = english_stresses(speech.words[speech.word_of[first]].text)
        if known and len(known) == last - first and not np.nanmax(found[first:last], initial=0):
            found[first:last] = [(0, 1, 0.5)[stress] for stress in known]
        elif not is_marked and last - first == 1:
            found[first] = 1
    return np.nan_to_num(found) if is_marked else found
