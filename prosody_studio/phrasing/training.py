"""Training an event predictor.

The decoder's settings and the calibration are fitted to predictions for recordings that the
observation model had not seen: an inner cross-validation within the training data.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from prosody_studio.annotation.event_labels import MAJOR, PROMINENCE, UNKNOWN
from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.errors import ProsodyError
from prosody_studio.learning.boosting import boosted_classes
from prosody_studio.learning.columns import Column, Features, in_sets, mean_columns, rows_of
from prosody_studio.learning.forest import Forest
from prosody_studio.learning.recurrent import Recurrent
from prosody_studio.learning.scoring import confusions, mean_f, softmax
from prosody_studio.phrasing.context_tree import grow_context_tree
from prosody_studio.phrasing.decoder import event_posteriors, phrase_lengths
from prosody_studio.phrasing.lengths import Family, LengthLaw
from prosody_studio.phrasing.model import (
    Evidence,
    Observation,
    Predictor,
    calibration_inputs,
    decide,
    is_paused,
)
from prosody_studio.phrasing.sample import Sample, together
from prosody_studio.phrasing.segmenter import GAMMAS

PAPER_SETS = "MDCA"
LEAST_SYLLABLES = 100
_AMPLE = 8000
"""Syllables, from which a recurrent network helps, and the context tree no longer wins."""
_INNER_FOLDS = 3
_VITAL = ("S.pause", "W.syllables_left", "W.turn_left", "W.punctuation", "L.word")
_IDENTITY = np.eye(5, 4)

Recordings = Sequence[Sequence[Sample]]
"""The samples of one recording always stay on the same side of a split."""


@dataclass(frozen=True)
class Recipe:
    evidence: Evidence = "all"
    observation: Observation | None = None
    """None takes whichever does better in the inner cross-validation."""
    law: Family = "lognormal"
    sets: str = "WL" + PAPER_SETS
    recurrent: bool = True

    def select(self, features: Features) -> Features:
        """Every set has a syllable's place in its word; the papers count punctuation under M."""
        chosen = in_sets(features, self.sets + "S" * (self.evidence == "all"))
        if self.evidence == "text":  # Which consonants a syllable has tells where the pauses are.
            chosen = {name: own for name, own in chosen.items() if not name.startswith("L.phone")}
        shared = ("W.syllable", "W.function", "W.punctuation") if "M" in self.sets else "W.syllable"
        return chosen | {
            name: column for name, column in features.items() if name.startswith(shared)
        }


def train(recordings: Recordings, recipe: Recipe) -> Predictor:
    return max(candidates(recordings, recipe), key=lambda candidate: candidate[1])[0]


def candidates(recordings: Recordings, recipe: Recipe) -> Iterator[tuple[Predictor, float]]:
    """A predictor for each kind of observation model that may win, and its score on the inner folds."""
    folds = split(recordings, _INNER_FOLDS)
    whole = together(folds)
    if not whole.events.max() > 0:
        raise ProsodyError("the annotated syllables hold no event, so there is nothing to learn")
    is_ample = whole.known.sum() >= _AMPLE
    kinds: list[Observation] = [recipe.observation] if recipe.observation else ["boosted", "tree"]
    for kind in kinds[: 1 if is_ample else 2]:
        parts = [
            _observing(rest, recipe, kind, is_ample, n) for n, rest in enumerate(complements(folds))
        ]
        unseen = np.concatenate(
            [part.observe(fold) for part, fold in zip(parts, folds, strict=True)]
        )
        if kind == "boosted":  # The mean of the three does as well as a fourth, on everything.
            forest = Forest.blend([part.forest for part in parts], [1 / len(parts)] * len(parts))
        else:
            forest = observer(whole, recipe, kind)
        networks = [each.scaled(1 / len(parts)) for part in parts for each in part.networks]
        second = parts[0].at_pauses and _at_pauses(*_known(whole, recipe), rounds=200)
        plain = untuned(whole, forest, kind, recipe.law)
        yield tuned(replace(plain, networks=networks, at_pauses=second), whole, unseen)


