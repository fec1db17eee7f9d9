"""Teaching a trained predictor one annotator's verdicts, without the data that it came from.

Boosting goes on from where the model stopped: a few small trees learn what it still gets wrong.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.learning.columns import Features, encode, mean_columns, rows_of
from prosody_studio.learning.forest import Forest, Tree, breadth_first
from prosody_studio.learning.scoring import confusions, softmax
from prosody_studio.phrasing.model import Predictor
from prosody_studio.phrasing.sample import Sample, together
from prosody_studio.phrasing.training import Recordings, complements, split

_ROUNDS = 40
_RATE = 0.12
_DAMPING = 12.0
"""Added to each leaf's curvature, so that a handful of syllables moves the model little."""
_FOLDS = 3


class Trial(NamedTuple):
    """Confusions on reviewed syllables, each predicted without having been trained on."""

    before: Ints
    after: Ints


def adapt(predictor: Predictor, sample: Sample) -> Predictor:
    from sklearn.tree import DecisionTreeRegressor

    features, truth = rows_of(sample.features, sample.known), np.eye(4)[sample.events[sample.known]]
    scores = predictor.scores(sample.features)[sample.known]
    used = {column.feature for column in predictor.forest.columns}
    columns = mean_columns(
        _among(features, used), truth[:, 1:] @ [[0, 1], [0.5, 0], [1, 0]], least=25
    )
    matrix, base = encode(features, columns), np.zeros(4)
    trees: list[Tree] = []
    for _ in range(4):
        base += _newton_step(truth, softmax(scores + base), np.ones((len(truth), 1)))[0]
    scores = scores + base
    for round_ in range(_ROUNDS):
        chances = softmax(scores)
        grower = DecisionTreeRegressor(
            max_depth=3, min_samples_leaf=20, max_features=0.3, random_state=round_
        )
        grown = grower.fit(matrix, truth - chances)
        values = _RATE * _newton_step(truth, chances, grown.decision_path(matrix).toarray())
        scores += values[grown.apply(matrix)]
        trees += _trees(grown.tree_, values)
    return replace(
        predictor, forest=Forest.blend([predictor.forest, Forest.of(columns, base, trees)], [1, 1])
    )


def _among(features: Features, names: set[str]) -> Features:
    return {name: column for name, column in features.items() if name in names}


def _newton_step(truth: Floats, chances: Floats, members: Floats) -> Floats:
    """For each node, given which rows it holds, the change of each log-odds."""
    return np.asarray(
        members.T @ (truth - chances) / (members.T @ (chances * (1 - chances)) + _DAMPING)
    )


def _trees(grown: Any, values: Floats) -> Sequence[Tree]:
    children = np.column_stack([grown.children_left, grown.children_right])
    order, left = breadth_first(children, children[:, 0] < 0)
    shape = (
        grown.feature[order],
        # scikit-learn 1.6 can give NaN here, and then sends every known value to the right.
        np.nan_to_num(grown.threshold[order], nan=-np.inf),
        grown.missing_go_to_left[order] == 0,
        left,
    )
    return [Tree(event, *shape, values[order, event]) for event in range(4)]


def try_adapting(predictor: Predictor, recordings: Recordings) -> Trial:
    folds = split(recordings, _FOLDS)

    def score(model: Predictor, fold: Sample) -> Ints:
        return confusions(fold.events, model.predict(fold).events)

    after = [
        score(adapt(predictor, rest), fold)
        for rest, fold in zip(complements(folds), folds, strict=True)
    ]
    return Trial(score(predictor, together(folds)), np.sum(after, axis=0))
