"""The analysis-by-synthesis loop (section 3.2), which shares a skeleton out among its functions.

A generator's input depends only on the sizes of the two units and the place in them, so a corpus
has few distinct rows. They are weighted instead of repeated.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Floats
from prosody_studio.sfc.generator import generate, ramps, refit, silent_generator
from prosody_studio.sfc.scopes import Scope

MOST_ITERATIONS = 60
_LEAST_GAIN = 0.0005
_PATIENCE = 3


class Pass(NamedTuple):
    generators: dict[str, Floats]
    error: Floats
    """RMS by column, in the units of the targets."""


class _Instances:
    """One function's distinct input rows, and which of them falls on which syllable."""

    def __init__(self, scopes: Sequence[Scope]) -> None:
        sizes = sorted({scope.sizes for scope in scopes})
        offsets = dict(zip(sizes, np.cumsum([0, *map(sum, sizes)]).tolist(), strict=False))
        self.inputs, distinct = np.unique(np.vstack([ramps(*size) for size in sizes]), axis=0, return_inverse=True)
        lengths = np.array([scope.end - scope.start for scope in scopes])
        within = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
        self.syllables = np.repeat([scope.start for scope in scopes], lengths) + within
        self.rows = distinct.ravel()[np.repeat([offsets[scope.sizes] for scope in scopes], lengths) + within]


def superpose(targets: Floats, scopes: Sequence[Scope], seed: int = 0, iterations: int = MOST_ITERATIONS) -> Iterator[Pass]:
    """Yield the generators after each pass, until the error stops falling.

    `targets` has four columns of about unit variance, in which NaN is masked.
    """
    from scipy.sparse import csr_array

    by_function: dict[str, list[Scope]] = defaultdict(list)
    for scope in scopes:
        by_function[scope.function].append(scope)
    instances = {name: _Instances(by_function[name]) for name in sorted(by_function)}
    placing = {
        name: csr_array((np.ones(len(own.rows)), (own.syllables, own.rows)), (len(targets), len(own.inputs)))
        for name, own in instances.items()
    }
    known = np.isfinite(targets).astype(float)
    observed = np.nan_to_num(targets)
    sharers = np.maximum(sum(matrix.sum(axis=1) for matrix in placing.values()), 1)[:, None]
    counts = {name: matrix.T @ known for name, matrix in placing.items()}
    random = np.random.default_rng(seed)
    generators = {name: silent_generator(random) for name in instances}
    contours = {name: np.zeros((len(own.inputs), 4)) for name, own in instances.items()}
    residual, history = observed, []
    for _ in range(iterations):
        for name, own in instances.items():
            share = placing[name].T @ (residual / sharers) / np.maximum(counts[name], 1)
            generators[name] = refit(generators[name], own.inputs, contours[name] + share, counts[name])
            contours[name] = generate(generators[name], own.inputs)
        residual = (observed - sum(placing[name] @ contours[name] for name in instances)) * known
        error = np.sqrt((residual**2).sum(axis=0) / np.maximum(known.sum(axis=0), 1))
        yield Pass(dict(generators), error)
        history.append(float(np.linalg.norm(error)))
        if len(history) > _PATIENCE and history[-1] > history[-1 - _PATIENCE] * (1 - _PATIENCE * _LEAST_GAIN):
            return
