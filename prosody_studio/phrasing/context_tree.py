"""The papers' observation model: contexts clustered by a decision tree (Obin et al. 2010).

A node is split by the question that gains the most likelihood, until the gain no longer pays for
the new parameters: the minimum description length criterion.
"""

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.learning.columns import Column, Features, categories, encode
from prosody_studio.learning.forest import Forest, Tree

_THRESHOLDS = 10
_LEAST_LEAF = 10
_SMOOTHING = 4.0
"""A leaf's counts are blended with this many syllables' worth of its parent's distribution."""
_DEEPEST = 40


def grow_context_tree(features: Features, events: Ints) -> Forest:
    """Its four outputs are log p(event | context)."""
    columns, asked, thresholds = _questions(features)
    answers = np.ascontiguousarray(encode(features, columns)[:, asked] > thresholds)

    def agreeing(by_event: list[Ints]) -> Floats:
        return np.array([answers[rows].sum(axis=0, dtype=np.int32) for rows in by_event], float).T

    penalty = 3 / 2 * np.log(len(events))
    members = [[np.flatnonzero(events == event) for event in range(4)]]
    shares = [(np.bincount(events, minlength=4) + 0.25) / (len(events) + 1)]
    depth, question, left, yeses = [0], [], [], [agreeing(members[0])]
    for node, by_event in enumerate(members):
        counts = np.array([len(rows) for rows in by_event], dtype=float)
        yes = yeses[node]
        gain = _likelihood(yes) + _likelihood(counts - yes) - _likelihood(counts)
        gain[np.minimum(yes.sum(axis=1), counts.sum() - yes.sum(axis=1)) < _LEAST_LEAF] = 0
        question.append(best := int(gain.argmax()))
        left.append(len(members) if gain[best] > penalty and depth[node] < _DEEPEST else 0)
        for answer, own in ((False, counts - yes[best]), (True, yes[best])) if left[-1] else ():
            members.append([rows[answers[rows, best] == answer] for rows in by_event])
            shares.append((own + _SMOOTHING * shares[node]) / (own.sum() + _SMOOTHING))
            depth.append(depth[node] + 1)
        if left[-1]:  # Only the smaller side is counted.
            is_first = 2 * yes[best].sum() > counts.sum()
            fewer = agreeing(members[-2 if is_first else -1])
            yeses += [fewer, yes - fewer] if is_first else [yes - fewer, fewer]
    shape = (asked[question], thresholds[question], np.zeros(len(left), dtype=bool), np.array(left))
    logs = np.log(shares)
    return Forest.of(
        columns, np.zeros(4), [Tree(event, *shape, logs[:, event]) for event in range(4)]
    )


def _questions(features: Features) -> tuple[list[Column], Ints, Floats]:
    """Is it this string? Is it over this number? Each is a column and a threshold."""
    columns: list[Column] = []
    questions: list[tuple[int, float]] = []
    for name, values in features.items():
        if values.dtype == object:
            kinds, codes = categories(values)
            for index in np.flatnonzero(np.bincount(codes) >= _LEAST_LEAF):
                questions.append((len(columns), 0.5))
                columns.append(Column(name, {kinds[index]: 1.0}))
        else:
            known = np.append(values[np.isfinite(values)], 0)
            levels = np.quantile(
                known,
                np.linspace(0, 0.98, _THRESHOLDS * (1 + 2 * (name[0] == "S"))),
                method="lower",
            )
            questions += [(len(columns), level) for level in np.unique(levels)]
            columns.append(Column(name))
    asked, thresholds = zip(*questions, strict=True)
    return columns, np.array(asked), np.array(thresholds, dtype=np.float32)


def _likelihood(counts: Floats) -> Floats:
    totals = np.maximum(counts.sum(axis=-1, keepdims=True), 1)
    return np.asarray((counts * np.log(np.maximum(counts, 1e-9) / totals)).sum(axis=-1))
