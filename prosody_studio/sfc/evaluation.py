"""Scoring an SFC model on speakers or utterances that it has not seen: the paper's table 1."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from prosody_studio.annotation.tracks import Bools, Floats
from prosody_studio.errors import ProsodyError
from prosody_studio.learning.fit import rms_and_r
from prosody_studio.sfc.flesh import flesh_durations, measured_durations, unit_of_phones
from prosody_studio.sfc.model import SfcModel, summed
from prosody_studio.sfc.pool import Pool, centred, span_of, widening
from prosody_studio.sfc.scopes import Scope
from prosody_studio.sfc.training import Recipe, train

HoldOut = Literal["speakers", "utterances"]
SPLITS = 4
MEASURES = {
    "f0": "F0 (semitones)",
    "f0_within_utterance": "F0 from each utterance's mean",
    "lengthening": "lengthening factor",
    "log_lengthening": "log lengthening",
    "phone_ms": "phone durations (ms)",
}


def usual_hold_out(pool: Pool) -> HoldOut:
    return "speakers" if len(set(pool.names)) >= SPLITS else "utterances"


def splits(pool: Pool, hold_out: HoldOut, seed: int) -> list[Bools]:
    """What is seen in each: all but a quarter of the speakers, or a random half of the utterances."""
    if (len(pool.names) if hold_out == "speakers" else pool.utterances) < 2:
        raise ProsodyError(f"there is one {hold_out[:-1]} only, so none can be kept unseen")
    if hold_out == "speakers":
        order, count = (
            np.random.default_rng(seed).permutation(len(pool.names)),
            min(SPLITS, len(pool.names)),
        )
        return [~np.isin(pool.voices, order[fold::count]) for fold in range(count)]
    orders = (
        np.random.default_rng([seed, half]).permutation(pool.utterances) for half in range(SPLITS)
    )
    return [np.isin(pool.utterance_of, order[::2]) for order in orders]


class Judge:
    """Scores predictions from each speaker's mean, so that telling voices apart earns nothing.

    A speaker who was not `seen` takes their span from their other utterances. No gradience is used.
    """

    def __init__(self, pool: Pool, model: SfcModel, seen: Bools) -> None:
        self._pool, self._model = pool, model
        values, is_known = pool.values(model.rhythm), pool.of_voices(seen.astype(float)) > 0
        means, spans = pool.means(values), np.ones(len(pool.names))
        if is_known.any():
            means[is_known], spans = model.speakers[is_known], np.array(model.spans)
        self._means = means[pool.voices]
        self._observed = values - self._means
        squares, counts = (
            (
                pool.of_voices(own)[pool.voices]
                - np.bincount(pool.utterance_of, own)[pool.utterance_of]
            ).clip(min=0)
            for own in pool.movement(values)
        )
        self._widening = widening(
            np.where(
                is_known[pool.voices], spans[pool.voices], span_of(squares, counts, model.spread)
            )
        )

    def predicted(self, model: SfcModel, scopes: Sequence[Scope]) -> Floats:
        return summed(scopes, model.contours(scopes), self._pool.size) * self._widening

    def errors(self, predicted: Floats) -> Floats:
        """Those of F0 are from each utterance's mean."""
        errors = self._observed - predicted
        return np.column_stack([centred(errors[:, :3], self._pool.utterance_of), errors[:, 3]])

    def scores(self, predicted: Floats, rows: Bools) -> dict[str, Any]:
        pool, observed = self._pool, self._observed
        lengthening = np.exp(predicted[:, 3] + self._means[:, 3])
        within = (
            centred(np.where(np.isfinite(observed), v, np.nan)[:, :3], pool.utterance_of)[rows]
            for v in (observed, predicted)
        )
        return {
            "f0": rms_and_r(observed[rows, :3], predicted[rows, :3]),
            "f0_within_utterance": rms_and_r(*within),
            "lengthening": rms_and_r(
                np.exp(observed[:, 3] + self._means[:, 3])[rows], lengthening[rows]
            ),
            "log_lengthening": rms_and_r(observed[rows, 3], predicted[rows, 3]),
            "phone_ms": self._of_phones(lengthening, rows),
        }

    def _of_phones(self, lengthening: Floats, rows: Bools) -> dict[str, float]:
        model, measured, fleshed = self._model, list[Floats](), list[Floats]()
        for skeleton, offset in zip(self._pool.skeletons, self._pool.offsets, strict=False):
            own, units = slice(offset, offset + len(skeleton.f0_hz)), unit_of_phones(skeleton)
            if (scored := (units >= 0) & rows[own][units]).any():
                measured.append(measured_durations(skeleton).phones[scored])
                fleshed.append(
                    flesh_durations(
                        skeleton, lengthening[own], model.rhythm, model.saturation
                    ).phones[scored]
                )
        return rms_and_r(1000 * np.concatenate(measured), 1000 * np.concatenate(fleshed))


def score_split(pool: Pool, recipe: Recipe, split: tuple[int, Bools]) -> dict[str, Any]:
    number, seen = split
    model = train(pool, replace(recipe, seed=recipe.seed + number), seen)
    judge = Judge(pool, model, seen)
    predicted = judge.predicted(model, pool.scopes)
    return {
        "training": judge.scores(predicted, seen),
        "test": judge.scores(predicted, ~seen),
        "baseline": judge.scores(np.zeros_like(predicted), ~seen),
    }


def score_finished(pool: Pool, model: SfcModel, every: Sequence[Bools]) -> dict[str, Any]:
    """A model that was trained elsewhere, on what each split holds out."""
    judge = Judge(pool, model, np.zeros(pool.size, dtype=bool))
    predicted = judge.predicted(model, pool.scopes)
    return mean_scores([judge.scores(predicted, ~seen) for seen in every])


def mean_scores(parts: Sequence[dict[str, Any]]) -> dict[str, Any]:
    return {
        k: mean_scores([h[k] for h in parts])
        if isinstance(v, dict)
        else float(np.mean([h[k] for h in parts]))
        for k, v in parts[0].items()
    }
