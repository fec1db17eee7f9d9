"""A trained model of the rows of one tier or scheme, and how well it does on what it has not seen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from prosody_studio.analyses.labels.examples import Example
from prosody_studio.annotation.schemes import LabelRow
from prosody_studio.annotation.tracks import Bools, Floats, Ints
from prosody_studio.errors import ProsodyError, counted
from prosody_studio.labelling.classifier import Classifier, choose, fit_classifier
from prosody_studio.learning.columns import Features, rows_of, stacked
from prosody_studio.phrasing.segmenter import Segmenter

LEAST_LABELS = 24


@dataclass(frozen=True, eq=False)
class RowModel:
    row: LabelRow
    classifier: Classifier
    segmenter: Segmenter | None
    examples: int
    accuracy: float
    """On its examples, each held out in turn."""

    def chances(self, features: Features, ends_turn: Bools) -> Floats:
        observed = self.classifier.chances(features)
        return self.segmenter.chances(observed, ends_turn) if self.segmenter else observed

    def to_fields(self) -> dict[str, Any]:
        parts = {"row": self.row.to_json(), "classifier": self.classifier.to_fields()}
        return vars(self) | parts | {"segmenter": self.segmenter and self.segmenter.to_fields()}

    @classmethod
    def from_fields(cls, stored: Mapping[str, Any]) -> RowModel:
        row = LabelRow.from_json(stored["row"])
        classifier = Classifier.from_fields(stored["classifier"], len(row.texts))
        segmenter = stored["segmenter"] and Segmenter.from_fields(stored["segmenter"])
        return cls(row, classifier, segmenter, int(stored["examples"]), float(stored["accuracy"]))


@dataclass(frozen=True, eq=False)
class LabelModel:
    rows: Sequence[RowModel]

    def to_fields(self) -> dict[str, Any]:
        return {"rows": [row.to_fields() for row in self.rows]}

    @classmethod
    def from_fields(cls, stored: Mapping[str, Any]) -> LabelModel:
        return cls([RowModel.from_fields(row) for row in stored["rows"]])


class Table(NamedTuple):
    """Examples end to end, without those whose label is not in the row."""

    features: Features
    classes: Ints
    ends_turn: Bools
    groups: Ints

    @classmethod
    def of(cls, row: LabelRow, examples: Sequence[Example]) -> Table:
        codes = {text: code for code, text in enumerate(row.texts)}
        classes = np.array(
            [codes.get(label, -1) for own in examples for label in own.labels], np.intp
        )
        groups = np.repeat(np.arange(len(examples)), [len(own.labels) for own in examples])
        ends, kept = np.concatenate([own.ends_turn for own in examples]), classes >= 0
        ends = ends[kept]
        ends[-1:] = True
        return cls(
            rows_of(stacked([own.features for own in examples]), kept),
            classes[kept],
            ends,
            groups[kept],
        )


def train_row(row: LabelRow, examples: Sequence[Example]) -> RowModel:
    count = sum(label in row.texts for own in examples for label in own.labels)
    if count < LEAST_LABELS:
        raise ProsodyError(
            f"{row.name}: {counted(count, row.unit[:-1])} labelled so far; learning starts at {LEAST_LABELS}"
        )
    table = Table.of(row, examples)
    if np.count_nonzero(np.bincount(table.classes) >= 2) < 2:
        raise ProsodyError(
            f"{row.name}: learning needs two examples each of two labels; none counts as one"
        )
    classifier, unseen = fit_classifier(table.features, table.classes, len(row.texts), table.groups)
    segmenter = Segmenter.fit(table.classes, unseen, table.ends_turn) if row.phrasing else None
    unseen = segmenter.chances(unseen, table.ends_turn) if segmenter else unseen
    return RowModel(
        row, classifier, segmenter, count, float((choose(unseen) == table.classes).mean())
    )
