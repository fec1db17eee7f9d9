"""A model of intonation from text: the paper's two modules, and boosted trees beside them.

The paper's model knows only parts of speech, and gives a word one target. The trees take the whole
linguistic context, and give each syllable one. Their labels are read off their curve.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from prosody_studio.annotation.speech import Speech, Syntax
from prosody_studio.annotation.tracks import Floats, Ints, Track, hertz, semitones
from prosody_studio.formats.model_file import require
from prosody_studio.intonation import labelling
from prosody_studio.intonation.linguistic import Grammar, word_classes
from prosody_studio.intonation.phonetic import Law
from prosody_studio.language.contexts import contexts
from prosody_studio.learning.columns import Features
from prosody_studio.learning.forest import Forest

Method = Literal["trees", "paper"]


@dataclass(frozen=True, eq=False)
class Text:
    """What is known of speech without listening to its F0."""

    speech: Speech
    syntax: Syntax

    @cached_property
    def times(self) -> Floats:
        """Of each word's target."""
        return labelling.target_times(self.speech)

    @cached_property
    def sentences(self) -> list[slice]:
        return [slice(words.start, words.stop) for words in labelling.sentences(self.speech)]

    @cached_property
    def classes(self) -> list[str]:
        return word_classes(self.speech, self.syntax)

    @cached_property
    def features(self) -> Features:
        features = contexts(self.speech, self.syntax)
        features["W.stress"] = np.array([s.stress or 0 for s in self.speech.syllables], dtype=float)
        features["W.tone"] = np.array([s.tone for s in self.speech.syllables], dtype=object)
        return features

    @cached_property
    def speakers(self) -> list[str]:
        """Of each word."""
        return [word.speaker for word in self.speech.words]


class Voice(NamedTuple):
    """A speaker's F0. The first three are in semitones."""

    mean: float
    bottom: float
    top: float
    law: Law

    @classmethod
    def fit(cls, sentences: Sequence[Floats]) -> Voice:
        """From the word targets of some sentences, in semitones."""
        pitch = np.concatenate(sentences)
        bottom, top = labelling.extremes(pitch)
        labelled = [(hertz(own), labelling.label(own, bottom, top)) for own in sentences]
        return cls(float(pitch.mean()), bottom, top, Law.fit(labelled))

    def label(self, pitch: Floats) -> Ints:
        return labelling.label(pitch, self.bottom, self.top)

    def at(self, mean: float) -> Voice:
        """The same voice, transposed."""
        shift = mean - self.mean
        return Voice(
            mean, self.bottom + shift, self.top + shift, self.law.transposed(2 ** (shift / 12))
        )


class Intonation(NamedTuple):
    labels: Ints
    """One for each word."""
    targets: Track
    """In Hz, to be joined by the quadratic spline."""


@dataclass(frozen=True, eq=False)
class IntonationModel:
    grammar: Grammar
    forest: Forest
    """Predicts each syllable's F0, in semitones from the speaker's mean."""
    voices: Sequence[Voice]
    language: str = "und"
    source: str = ""

    def predict(self, text: Text, voices: Mapping[str, Voice], method: Method) -> Intonation:
        if method == "paper":
            labels = np.concatenate(
                [self.grammar.decode(text.classes[words]) for words in text.sentences]
            )
            return Intonation(labels, from_labels(text, labels, voices))
        speech = text.speech
        means = np.array([voices[name].mean for name in text.speakers])
        pitch = means[speech.word_of] + self.forest.predict(text.features)[:, 0]
        at_words = np.interp(text.times, syllable_times(speech), pitch)
        return Intonation(
            label_words(text, at_words, voices), Track(syllable_times(speech), hertz(pitch))
        )

    def to_fields(self) -> dict[str, Any]:
        own = {"voices": self.voices, "language": self.language, "source": self.source}
        return own | {"grammar": asdict(self.grammar), "forest": self.forest.to_fields()}

    @classmethod
    def from_fields(cls, stored: Mapping[str, Any]) -> IntonationModel:
        grammar = Grammar(**stored["grammar"])
        size = len(set(grammar.classes))
        require(
            (grammar.trigrams.shape, grammar.bigrams.shape) == ((9, 9, 8), (size, 8, size)),
            "its tables are cut short",
        )
        require(min(grammar.trigrams.min(), grammar.bigrams.min()) > 0, "a probability is zero")
        voices = [
            Voice(float(m), float(b), float(t), Law(*map(float, law)))
            for m, b, t, law in stored["voices"]
        ]
        require(
            voices and all(np.isfinite(semitones(np.array(v.law[:3]))).all() for v in voices),
            "it has no voice",
        )
        return cls(
            grammar,
            Forest.from_fields(stored["forest"], 1),
            voices,
            str(stored["language"]),
            str(stored["source"]),
        )


def syllable_times(speech: Speech) -> Floats:
    return speech.starts + 2 * (speech.ends - speech.starts) / 3


def label_words(text: Text, pitch: Floats, voices: Mapping[str, Voice]) -> Ints:
    return np.concatenate(
        [voices[text.speakers[words.start]].label(pitch[words]) for words in text.sentences]
    )


def from_labels(text: Text, labels: Ints, voices: Mapping[str, Voice]) -> Track:
    """The phonetic module alone."""
    parts = [
        voices[text.speakers[words.start]].law.targets(labels[words]) for words in text.sentences
    ]
    return Track(text.times, np.concatenate(parts))


def at_random(text: Text, voices: Mapping[str, Voice], random: np.random.Generator) -> Track:
    """The paper's control: targets anywhere between the bottom and the top."""
    laws = [voices[name].law for name in text.speakers]
    low, high = np.sort([[law.bottom_hz, law.top_hz] for law in laws]).T
    return Track(text.times, low + (high - low) * random.random(len(low)))