def _known(sample: Sample, recipe: Recipe) -> tuple[Features, Ints]:
    return rows_of(recipe.select(sample.features), sample.known), sample.events[sample.known]


def _observing(
    sample: Sample, recipe: Recipe, kind: Observation, is_ample: bool, part: int
) -> Predictor:
    if kind == "tree" or not is_ample or not recipe.recurrent:
        return untuned(sample, observer(sample, recipe, kind), kind, recipe.law)
    features, events = _known(sample, recipe)
    columns = _columns(features, events)
    # Each part's trees do without another third of the many measures, which is quicker and no worse.
    fewer = [
        own for n, own in enumerate(columns) if n % _INNER_FOLDS != part or own.feature in _VITAL
    ]
    plain = untuned(
        sample, Forest.blend([_boosted(features, fewer, events)], [0.5]), kind, recipe.law
    )
    network = Recurrent.fit(sample.features, columns, sample.events, 4)
    return replace(
        plain, networks=[network.scaled(0.5)], at_pauses=_at_pauses(features, events, rounds=50)
    )


def _at_pauses(features: Features, events: Ints, rounds: int) -> Forest | None:
    """Nearly all major breaks are there, but among all syllables those rows are too few to be heeded."""
    if "S.pause" not in features or "W.turn_left" not in features:
        return None
    rows = is_paused(features)
    features, is_major = rows_of(features, rows), (events[rows] == MAJOR) * 1
    if np.bincount(is_major, minlength=2).min() < 100:
        return None
    columns = mean_columns(features, is_major[:, None] * 1.0, least=15)
    return boosted_classes(
        features,
        columns,
        is_major,
        count=2,
        learning_rate=rounds**-0.5 * 0.8,
        max_iter=rounds,
        max_leaf_nodes=12,
        l2_regularization=5.0,
        max_features=0.2,
        max_bins=63,
    )


def split(recordings: Recordings, count: int) -> list[Sample]:
    """Folds of about equal size; with too few recordings, consecutive parts of them."""
    sizes = [sum(int(sample.known.sum()) for sample in samples) for samples in recordings]
    if sum(sizes) < LEAST_SYLLABLES:
        raise ProsodyError(
            f"only {sum(sizes)} syllables are annotated; at least {LEAST_SYLLABLES} are needed"
        )
    if np.count_nonzero(sizes) >= count and max(sizes) < 0.7 * sum(sizes):
        folds = assign_folds(sizes, count)
        return [together([s for i in fold for s in recordings[i]]) for fold in folds]
    whole = together([sample for samples in recordings for sample in samples])
    cuts = [int(rows[0]) for rows in np.array_split(np.flatnonzero(whole.known), count)[1:]]
    return [whole.part(slice(*ends)) for ends in pairwise([0, *cuts, len(whole)])]


def assign_folds(sizes: Sequence[int], count: int) -> list[list[int]]:
    """The largest recording first, each to the fold that is smallest so far."""
    folds: list[list[int]] = [[] for _ in range(count)]
    for index in sorted(range(len(sizes)), key=lambda i: -sizes[i]):
        min(folds, key=lambda fold: sum(sizes[i] for i in fold)).append(index)
    return [sorted(fold) for fold in folds]


def complements(folds: Sequence[Sample]) -> Iterator[Sample]:
    """For each fold, all the others."""
    return (together([other for other in folds if other is not fold]) for fold in folds)


def observer(sample: Sample, recipe: Recipe, kind: Observation) -> Forest:
    features, events = _known(sample, recipe)
    if kind == "tree":
        return grow_context_tree({n: c for n, c in features.items() if n[0] != "L"}, events)
    return _boosted(features, _columns(features, events), events)


