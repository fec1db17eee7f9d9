"""Training the model of intonation from text, and cross-validating it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from prosody_studio.annotation.event_labels import UNKNOWN
from prosody_studio.annotation.spline import spline
from prosody_studio.annotation.tracks import Floats, Ints, Track, semitones
from prosody_studio.errors import ProsodyError
from prosody_studio.intonation.linguistic import Grammar
from prosody_studio.intonation.model import (
    IntonationModel,
    Method,
    Text,
    Voice,
    at_random,
    from_labels,
    label_words,
)
from prosody_studio.learning.boosting import boosted_values
from prosody_studio.learning.columns import mean_columns, stacked
from prosody_studio.learning.fit import rms_and_r
from prosody_studio.learning.voices import Stretch, same_voices

_LEAST_WORDS = 20
METHODS: tuple[Method, ...] = ("trees", "paper")


@dataclass(frozen=True, eq=False)
class Example:
    """Pitches are those of the stylised curve, in semitones."""

    text: Text
    word_pitch: Floats
    syllable_pitch: Floats
    corrected: Ints
    """Labels that an annotator gave in place of the machine's; else `UNKNOWN`."""
    f0: Track
    """The measured, voiced frames inside its words."""
    folder: str = ""

    def labels(self, voices: Mapping[str, Voice]) -> Ints:
        return np.where(
            self.corrected == UNKNOWN,
            label_words(self.text, self.word_pitch, voices),
            self.corrected,
        )

    def sentences_by_speaker(self) -> dict[str, list[Floats]]:
        found = defaultdict(list)
        for words in self.text.sentences:
            found[self.text.speakers[words.start]].append(self.word_pitch[words])
        return {
            name: found[name] or [self.word_pitch] for name in dict.fromkeys(self.text.speakers)
        }


class Cast(NamedTuple):
    """An example, and the number of the voice of each of its speakers."""

    example: Example
    numbers: dict[str, int]


def cast(examples: Sequence[Example]) -> list[Cast]:
    parts = [(e, name, own) for e in examples for name, own in e.sentences_by_speaker().items()]
    stretches = [
        Stretch(f"{e.folder}/{name}", float(np.concatenate(own).mean())) for e, name, own in parts
    ]
    numbers = iter(same_voices(stretches).tolist())
    return [Cast(e, {name: next(numbers) for name in e.sentences_by_speaker()}) for e in examples]


def fit_voices(casts: Sequence[Cast]) -> dict[int, Voice]:
    sentences: dict[int, list[Floats]] = defaultdict(list)
    for example, numbers in casts:
        for name, own in example.sentences_by_speaker().items():
            sentences[numbers[name]] += own
    return {number: Voice.fit(own) for number, own in sentences.items()}


def train(casts: Sequence[Cast]) -> IntonationModel:
    if (words := sum(len(example.word_pitch) for example, _ in casts)) < _LEAST_WORDS:
        raise ProsodyError(f"only {words} words to train on; at least {_LEAST_WORDS} are needed")
    known, sentences, targets = fit_voices(casts), [], []
    for example, numbers in casts:
        text, voices = example.text, {name: known[number] for name, number in numbers.items()}
        labels = example.labels(voices)
        sentences += [(text.classes[own], labels[own]) for own in text.sentences]
        targets.append(
            example.syllable_pitch
            - np.array([voices[name].mean for name in text.speakers])[text.speech.word_of]
        )
    features, pitch = (
        stacked([example.text.features for example, _ in casts]),
        np.concatenate(targets)[:, None],
    )
    forest = boosted_values(
        features,
        mean_columns(features, pitch, least=25),
        pitch,
        learning_rate=0.04,
        max_iter=int(np.clip(2 * len(pitch) ** 0.5, 30, 250)),
        max_depth=3 if len(pitch) < 5000 else 4,
        min_samples_leaf=min(20, len(pitch) // 10),
        max_features=0.2,
        max_bins=63,
    )
    return IntonationModel(Grammar.fit(sentences), forest, list(known.values()))


class Fold(NamedTuple):
    training: list[Cast]
    test: list[Cast]


def make_folds(recordings: Sequence[Sequence[Example]], count: int) -> list[Fold]:
    """By recording, in turn."""
    if len(recordings) < 2:
        raise ProsodyError("cross-validation needs two recordings or more")
    count = min(count, len(recordings))
    casts = cast([example for own in recordings for example in own])
    pairs = list(
        zip(casts, [i % count for i, own in enumerate(recordings) for _ in own], strict=True)
    )
    return [
        Fold([c for c, f in pairs if f != k], [c for c, f in pairs if f == k]) for k in range(count)
    ]


def predict_fold(fold: Fold) -> dict[str, Any]:
    """Labels and curves of the test recordings, beside what was observed in them."""
    model, known = train(fold.training), fit_voices(fold.training)
    seen = np.concatenate(
        [e.labels({s: known[n] for s, n in numbers.items()}) for e, numbers in fold.training]
    )
    # A speaker who is only in the test fold gets a known voice, moved to their own mean.
    voices_by_number = {
        n: model.voices[0].at(v.mean) for n, v in fit_voices(fold.test).items()
    } | known
    random = np.random.default_rng(0)
    found: dict[str, list[Any]] = defaultdict(list)
    for example, numbers in fold.test:
        text, voices = (
            example.text,
            {name: voices_by_number[number] for name, number in numbers.items()},
        )
        labels, predicted = (
            example.labels(voices),
            {m: model.predict(text, voices, m) for m in METHODS},
        )
        curves: dict[str, Track] = {m: predicted[m].targets for m in METHODS}
        curves |= {
            "phonetic module alone": from_labels(text, labels, voices),
            "random": at_random(text, voices, random),
        }
        means = np.interp(
            example.f0.times, text.times, [voices[name].mean for name in text.speakers]
        )
        found["labels observed"].append(labels)
        found["labels majority"].append(np.full(len(labels), np.bincount(seen).argmax()))
        found["curve observed"].append(semitones(example.f0.values) - means)
        found["curve flat"].append(np.zeros(len(means)))
        for method in METHODS:
            found[f"labels {method}"].append(predicted[method].labels)
        for name, targets in curves.items():
            found[f"curve {name}"].append(semitones(spline(targets, example.f0.times)) - means)
    return {name: np.concatenate(parts) for name, parts in found.items()}


def summarise(folds: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """Curves are scored on the measured F0 frames, in semitones from each speaker's mean."""
    pooled = {name: np.concatenate([fold[name] for fold in folds]) for name in folds[0]}
    labels, f0 = pooled["labels observed"], pooled["curve observed"]
    return {
        "folds": len(folds),
        "words": len(labels),
        "label_accuracy": {
            n: float((pooled[f"labels {n}"] == labels).mean()) for n in (*METHODS, "majority")
        },
        "curve": {
            n: rms_and_r(f0, pooled[f"curve {n}"])
            for n in (*METHODS, "phonetic module alone", "flat", "random")
        },
    }
