"""What the sound says of each syllable: pauses, lengthening, F0 and intensity (feature set S).

F0 is the mean over the syllable and intensity its peak, against the speaker's own, so that they
mean the same from audio as from tiers with one point a syllable.
"""

import warnings

import numpy as np

from prosody_studio.annotation.speech import Manner, Sound, Speech
from prosody_studio.annotation.tracks import Floats, Track, semitones
from prosody_studio.language.salience import salience
from prosody_studio.language.spelling import spelled_length
from prosody_studio.language.surroundings import around, in_context, relative_to_speaker, shifted
from prosody_studio.learning.columns import Features

LONGEST_PAUSE = 2.0
"""Longer pauses count as this, and so do the edges of the recording."""

# Round figures for running speech, in seconds. Only their ratios matter.
_USUAL = {Manner.STOP: 0.075, Manner.FRICATIVE: 0.085, Manner.NASAL: 0.065, Manner.LIQUID: 0.05}
_USUAL |= {Manner.GLIDE: 0.05, Manner.VOWEL: 0.075}


def evidence(speech: Speech, f0: Track | None, intensity: Track | None) -> Features:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # Stretches with nothing measured are NaN.
        pause = np.append(speech.starts[1:] - speech.ends[:-1], LONGEST_PAUSE).clip(
            0, LONGEST_PAUSE
        )
        pitch = relative_to_speaker(speech, semitones(_per_syllable(speech, f0, peak=False)))
        loudness = relative_to_speaker(speech, _per_syllable(speech, intensity, peak=True))
        usual = list(map(_usual_seconds, speech.sounds))
        features = _pauses(speech, pause) | _lengthening(speech, usual)
        features |= in_context("S.f0", pitch) | in_context("S.intensity", loudness)
        spread = np.empty(len(pause))
        for own in speech.speakers:
            spread[own] = np.nanmedian(np.abs(pitch[own])) + 0.5
        features["S.f0_score"] = pitch / spread
        features["S.f0_rise_score"] = features["S.f0_rise"] / spread
        # The change across the coming pause, over a few syllables each side, marks a reset.
        before, after = around(pitch, -3, 0), around(pitch, 1, 4)
        features["S.f0_reset"] = after - before
        return (
            features
            | _over_the_run(speech, pause, pitch)
            | salience(speech, np.array(usual), features)
        )


def _over_the_run(speech: Speech, pause: Floats, pitch: Floats) -> Features:
    """Evidence from the whole stretch between two pauses: its length in seconds, and its declination."""
    firsts = np.append(0, np.flatnonzero(pause[:-1] > 0.15) + 1)
    run = firsts.searchsorted(np.arange(len(pause)), "right") - 1
    lasts, known = np.append(firsts[1:], len(pause)) - 1, np.isfinite(pitch)
    mean = np.bincount(run, np.nan_to_num(pitch)) / np.where(
        (n := np.bincount(run, known)), n, np.nan
    )
    lowest, highest = np.fmin.reduceat(pitch, firsts), np.fmax.reduceat(pitch, firsts)
    onset = around(pitch, 0, 2)[firsts]
    return {
        "S.pause_seconds_since": speech.ends - speech.starts[firsts][run],
        "S.pause_seconds_until": speech.ends[lasts][run] - speech.ends,
        "S.f0_declined": pitch - onset[run],
        "S.f0_over_lowest": pitch - lowest[run],
        "S.f0_under_highest": highest[run] - pitch,
        "S.f0_next_run": (shifted(mean, 1) - mean)[run],
    }


def _pauses(speech: Speech, pause: Floats) -> Features:
    rows, stops = np.arange(len(pause)), np.flatnonzero(pause > 0.05)
    following = stops[stops.searchsorted(rows)]
    previous = np.append(-1, stops)[stops.searchsorted(rows)]
    pause_before = np.append(LONGEST_PAUSE, pause[:-1])
    later = stops[np.minimum(stops.searchsorted(rows + 1), len(stops) - 1)]
    return {
        "S.pause": pause,
        "S.pause_before": pause_before,
        "S.pause_next": shifted(pause, 1),
        "S.pause_last": pause_before[previous + 1],
        "S.pause_coming": pause[later],
        "S.pause_since": (rows - previous).clip(max=30) * 1.0,
        "S.pause_until": (following - rows).clip(max=30) * 1.0,
        "S.pause_run_next": (later - rows).clip(max=30) * 1.0,
    }


def _usual_seconds(sound: Sound) -> float:
    is_long = sound.syllabic and (sound.nasal_vowel or len(sound.symbol) > 1)
    return _USUAL[sound.manner] * (1.35 if is_long else 0.8 if sound.symbol == "ə" else 1)


def _lengthening(speech: Speech, usual: list[float]) -> Features:
    duration = speech.ends - speech.starts
    expected, nucleus, phones = np.full((3, len(duration)), np.nan)
    for row, syllable in enumerate(speech.syllables):
        if syllable.nucleus is not None and speech.nucleus_sound(syllable):
            expected[row] = sum(usual[i] for i in syllable.phones)
            nucleus[row] = speech.phones[syllable.nucleus].duration / usual[syllable.nucleus]
            phones[row] = len(syllable.phones)
    stretch = relative_to_speaker(
        speech, np.log(duration / np.where(np.isnan(expected), 0.18, expected))
    )
    features = in_context("S.length", stretch) | in_context(
        "S.length_plain", relative_to_speaker(speech, np.log(duration))
    )
    features["S.length_seconds"] = duration
    features["S.length_nucleus"] = relative_to_speaker(speech, np.log(nucleus))
    features["S.length_nucleus_next"] = shifted(features["S.length_nucleus"], 1)
    features["S.length_phones"] = phones
    return features | _word_lengthening(speech)


def _word_lengthening(speech: Speech) -> Features:
    """Against the spelling, so that it means the same with phones and without."""
    spelled = [spelled_length(word.text, speech.language) for word in speech.words]
    lengths = np.log([(word.end - word.start) or np.nan for word in speech.words])
    stretch = lengths - np.log(0.03 + 0.07 * np.array(spelled))
    columns = {"": stretch, "_next": shifted(stretch, 1), "_previous": shifted(stretch, -1)}
    columns["_after"] = stretch - around(stretch, 1, 3)
    columns["_before"] = stretch - around(stretch, -3, -1)
    usual = stretch[speech.word_of] - relative_to_speaker(speech, stretch[speech.word_of])
    return {
        f"S.length_word{name}": column[speech.word_of]
        - (0 if name in ("_after", "_before") else usual)
        for name, column in columns.items()
    }


def _per_syllable(speech: Speech, track: Track | None, peak: bool) -> Floats:
    found = np.full(len(speech.starts), np.nan)
    if track is not None:
        track = track.known()
        firsts, lasts = (
            track.times.searchsorted(speech.starts),
            track.times.searchsorted(speech.ends),
        )
        for row in np.flatnonzero(lasts > firsts).tolist():
            values = track.values[firsts[row] : lasts[row]]
            found[row] = values.max() if peak else values.mean()
    return found
