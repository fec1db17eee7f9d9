"""Scores as probabilities, and agreement between two series of labels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.event_labels import UNKNOWN
from prosody_studio.annotation.tracks import Floats, Ints


def confusions(reference: Ints, predicted: Ints, size: int = 4) -> Ints:
    """Counts, with the reference in rows, over the places where both are known."""
    both = (reference != UNKNOWN) & (predicted != UNKNOWN)
    return np.bincount(reference[both] * size + predicted[both], minlength=size**2).reshape(
        size, size
    )


def precision_recall_f(counts: Ints) -> Floats:
    """Three rows of percentages, by event. An event that neither side has scores 0."""
    hits, predicted, present = counts.diagonal(), counts.sum(axis=0), counts.sum(axis=1)
    return np.asarray(100 * hits / np.maximum([predicted, present, (predicted + present) / 2], 0.5))


def mean_f(counts: Ints) -> float:
    """Over all labels but the first, which is none."""
    return float(precision_recall_f(counts)[2, 1:].mean())


def kappa(counts: Ints, weighted: bool = True) -> float:
    """Cohen's kappa; with linear weights, a confusion costs the steps between its two labels."""
    distance = np.abs(np.subtract.outer(*[np.arange(len(counts))] * 2))
    cost = distance if weighted else distance > 0
    by_chance = (np.outer(counts.sum(axis=1), counts.sum(axis=0)) * cost).sum() / max(
        counts.sum(), 1
    )
    return float(1 - (counts * cost).sum() / by_chance) if by_chance else float("nan")


class Estimate(NamedTuple):
    value: float
    margin: float
    """Half the width of the 95% interval."""

    def __str__(self) -> str:
        return f"{self.value:.1f} ±{self.margin:.1f}"


def pooled_scores(folds: Sequence[Ints]) -> list[list[Estimate]]:
    """Precision, recall and F of each event over all folds, with jackknife intervals by fold."""
    from scipy.stats import t

    total, count = np.sum(folds, axis=0), len(folds)
    without = np.array([precision_recall_f(total - fold) for fold in folds])
    margins = t.ppf(0.975, count - 1) * without.std(axis=0) * np.sqrt(count - 1)
    return [
        list(map(Estimate, *rows))
        for rows in zip(precision_recall_f(total).tolist(), margins.tolist(), strict=True)
    ]


def paired_p(first: Sequence[float], second: Sequence[float]) -> float:
    """The two-sided p of a paired t-test; 1 where nothing differs."""
    from scipy.stats import t

    differences = np.subtract(first, second)
    if not (error := differences.std(ddof=1) / np.sqrt(len(differences))):
        return float(not differences.any())
    return float(2 * t.sf(abs(differences.mean()) / error, len(differences) - 1))


def softmax(scores: Floats) -> Floats:
    raised = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return np.asarray(raised / raised.sum(axis=-1, keepdims=True))
