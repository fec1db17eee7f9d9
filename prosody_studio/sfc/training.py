"""Training an SFC model on a corpus."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from prosody_studio.annotation.tracks import Bools, Floats
from prosody_studio.errors import ProsodyError
from prosody_studio.learning.fit import known_mean
from prosody_studio.sfc.flesh import fit_saturation
from prosody_studio.sfc.model import SfcModel
from prosody_studio.sfc.pool import Pool, span_of, widening
from prosody_studio.sfc.skeleton import ALPHA, D0_SECONDS, Rhythm
from prosody_studio.sfc.superposition import superpose

_LEAST_SYLLABLES = 10
_SEARCHED = [(0.0, D0_SECONDS), *product((0.2, 0.4, 0.6, 0.8), (0.13, 0.19, 0.25))]


@dataclass(frozen=True)
class Recipe:
    alpha: float = ALPHA
    d0_seconds: float = D0_SECONDS
    search: bool = False
    """Choose alpha and D0 for the least error in the durations of the training units."""
    seed: int = 0


def untrained(pool: Pool, recipe: Recipe, seen: Bools) -> tuple[SfcModel, Floats]:
    """All of a model but its generators, and the targets that those are to fit."""
    if seen.sum() < _LEAST_SYLLABLES:
        raise ProsodyError(
            f"only {seen.sum()} syllables to train on; at least {_LEAST_SYLLABLES} are needed"
        )
    heard = [
        (s, seen[offset : offset + len(s.f0_hz)])
        for s, offset in zip(pool.skeletons, pool.offsets, strict=False)
    ]
    heard = [(skeleton, rows) for skeleton, rows in heard if rows.any()]
    rhythm = Rhythm.fit(heard, recipe.alpha, recipe.d0_seconds)
    values = np.where(seen[:, None], pool.values(rhythm), np.nan)
    speakers, (squares, counts) = pool.means(values), map(pool.of_voices, pool.movement(values))
    spread = float(np.sqrt(squares.sum() / max(counts.sum(), 1)))
    spans = span_of(squares, counts, spread)
    shared = (values - speakers[pool.voices]) / widening(spans)[pool.voices]
    scale = (
        np.sqrt([known_mean(shared[:, :3] ** 2, 1)] * 3 + [known_mean(shared[:, 3] ** 2, 1)]) + 1e-6
    )
    tokens: dict[str, list[list[int]]] = {}
    for (function, sizes), count in sorted(
        Counter((s.function, s.sizes) for s in pool.scopes if seen[s.start]).items()
    ):
        tokens.setdefault(function, []).append([*sizes, count])
    model = SfcModel(
        {},
        scale,
        speakers,
        rhythm,
        fit_saturation(heard, rhythm),
        tokens,
        np.zeros((0, 2)),
        names=pool.names,
        spans=spans.tolist(),
        spread=spread,
    )
    return model, shared / scale


def settled(pool: Pool, recipe: Recipe, seen: Bools | None = None) -> Recipe:
    """With its search done."""
    if not recipe.search:
        return recipe
    trials = [Recipe(alpha, d0, False, recipe.seed) for alpha, d0 in _SEARCHED]
    return min(trials, key=lambda trial: train(pool, trial, seen).learning_curve[-1, 1])


def training(pool: Pool, recipe: Recipe, seen: Bools | None = None) -> Iterator[SfcModel]:
    """The model after each pass. Syllables that are not `seen` play no part."""
    seen = np.ones(pool.size, dtype=bool) if seen is None else seen
    model, targets = untrained(pool, settled(pool, recipe, seen), seen)
    scopes, errors = [scope for scope in pool.scopes if seen[scope.start]], []
    for generators, error in superpose(targets, pool.utterance_of, scopes, recipe.seed):
        errors.append(
            [np.sqrt(np.mean(error[:3] ** 2)) * model.scale[0], error[3] * model.scale[3]]
        )
        yield replace(model, generators=generators, learning_curve=np.array(errors))


def train(pool: Pool, recipe: Recipe, seen: Bools | None = None) -> SfcModel:
    *_, model = training(pool, recipe, seen)
    return model
