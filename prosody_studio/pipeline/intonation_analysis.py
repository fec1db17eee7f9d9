"""Predicting a recording's intonation from its text, and reading it as an example for training."""

from __future__ import annotations

import numpy as np

from prosody_studio.annotation.events import UNKNOWN
from prosody_studio.annotation.spline import spline
from prosody_studio.annotation.tiers import Interval, Tier, joined, point
from prosody_studio.annotation.tracks import Bools, Floats, Ints, Track, semitones
from prosody_studio.errors import Skipped
from prosody_studio.intonation.labelling import TONES
from prosody_studio.intonation.model import IntonationModel, Text, Voice, syllable_times
from prosody_studio.intonation.training import Example
from prosody_studio.learning.voices import matching_voice
from prosody_studio.pipeline.material import Material
from prosody_studio.pipeline.melody import Melody
from prosody_studio.pipeline.models import model_for
from prosody_studio.pipeline.result import Result
from prosody_studio.pitch.tracking import STEP

_WORDS_FOR_A_VOICE = 100
"""With this many words, a new speaker's five parameters are fitted instead of transposed."""


def intonation(material: Material) -> Result:
    voiced = expected_voices(material)
    model, _ = model_for("intonation", material.options.models, material.language)
    grid, tiers, found = material.document.source, [], []
    for text, voices in voiced:
        labels, targets = model.predict(text, voices, material.options.intonation or "trees")
        points = tuple(
            point(round(t, 6), TONES[k])
            for t, k in zip(text.times.tolist(), labels.tolist(), strict=True)
        )
        tiers.append(
            Tier(f"{text.speech.prefix}intonation", grid.start, grid.end, points, points=True)
        )
        found.append((text, targets))
    return Result(tiers, {"intonation": curve(found)})


def expected_voices(material: Material) -> list[tuple[Text, dict[str, Voice]]]:
    """Each set of tiers as text, with a voice for each of its speakers."""
    _need_words(material)
    model, is_bundled = model_for("intonation", material.options.models, material.language)
    return [(text, _voices(material, text, model, is_bundled)) for text in _texts(material)]


def curve(parts: list[tuple[Text, Track]]) -> Track:
    """The splines through each text's targets, every 10 ms of its words."""
    frames: dict[int, float] = {}
    for text, targets in parts:
        steps = np.arange(
            int(text.speech.words[0].start / STEP), int(text.speech.words[-1].end / STEP) + 1
        )
        steps = steps[_in_words(text, steps * STEP)]
        frames |= zip(steps.tolist(), spline(targets, steps * STEP).round(2).tolist(), strict=True)
    ordered = sorted(frames)
    return Track(
        np.round(np.array(ordered) * STEP, 6), np.array([frames[step] for step in ordered])
    )


def examples(material: Material) -> list[Example]:
    return [example_of(material, text) for text in _texts(material)]


def example_of(material: Material, text: Text) -> Example:
    melody = material.once(_melody)
    assert material.pitch is not None
    voiced = material.pitch.measured.known()
    return Example(
        text,
        semitones(spline(melody.targets, text.times)),
        semitones(spline(melody.targets, syllable_times(text.speech))),
        _corrected(melody, text),
        voiced.select(_in_words(text, voiced.times)),
        str(material.recording.main_path.parent),
    )


def _melody(material: Material) -> Melody:
    melody = Melody(material.document, material.stylised)
    if not len(melody.targets):
        raise Skipped("every target has been deleted")
    return melody


def _need_words(material: Material) -> None:
    if not any(speech.has_words for speech in material.speeches):
        raise Skipped("there is no tier of words")


def _texts(material: Material) -> list[Text]:
    _need_words(material)
    return [Text(speech, syntax) for speech, syntax in material.parsed if speech.has_words]


def _in_words(text: Text, times: Floats) -> Bools:
    return Tier(
        "", 0, 0, tuple(joined(Interval(w.start, w.end) for w in text.speech.words))
    ).covers(times)


def _corrected(melody: Melody, text: Text) -> Ints:
    """A word takes the tone of its nearest target, if an annotator overruled the machine there."""
    labels = np.full(len(text.times), UNKNOWN)
    for index, word in enumerate(text.speech.words if any(melody.annotated_tones) else ()):
        inside = melody.within(word.start, word.end)
        nearest = min(
            inside, key=lambda i: abs(melody.targets.times[i] - text.times[index]), default=None
        )
        if (
            nearest is not None
            and (tone := melody.tones[nearest]) != melody.proposed_tones[nearest]
        ):
            labels[index] = TONES.index(tone)
    return labels


def _voices(
    material: Material, text: Text, model: IntonationModel, is_bundled: bool
) -> dict[str, Voice]:
    """The model's own speaker if it is heard; else the recording's register; else the model's."""
    try:
        heard = example_of(material, text).sentences_by_speaker()
    except Skipped:
        return dict.fromkeys(text.speakers, model.voices[0])
    voices = {}
    for name, sentences in heard.items():
        own = Voice.fit(sentences)
        known = (
            None
            if is_bundled
            else matching_voice(np.array([v.mean for v in model.voices]), own.mean)
        )
        if known is not None:
            voices[name] = model.voices[known]
        else:
            voices[name] = (
                own
                if sum(map(len, sentences)) >= _WORDS_FOR_A_VOICE
                else model.voices[0].at(own.mean)
            )
    return voices
