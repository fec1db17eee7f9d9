"""Training an SFC model on a corpus, and the paper's table 1."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Bools, Floats, Ints, semitones
from prosody_studio.errors import ProsodyError
from prosody_studio.learning.fit import known_mean, rms_and_r
from prosody_studio.learning.voices import Stretch, same_voices
from prosody_studio.sfc.flesh import (
    fit_saturation,
    flesh_durations,
    measured_durations,
    unit_of_phones,
)
from prosody_studio.sfc.model import SfcModel, summed
from prosody_studio.sfc.scopes import Scope
from prosody_studio.sfc.skeleton import ALPHA, D0_SECONDS, Rhythm, Skeleton
from prosody_studio.sfc.superposition import superpose

HALVES = 4
_LEAST_SYLLABLES = 10
_SEARCHED = [(0.0, D0_SECONDS), *product((0.2, 0.4, 0.6, 0.8), (0.13, 0.19, 0.25))]


class Example(NamedTuple):
    skeleton: Skeleton
    scopes: list[Scope]
    folder: str


@dataclass(frozen=True)
class Recipe:
    alpha: float = ALPHA
    d0_seconds: float = D0_SECONDS
    search: bool = False
    """Choose alpha and D0 for the least error in the durations of the training units."""
    seed: int = 0


class Pool:
    """The syllables of many recordings, end to end."""

    def __init__(self, examples: Sequence[Example]) -> None:
        self.skeletons = [example.skeleton for example in examples]
        self.offsets = np.cumsum([0, *(len(s.f0_hz) for s in self.skeletons)]).tolist()
        self.size = self.offsets[-1]
        self.scopes = [
            Scope(function, start + offset, anchor + offset, end + offset)
            for example, offset in zip(examples, self.offsets, strict=False)
            for function, start, anchor, end in example.scopes
        ]
        sizes = [len(rows) for skeleton in self.skeletons for rows in skeleton.utterances]
        self.utterance_of: Ints = np.repeat(np.arange(len(sizes)), sizes)
        stretches, members = [], []
        for (skeleton, _, folder), offset in zip(examples, self.offsets, strict=False):
            for rows in skeleton.speech.speakers:
                name = skeleton.speech.words[skeleton.speech.word_of[rows[0]]].speaker
                stretches.append(
                    Stretch(f"{folder}/{name}", known_mean(semitones(skeleton.f0_hz[rows])))
                )
                members.append(rows + offset)
        self.voices: Ints = np.zeros(self.size, dtype=np.intp)
        for rows, voice in zip(members, same_voices(stretches), strict=True):
            self.voices[rows] = voice

    def values(self, rhythm: Rhythm) -> Floats:
        return np.vstack([rhythm.values(skeleton) for skeleton in self.skeletons])

    def means(self, values: Floats) -> Floats:
        """A row for each voice. One with nothing known gets the mean of all."""
        overall = (
            known_mean(values[:, :3], semitones(np.array(150.0)).item()),
            known_mean(values[:, 3], 0),
        )
        own = (values[self.voices == voice] for voice in range(self.voices.max() + 1))
        return np.array(
            [
                [known_mean(v[:, :3], overall[0])] * 3 + [known_mean(v[:, 3], overall[1])]
                for v in own
            ]
        )


def training(pool: Pool, recipe: Recipe, seen: Bools | None = None) -> Iterator[SfcModel]:
    """The model after each pass. Syllables that are not `seen` play no part."""
    seen = np.ones(pool.size, dtype=bool) if seen is None else seen
    if seen.sum() < _LEAST_SYLLABLES:
        raise ProsodyError(
            f"only {seen.sum()} syllables to train on; at least {_LEAST_SYLLABLES} are needed"
        )
    if recipe.search:
        trials = [Recipe(alpha, d0, False, recipe.seed) for alpha, d0 in _SEARCHED]
        recipe = min(trials, key=lambda trial: train(pool, trial, seen).learning_curve[-1, 1])
    heard = [
        (s, seen[offset : offset + len(s.f0_hz)])
        for s, offset in zip(pool.skeletons, pool.offsets, strict=False)
    ]
    heard = [(skeleton, rows) for skeleton, rows in heard if rows.any()]
    rhythm = Rhythm.fit(heard, recipe.alpha, recipe.d0_seconds)
    saturation = fit_saturation(heard, rhythm)
    values = np.where(seen[:, None], pool.values(rhythm), np.nan)
    speakers = pool.means(values)
    centred = values - speakers[pool.voices]
    scale = (
        np.sqrt([known_mean(centred[:, :3] ** 2, 1)] * 3 + [known_mean(centred[:, 3] ** 2, 1)])
        + 1e-6
    )
    scopes = [scope for scope in pool.scopes if seen[scope.start]]
    tokens: dict[str, list[list[int]]] = {}
    for (function, sizes), count in sorted(Counter((s.function, s.sizes) for s in scopes).items()):
        tokens.setdefault(function, []).append([*sizes, count])
    errors = []
    for generators, error in superpose(centred / scale, pool.utterance_of, scopes, recipe.seed):
        errors.append([np.sqrt(np.mean(error[:3] ** 2)) * scale[0], error[3] * scale[3]])
        yield SfcModel(generators, scale, speakers, rhythm, saturation, tokens, np.array(errors))


def train(pool: Pool, recipe: Recipe, seen: Bools | None = None) -> SfcModel:
    *_, model = training(pool, recipe, seen)
    return model


def score_half(pool: Pool, recipe: Recipe, half: int) -> dict[str, Any]:
    """Train on a random half of the utterances; score both halves. No gradience is used."""
    count = int(pool.utterance_of[-1]) + 1
    if count < 2:
        raise ProsodyError("there is one utterance only, so none can be kept unseen")
    seen = np.isin(
        pool.utterance_of, np.random.default_rng([recipe.seed, half]).permutation(count)[::2]
    )
    model = train(pool, replace(recipe, seed=recipe.seed + half), seen)
    predicted = summed(pool.scopes, model.contours(pool.scopes), pool.size)
    return {
        "training": _scores(pool, model, predicted, seen),
        "test": _scores(pool, model, predicted, ~seen),
        "baseline": _scores(pool, model, np.zeros_like(predicted), ~seen),
    }


def _scores(pool: Pool, model: SfcModel, predicted: Floats, rows: Bools) -> dict[str, Any]:
    """F0 is scored from each speaker's mean, so that telling voices apart earns nothing."""
    means = model.speakers[pool.voices]
    observed = pool.values(model.rhythm) - means
    lengthening = np.exp(predicted[:, 3] + means[:, 3])
    measured, fleshed = [], []
    for skeleton, offset in zip(pool.skeletons, pool.offsets, strict=False):
        own, units = slice(offset, offset + len(skeleton.f0_hz)), unit_of_phones(skeleton)
        if (scored := (units >= 0) & rows[own][units]).any():
            measured.append(measured_durations(skeleton).phones[scored])
            fleshed.append(
                flesh_durations(skeleton, lengthening[own], model.rhythm, model.saturation).phones[
                    scored
                ]
            )
    return {
        "f0": rms_and_r(observed[rows, :3], predicted[rows, :3]),
        "f0_within_utterance": rms_and_r(
            *(
                _centred(np.where(np.isfinite(observed), v, np.nan)[:, :3], pool.utterance_of)[rows]
                for v in (observed, predicted)
            )
        ),
        "lengthening": rms_and_r(np.exp(observed[:, 3] + means[:, 3])[rows], lengthening[rows]),
        "log_lengthening": rms_and_r(observed[rows, 3], predicted[rows, 3]),
        "phone_ms": rms_and_r(1000 * np.concatenate(measured), 1000 * np.concatenate(fleshed)),
    }


def _centred(f0: Floats, utterance_of: Ints) -> Floats:
    sums, counts = (
        np.bincount(utterance_of, np.nansum(part, axis=1)) for part in (f0, np.isfinite(f0))
    )
    return np.asarray(f0 - (sums / np.maximum(counts, 1))[utterance_of, None])


def mean_scores(halves: Sequence[dict[str, Any]]) -> dict[str, Any]:
    first = halves[0]
    return {
        k: mean_scores([h[k] for h in halves])
        if isinstance(v, dict)
        else float(np.mean([h[k] for h in halves]))
        for k, v in first.items()
    }
