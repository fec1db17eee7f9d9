"""A small bidirectional recurrent network (a minimal GRU), which sees each row among all the others."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.formats.model_file import require
from prosody_studio.learning.columns import Column, Features, Matrix, columns_from, encode
from prosody_studio.learning.scoring import softmax

_STATE, _EMBEDDING, _HEAD = 32, 64, 48
_LENGTH, _BATCH, _EPOCHS = 32, 32, 14
_LAYERS = ("embed", "gate", "head", "out")
Weights = dict[str, Floats]


@dataclass(frozen=True, eq=False)
class Recurrent:
    columns: Sequence[Column]
    quantiles: Floats
    """Of each column. A value enters as its rank among them, and an unknown one as the middle."""
    weights: Weights

    def __call__(self, features: Features) -> Floats:
        """Log-odds, a row for each."""
        ranks = _ranks(encode(features, self.columns), self.quantiles)
        return _forward(self.weights, ranks[:, None], np.float32(1))[0][:, 0]

    def scaled(self, factor: float) -> Recurrent:
        last = {name: self.weights[name] * factor for name in ("out", "out_bias")}
        return Recurrent(self.columns, self.quantiles, self.weights | last)

    @classmethod
    def fit(
        cls, features: Features, columns: Sequence[Column], classes: Ints, count: int
    ) -> Recurrent:
        """Rows are in the order of time; a class under 0 is unknown."""
        matrix = encode(features, columns)
        quantiles = np.nan_to_num(np.nanquantile(matrix[::3], np.linspace(0, 1, 25), axis=0).T)
        inputs, random = _ranks(matrix, quantiles), np.random.default_rng(0)
        shapes = (
            (len(columns), _EMBEDDING),
            (_EMBEDDING, 4 * _STATE),
            (_EMBEDDING + 2 * _STATE, _HEAD),
        )
        weights: Weights = {}
        for name, shape in zip(_LAYERS, (*shapes, (_HEAD, count)), strict=True):
            weights[name] = (random.normal(size=shape) / np.sqrt(shape[0])).astype(np.float32)
            weights[f"{name}_bias"] = np.zeros(shape[1], np.float32)
        weights["out"] /= 10
        weights["out_bias"] += np.log(
            (np.bincount(classes + 1, minlength=count + 1)[1:] + 1) / len(classes)
        )
        truth = np.eye(count + 1, count, dtype=np.float32)[classes]
        mean, square = ({name: 0 * each for name, each in weights.items()} for _ in range(2))
        steps = _EPOCHS * min(len(inputs), 50_000) // (_LENGTH * _BATCH)
        masks = [_dropout(random, (_LENGTH, _BATCH, len(columns)), 0.15) for _ in range(16)]
        for step in range(1, steps + 1):  # Adam, with weight decay.
            rows = random.integers(len(inputs) - _LENGTH, size=_BATCH) + np.arange(_LENGTH)[:, None]
            kept = _dropout(random, (_LENGTH, _BATCH, _EMBEDDING), 0.25)
            rate = 8e-3 * min(step / 20, 1.02 - step / steps)
            slopes = _gradients(weights, inputs[rows] * masks[step % 16], kept, truth[rows])
            for name, slope in slopes.items():
                mean[name] += 0.1 * (slope - mean[name])
                square[name] += 0.01 * (slope**2 - square[name])
                size = np.sqrt(square[name] / (1 - 0.99**step)) + 1e-8
                weights[name] -= rate * (mean[name] / size + 0.05 * weights[name])
        return cls(columns, quantiles, weights)

    def to_fields(self) -> dict[str, Any]:
        return dict(vars(self))

    @classmethod
    def from_fields(cls, stored: Mapping[str, Any], outputs: int) -> Recurrent:
        found = cls(columns_from(stored["columns"]), stored["quantiles"], dict(stored["weights"]))
        require(
            found({"": np.zeros(2)}).shape == (2, outputs), "the network predicts something else"
        )
        return found


def _ranks(matrix: Matrix, quantiles: Floats) -> Floats:
    ranks = np.zeros(matrix.shape, np.float32)
    for column, (values, own) in enumerate(zip(matrix.T, quantiles, strict=True)):
        if len(steps := own[np.diff(own, prepend=-np.inf) > 0]) > 1:
            ranks[:, column] = np.interp(values, steps, np.linspace(-1.7, 1.7, len(steps)))
    return np.nan_to_num(ranks)


def _dropout(random: np.random.Generator, shape: tuple[int, ...], share: float) -> Floats:
    return np.asarray((random.random(shape, np.float32) > share) / np.float32(1 - share))


def _turned(values: Floats) -> Floats:
    """The second half of the state runs backwards in time."""
    return np.concatenate([values[..., :_STATE], values[::-1, :, _STATE:]], axis=-1)


def _forward(weights: Weights, inputs: Floats, kept: Any) -> tuple[Floats, ...]:
    """Arrays are by time, sequence and unit. The log-odds, then what the gradients need."""

    def layer(name: str, values: Floats) -> Floats:
        flat = values.reshape(-1, values.shape[-1]) @ weights[name] + weights[f"{name}_bias"]
        return np.asarray(flat.reshape(*values.shape[:2], -1))

    embedded = np.maximum(layer("embed", inputs), 0) * kept
    both = np.tanh(layer("gate", embedded))
    gates, news = _turned(0.5 + 0.5 * both[..., : 2 * _STATE]), _turned(both[..., 2 * _STATE :])
    states = np.zeros((len(inputs) + 1, *gates.shape[1:]), np.float32)
    for time, (gate, new) in enumerate(zip(gates, news, strict=True)):
        states[time + 1] = states[time] + gate * (new - states[time])
    joined = np.concatenate([embedded, _turned(states[1:])], axis=-1)
    head = np.maximum(layer("head", joined), 0)
    return layer("out", head), embedded, gates, news, states, joined, head


def _gradients(weights: Weights, inputs: Floats, kept: Floats, truth: Floats) -> Weights:
    scores, embedded, gates, news, states, joined, head = _forward(weights, inputs, kept)
    found: Weights = {}

    def back(name: str, values: Floats, slopes: Floats) -> Floats:
        flat = slopes.reshape(-1, slopes.shape[-1])
        found[name], found[f"{name}_bias"] = (
            values.reshape(len(flat), -1).T @ flat,
            flat.sum(axis=0),
        )
        return slopes if name == "embed" else (flat @ weights[name].T).reshape(values.shape)

    errors = (softmax(scores) * truth.sum(axis=-1, keepdims=True) - truth) / (_LENGTH * _BATCH)
    of_joined = back("head", joined, back("out", head, errors) * (head > 0))
    of_states = _turned(of_joined[..., _EMBEDDING:])
    for time in reversed(range(len(inputs) - 1)):
        of_states[time] += of_states[time + 1] * (1 - gates[time + 1])
    of_gates = _turned(2 * of_states * (news - states[:-1]) * gates * (1 - gates))
    of_both = np.concatenate([of_gates, _turned(of_states * gates * (1 - news**2))], axis=-1)
    of_embedded = of_joined[..., :_EMBEDDING] + back("gate", embedded, of_both)
    back("embed", inputs, of_embedded * kept * (embedded > 0))
    return found
