"""Does a function matter? Training without it, on resampled corpora, and on each speaker alone."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from prosody_studio.annotation.tracks import Floats
from prosody_studio.sfc.evaluation import HoldOut, Judge, splits
from prosody_studio.sfc.findings import Findings, Loss
from prosody_studio.sfc.model import SfcModel
from prosody_studio.sfc.pool import Pool
from prosody_studio.sfc.superposition import adapted, superpose
from prosody_studio.sfc.training import Recipe, untrained

SAMPLES = 30
_DRAWS = 1000
_MOST_SPEAKERS = 60


class Study:
    """Each of its `trials` is a training of its own, so they can be run in any order, or at once."""

    def __init__(self, pool: Pool, recipe: Recipe, model: SfcModel, hold_out: HoldOut) -> None:
        self._pool, self._model, self._hold_out = pool, model, hold_out
        self._recipe = Recipe(model.rhythm.alpha, model.rhythm.d0_seconds, seed=recipe.seed)
        self._groups = pool.voices if hold_out == "speakers" else pool.utterance_of
        self._targets = untrained(pool, self._recipe, np.ones(pool.size, dtype=bool))[1]
        every = splits(pool, hold_out, recipe.seed)
        self._folds = []
        for seen in every if hold_out == "speakers" else (every[0], ~every[0]):
            blank, targets = untrained(pool, self._recipe, seen)
            self._folds.append((seen, blank, targets, Judge(pool, blank, seen)))
        voices = range(len(pool.names) if 1 < len(pool.names) <= _MOST_SPEAKERS else 0)
        self.trials: list[tuple[str, Any]] = [
            *(("without", name) for name in (None, *model.generators)),
            *(("sample", number) for number in range(SAMPLES)),
            *(("speaker", voice) for voice in voices),
        ]

    def run(self, trial: tuple[str, Any]) -> Any:
        kinds: dict[str, Callable[[Any], Any]] = {
            "without": self._without,
            "sample": self._sample,
            "speaker": self._speaker,
        }
        return kinds[trial[0]](trial[1])

    def findings(self, results: Sequence[Any]) -> Findings:
        """From the result of each trial, in their order."""
        found, functions = (
            dict(zip(self.trials, results, strict=True)),
            list(self._model.generators),
        )
        titles, whole = self._model.titles, found["without", None]
        return Findings(
            self._hold_out,
            {
                name: self._loss(name, whole[None], found["without", name][name])
                for name in functions
            },
            {name: self._loss(name, whole[None], whole[name]) for name in functions},
            {
                name: np.array([found["sample", number][name] for number in range(SAMPLES)])
                for name in functions
            },
            dict(
                sorted(
                    (titles[voice], own)
                    for (kind, voice), own in found.items()
                    if kind == "speaker"
                )
            ),
        )

    def _without(self, function: str | None) -> dict[str | None, Floats]:
        """The squared errors of each syllable when it was held out, by the function that is silent."""
        pool, silent = self._pool, [function] if function else [None, *self._model.generators]
        errors = {name: np.full((pool.size, 4), np.nan) for name in silent}
        for seen, blank, targets, judge in self._folds:
            generators: dict[str, Floats] = {}
            if known := [
                scope for scope in pool.scopes if seen[scope.start] and scope.function != function
            ]:
                *_, (generators, _) = superpose(
                    targets, pool.utterance_of, known, self._recipe.seed
                )
            for name in silent:
                heard = [scope for scope in pool.scopes if scope.function != name]
                errors[name][~seen] = (
                    judge.errors(judge.predicted(replace(blank, generators=generators), heard))[
                        ~seen
                    ]
                    ** 2
                )
        return errors

    def _sample(self, number: int) -> dict[str, Floats]:
        count = int(self._groups.max()) + 1
        drawn = np.random.default_rng([self._recipe.seed, number]).multinomial(
            count, np.full(count, 1 / count)
        )
        *_, last = superpose(
            self._targets,
            self._pool.utterance_of,
            self._pool.scopes,
            self._recipe.seed,
            drawn[self._groups].astype(float),
        )
        return last.generators

    def _speaker(self, voice: int) -> dict[str, Floats]:
        own = self._pool.voices == voice
        scopes = [scope for scope in self._pool.scopes if own[scope.start]]
        return adapted(
            self._model.generators,
            np.where(own[:, None], self._targets, np.nan),
            self._pool.utterance_of,
            scopes,
        )

    def _loss(self, function: str, with_it: Floats, without: Floats) -> Loss:
        """Where it is seen, with an interval from drawing speakers or utterances."""
        covered = np.zeros(self._pool.size, dtype=bool)
        for scope in self._pool.scopes:
            covered[scope.start : scope.end] |= scope.function == function
        groups = np.unique(self._groups[covered], return_inverse=True)[1]
        if (count := int(groups.max()) + 1) == 1:  # Held out, it was never learnt.
            return Loss([np.nan] * 3, [np.nan] * 3)
        draws = np.vstack(
            [
                np.ones(count),
                np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), _DRAWS),
            ]
        )
        estimates = []
        for columns in (slice(3), slice(3, 4)):
            parts = (with_it, without, np.isfinite(with_it))
            before, after, known = (
                draws @ np.bincount(groups, np.nansum(own[covered, columns], axis=1))
                for own in parts
            )
            growth = (np.sqrt(after) - np.sqrt(before)) / np.sqrt(np.maximum(known, 1))
            low, high = (
                np.percentile(growth[1:], [2.5, 97.5]).tolist() if count > 2 else (np.nan, np.nan)
            )
            estimates.append([float(growth[0]), low, high])
        return Loss(*estimates)
