"""Gradient-boosted trees, grown by scikit-learn and copied into a `Forest`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.learning.columns import Column, Features, Matrix, encode
from prosody_studio.learning.forest import Forest, Tree, breadth_first


def boosted_classes(
    features: Features, columns: Sequence[Column], classes: Ints, count: int, **settings: Any
) -> Forest:
    """Its outputs are the log-odds of `count` classes."""
    from sklearn.ensemble import HistGradientBoostingClassifier

    matrix = _coarse(encode(features, columns), settings.get("max_bins", 255))
    # A blank, nearly weightless row of each class, so that a class that never occurs has an output.
    matrix = np.vstack([matrix, np.full((count, len(columns)), np.nan, dtype=np.float32)])
    weights = np.append(np.ones(len(classes)), np.full(count, 0.01))
    absent = np.append(
        np.ones(len(classes), dtype=bool), np.bincount(classes, minlength=count) == 0
    )
    fitted = HistGradientBoostingClassifier(early_stopping=False, random_state=0, **settings).fit(
        matrix[absent],
        np.append(classes, np.arange(count))[absent],
        sample_weight=None if not absent[-count:].any() else weights[absent],
    )
    trees = [_tree(p.nodes, k) for round_ in fitted._predictors for k, p in enumerate(round_)]
    return Forest.of(columns, fitted._baseline_prediction.ravel(), trees)


def boosted_values(
    features: Features, columns: Sequence[Column], targets: Floats, **settings: Any
) -> Forest:
    """One output for each column of `targets`, in which NaN is unknown."""
    from sklearn.ensemble import HistGradientBoostingRegressor

    matrix, base, trees = encode(features, columns), [], []
    for output, target in enumerate(targets.T):
        known = np.isfinite(target)
        regressor = HistGradientBoostingRegressor(early_stopping=False, random_state=0, **settings)
        # A column with no value among these rows cannot be binned.
        fitted = regressor.fit(
            np.where(np.isnan(matrix[known]).all(axis=0), 0, matrix[known]), target[known]
        )
        base.append(fitted._baseline_prediction.item())
        trees += [_tree(predictor.nodes, output) for (predictor,) in fitted._predictors]
    return Forest.of(columns, np.array(base), trees)


def _coarse(matrix: Matrix, bins: int) -> Matrix:
    """With each value at the nearest of a few. scikit-learn's own binning takes as long as its trees."""
    for column in matrix.T:
        known = np.sort(column[np.isfinite(column)])
        if np.count_nonzero(np.diff(known)) >= bins:
            levels = np.unique(known[np.linspace(0, len(known) - 1, bins + 2).astype(int)[1:-1]])
            nearest = levels[((levels[1:] + levels[:-1]) / 2).searchsorted(column)]
            column[:] = np.where(np.isnan(column), np.nan, nearest)
    return matrix


def _tree(nodes: Any, output: int) -> Tree:
    """scikit-learn has no public way to these nodes; a test holds the copy equal to the original."""
    order, left = breadth_first(
        np.column_stack([nodes["left"], nodes["right"]]), nodes["is_leaf"] == 1
    )
    nodes = nodes[order]
    value, count = nodes["value"].copy(), nodes["count"]
    for node, child in reversed(list(enumerate(left))):
        if child:
            value[node] = (
                value[child] * count[child] + value[child + 1] * count[child + 1]
            ) / count[node]
    return Tree(
        output,
        nodes["feature_idx"],
        nodes["num_threshold"],
        nodes["missing_go_to_left"] == 0,
        left,
        value,
    )
