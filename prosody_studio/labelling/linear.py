"""A multinomial logistic regression over named features, in which an unknown value counts as usual."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.formats.model_file import require
from prosody_studio.learning.columns import Column, Features, categories, columns_from, encode
from prosody_studio.learning.scoring import softmax


@dataclass(frozen=True, eq=False)
class Linear:
    columns: Sequence[Column]
    centre: Floats
    scale: Floats
    weights: Floats
    """A row for each column and one for the constant; a column for each class."""

    def inputs(self, features: Features) -> Floats:
        scaled = np.nan_to_num((encode(features, self.columns) - self.centre) / self.scale).clip(
            -4, 4
        )
        return np.column_stack([scaled, np.ones(len(scaled))]).astype(np.float32)

    def scores(self, features: Features) -> Floats:
        return self.inputs(features) @ self.weights

    def reasons(self, row: Features) -> dict[str, Floats]:
        """How far each feature of one row moves each class."""
        totals: dict[str, Floats] = {}
        moves = self.inputs(row).T * self.weights
        for column, moved in zip(self.columns, moves, strict=False):
            totals[column.feature] = totals.get(column.feature, 0) + moved
        return totals

    @classmethod
    def blank(cls, features: Features, count: int) -> Linear:
        """With a column for each number that varies and each common string, and no weight yet."""
        columns = []
        for name, values in features.items():
            if values.dtype == object:
                kinds, codes = categories(values)
                common = np.bincount(codes) >= max(8, len(values) // 200)
                columns += [Column(name, {kinds[i]: 1.0}) for i in np.flatnonzero(common)]
            else:
                columns.append(Column(name))
        matrix = encode(features, columns)
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            centre, scale = np.nanmean(matrix, axis=0), np.nanstd(matrix, axis=0)
        kept = np.flatnonzero(scale > 1e-6)
        weights = np.zeros((len(kept) + 1, count), np.float32)
        return cls([columns[i] for i in kept], centre[kept], scale[kept], weights)

    def fitted(
        self, inputs: Floats, classes: Ints, pull: float, shares: Floats | None = None
    ) -> Linear:
        """Drawn towards its present weights, so that a trained model is adapted and not replaced."""
        from scipy.optimize import minimize

        truth = np.eye(self.weights.shape[1], dtype=np.float32)[classes]
        share = np.ones((len(classes), 1), np.float32) if shares is None else shares[:, None]
        pulls = np.append(np.full(len(self.columns), pull), 0.1)[:, None]

        def loss(flat: Floats) -> tuple[float, Floats]:
            drift = flat.reshape(self.weights.shape)
            chances = softmax(inputs @ (self.weights + drift).astype(np.float32))
            error = -(share * truth * np.log(chances + 1e-9)).sum(dtype=float)
            slopes = inputs.T @ (share * (chances - truth)) + pulls * drift
            return error + float((pulls * drift**2).sum()) / 2, slopes.ravel()

        start = np.zeros(self.weights.size)
        drift = minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": 80}).x
        weights = (self.weights + drift.reshape(self.weights.shape)).astype(np.float32)
        return Linear(self.columns, self.centre, self.scale, weights)

    def to_fields(self) -> dict[str, Any]:
        return dict(vars(self))

    @classmethod
    def from_fields(cls, stored: Mapping[str, Any], count: int) -> Linear:
        found = cls(**{**stored, "columns": columns_from(stored["columns"])})
        size = len(found.columns)
        require(found.centre.shape == found.scale.shape == (size,), "its scales are cut short")
        require(found.weights.shape == (size + 1, count) and (found.scale > 0).all(), "odd weights")
        return found
