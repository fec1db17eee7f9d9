"""Cross-validating a row's model, with whole speakers held out where there are several."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from prosody_studio.analyses.labels.examples import Example
from prosody_studio.analyses.labels.model import Table, train_row
from prosody_studio.annotation.schemes import LabelRow
from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.errors import ProsodyError
from prosody_studio.labelling.classifier import choose
from prosody_studio.learning.scoring import confusions, kappa, precision_recall_f
from prosody_studio.phrasing.evaluation import calibration_error
from prosody_studio.phrasing.training import assign_folds


class LabelFold(NamedTuple):
    row: LabelRow
    training: Sequence[Example]
    test: Sequence[Example]
    by: str


def label_folds(row: LabelRow, examples: Sequence[Example], count: int) -> list[LabelFold]:
    by = "speaker" if len({own.speaker for own in examples}) > 1 else "recording"
    groups: dict[str, list[Example]] = {}
    for own in examples:
        groups.setdefault(getattr(own, by), []).append(own)
    if len(parts := list(groups.values())) < 2:
        raise ProsodyError("cross-validation needs two labelled recordings or more")
    folds = assign_folds(
        [sum(len(own.labels) for own in part) for part in parts], min(count, len(parts))
    )
    return [
        LabelFold(
            row,
            [own for index, part in enumerate(parts) if index not in fold for own in part],
            [own for index in fold for own in parts[index]],
            by,
        )
        for fold in folds
    ]


def score_labels(fold: LabelFold) -> tuple[Ints, Floats]:
    """The true classes of the test examples, and their chances."""
    test = Table.of(fold.row, fold.test)
    return test.classes, train_row(fold.row, fold.training).chances(test.features, test.ends_turn)


def label_scores(
    folds: Sequence[LabelFold], scored: Sequence[tuple[Ints, Floats]]
) -> dict[str, Any]:
    """Percentages. `f` counts a label as found only if it is the right one, and leaves none out."""
    row, truth, chances = folds[0].row, *map(np.concatenate, zip(*scored, strict=True))
    counts = confusions(truth, chosen := choose(chances), len(row.texts))
    given = counts[1:].sum() + counts[:, 1:].sum()
    return {
        "row": row.name,
        "unit": row.unit,
        "count": len(truth),
        "folds": len(folds),
        "held_out": folds[0].by,
        "accuracy": 100 * float(counts.trace() / len(truth)),
        "commonest": 100 * float(counts.sum(axis=1).max() / len(truth)),
        "f": 200 * float(counts[1:, 1:].trace() / max(given, 1)),
        "kappa": kappa(counts, weighted=False),
        "calibration_error": calibration_error(
            chances[np.arange(len(truth)), chosen], chosen == truth
        ),
        "labels": {
            text or "none": dict(
                zip(("count", "precision", "recall", "f"), (size, *scores), strict=True)
            )
            for text, size, scores in zip(
                row.texts,
                counts.sum(axis=1).tolist(),
                precision_recall_f(counts).T.tolist(),
                strict=True,
            )
            if size
        },
        "confusions": counts.tolist(),
    }