def _columns(features: Features, events: Ints) -> list[Column]:
    strengths = np.column_stack([np.maximum(events - 1, 0) / 2, events == PROMINENCE])
    return mean_columns(features, strengths, least=max(15, len(events) // 1500))


def _boosted(features: Features, columns: Sequence[Column], events: Ints) -> Forest:
    return boosted_classes(
        features,
        columns,
        events,
        count=4,
        learning_rate=0.17,
        max_iter=int(np.clip(len(events) ** 0.5 * 0.33, 25, 110)),
        max_depth=6,
        max_leaf_nodes=16,
        min_samples_leaf=int(np.clip(len(events) // 600, 8, 100)),
        l2_regularization=10.0,
        max_features=0.2,
        max_bins=63,
    )


def untuned(sample: Sample, forest: Forest, kind: Observation, family: Family) -> Predictor:
    """The papers' plain HMM: the rest of its parameters are counts."""
    events = sample.events
    previous = np.append(MAJOR, np.where(sample.ends_turn, MAJOR, events)[:-1])
    prior = (np.bincount(events[sample.known], minlength=4) + 0.5) / (sample.known.sum() + 2)
    pairs = confusions(previous, events) + 4 * prior
    law = LengthLaw.fit(phrase_lengths(events, sample.ends_turn), family)
    return Predictor(
        kind,
        forest,
        prior,
        pairs / pairs.sum(axis=1, keepdims=True),
        law,
        1.0,
        np.zeros(4),
        _IDENTITY,
    )


def tuned(plain: Predictor, sample: Sample, unseen: Floats) -> tuple[Predictor, float]:
    """The best gamma, a calibration and thresholds for it, and the mean F-measure that they reach."""
    scored = [_balanced(plain.with_gamma(gamma), sample, unseen) for gamma in GAMMAS]
    return max(scored, key=lambda pair: pair[1])


def _balanced(predictor: Predictor, sample: Sample, unseen: Floats) -> tuple[Predictor, float]:
    posteriors = event_posteriors(predictor.lattice(sample, unseen))
    predictor = replace(predictor, calibration=_calibration(posteriors, sample.events))
    chances, events = predictor.calibrated(posteriors)[sample.known], sample.events[sample.known]
    thresholds, steps = (
        np.array([0.4, 0.25, 2, 0.45]),
        np.linspace((0.25, 0.15, 1, 0.35), (0.55, 0.45, 4, 0.55), 13),
    )
    for which in (2, 0, 1, 3):  # Smoothed, so that they do not chase single syllables.
        trials = np.where(np.arange(4) == which, steps, thresholds)
        scores = [mean_f(confusions(events, decide(chances, trial))) for trial in trials]
        thresholds = trials[
            np.convolve(np.pad(scores, 2, "edge"), [1, 2, 3, 2, 1], "valid").argmax()
        ]
    return replace(predictor, thresholds=thresholds), mean_f(
        confusions(events, decide(chances, thresholds))
    )


def _calibration(posteriors: Floats, events: Ints) -> Floats:
    """A multinomial regression on the log posteriors, drawn towards leaving them as they are."""
    from scipy.optimize import minimize

    rows = (events != UNKNOWN) & (posteriors.max(axis=1) < 1)
    inputs, truth = calibration_inputs(posteriors[rows]), np.eye(4)[events[rows]]
    pull = np.array([20, 20, 20, 20, 1.0])[:, None]

    def loss(flat: Floats) -> tuple[float, Floats]:
        weights = flat.reshape(5, 4)
        predicted, drift = softmax(inputs @ weights), weights - _IDENTITY
        value = -(truth * np.log(predicted + 1e-12)).sum() + (pull * drift**2).sum() / 2
        return value, (inputs.T @ (predicted - truth) + pull * drift).ravel()

    return np.asarray(
        minimize(loss, _IDENTITY.ravel(), jac=True, method="L-BFGS-B").x.reshape(5, 4)
    )
