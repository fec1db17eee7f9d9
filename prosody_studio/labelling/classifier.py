"""A classifier for any closed set of labels: a linear model and randomised trees, calibrated together."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.labelling.linear import Linear
from prosody_studio.labelling.thicket import Thicket
from prosody_studio.learning.columns import Features
from prosody_studio.learning.scoring import softmax

ANY_LABEL = 0.45
"""A label is proposed where there is this chance of one, which favours the F-measure."""
_PULL = 25.0
_LINEAR_SHARE = 0.35
_TREES, _TRIAL_TREES = 120, 30
_FOLDS = 3


@dataclass(frozen=True, eq=False)
class Classifier:
    """Class 0 is no label."""

    linear: Linear
    trees: Thicket
    sharpness: float = 1.0

    def chances(self, features: Features) -> Floats:
        return self._chances(self.linear.inputs(features))

    def _chances(self, inputs: Floats) -> Floats:
        blend = _LINEAR_SHARE * softmax(inputs @ self.linear.weights) + (
            1 - _LINEAR_SHARE
        ) * self.trees(inputs)
        return _sharpened(blend, self.sharpness)

    def to_fields(self) -> dict[str, Any]:
        return vars(self) | {"linear": self.linear.to_fields(), "trees": self.trees.to_fields()}

    @classmethod
    def from_fields(cls, stored: Mapping[str, Any], count: int) -> Classifier:
        linear = Linear.from_fields(stored["linear"], count)
        trees = Thicket.from_fields(stored["trees"], len(linear.weights), count)
        return cls(linear, trees, float(stored["sharpness"]))


def choose(chances: Floats) -> Ints:
    return np.where(1 - chances[:, 0] >= ANY_LABEL, chances[:, 1:].argmax(axis=1) + 1, 0)


def fit_classifier(
    features: Features, classes: Ints, count: int, groups: Ints
) -> tuple[Classifier, Floats]:
    """With each example's chances from a model that had not seen its group, such as its recording."""
    blank = Linear.blank(features, count)
    inputs, unseen = blank.inputs(features), np.zeros((len(classes), count))
    kinds, codes = np.unique(groups, return_inverse=True)
    is_spread = len(kinds) >= _FOLDS and np.bincount(codes).max() < 0.6 * len(codes)
    folds = codes % _FOLDS if is_spread else np.arange(len(codes)) * _FOLDS // len(codes)

    def fit(rows: Any, size: int) -> Classifier:
        own = inputs[rows], classes[rows]
        return Classifier(blank.fitted(*own, _PULL), Thicket.fit(*own, count, size))

    for fold in range(_FOLDS):
        unseen[folds == fold] = fit(folds != fold, _TRIAL_TREES)._chances(inputs[folds == fold])
    rows = np.arange(len(classes))
    sharpness = max(
        np.arange(0.6, 3, 0.1),
        key=lambda s: np.log(_sharpened(unseen, s)[rows, classes] + 1e-3).sum(),
    )
    return replace(fit(rows, _TREES), sharpness=float(sharpness)), _sharpened(unseen, sharpness)


def _sharpened(chances: Floats, sharpness: float) -> Floats:
    return softmax(sharpness * np.log(chances.astype(float) + 1e-5))
