"""The linguistic module (section 2): the likeliest labels for a sequence of word classes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from prosody_studio.annotation.speech import Speech, Syntax
from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.language.chunking import FUNCTION_CLASSES
from prosody_studio.language.punctuation import SENTENCE_ENDS

START = 8
"""The label before a sentence."""


def word_classes(speech: Speech, syntax: Syntax) -> list[str]:
    """The part of speech; before punctuation, the mark and whether it follows a content word."""
    classes = []
    for word, own in zip(speech.words, syntax.of_word, strict=True):
        tag = syntax.tokens[own[-1]].tag if own else "X"
        mark = (
            word.punctuation if word.punctuation in SENTENCE_ENDS else "," * bool(word.punctuation)
        )
        classes.append(mark + "f" * (tag in FUNCTION_CLASSES) if mark else tag)
    return classes


@dataclass(frozen=True, eq=False)
class Grammar:
    """Class 0 stands for the start of a sentence, and for any class that was never seen."""

    classes: Sequence[str]
    trigrams: Floats
    """P(label | the two before), indexed in the order in which the three occur."""
    bigrams: Floats
    """P(class | previous class, label), indexed by previous class, label and class."""

    @classmethod
    def fit(cls, sentences: Iterable[tuple[Sequence[str], Ints]]) -> Grammar:
        sentences = list(sentences)
        classes = ["", *sorted({name for names, _ in sentences for name in names})]
        trigrams, bigrams = np.zeros((9, 9, 8)), np.zeros((len(classes), 8, len(classes)))
        for names, labels in sentences:
            padded, codes = np.append([START, START], labels), _codes(classes, names)
            np.add.at(trigrams, (padded[:-2], padded[1:-1], labels), 1)
            np.add.at(bigrams, (codes[:-1], labels, codes[1:]), 1)
        return cls(classes, _smoothed(trigrams), _smoothed(bigrams))

    def decode(self, names: Sequence[str]) -> Ints:
        """Exact, by Viterbi over pairs of labels."""
        codes = _codes(self.classes, names)
        moves, emissions = np.log(self.trigrams), np.log(self.bigrams[codes[:-1], :, codes[1:]])
        best, pointers = np.full((9, 9), -np.inf), []
        best[START, START] = 0
        for emission in emissions:
            ways = best[:, :, None] + moves
            pointers.append(ways.argmax(axis=0))
            best = np.full((9, 9), -np.inf)
            best[:, :START] = ways.max(axis=0) + emission
        previous, last = np.unravel_index(best.argmax(), best.shape)
        labels = []
        for pointer in reversed(pointers):
            labels.append(last)
            previous, last = pointer[previous, last], previous
        return np.array(labels[::-1], dtype=np.intp)


def _codes(classes: Sequence[str], names: Sequence[str]) -> Ints:
    numbers = {name: number for number, name in enumerate(classes)}
    return np.array([0, *(numbers.get(name, 0) for name in names)])


def _smoothed(counts: Floats) -> Floats:
    """Witten-Bell: the last axis given the others, backing off by dropping the first."""
    lower = (
        _smoothed(counts.sum(axis=0)) if counts.ndim > 1 else np.full(len(counts), 1 / len(counts))
    )
    kinds = np.maximum((counts > 0).sum(axis=-1, keepdims=True), 1)
    return np.asarray((counts + kinds * lower) / (counts.sum(axis=-1, keepdims=True) + kinds))
