"""A contour generator (section 3.1): four ramps in, 15 hidden units, four skeleton values out."""

from functools import lru_cache

import numpy as np

from prosody_studio.annotation.tracks import Floats

HIDDEN = 15
PARAMETERS = (4 + 1) * HIDDEN + (HIDDEN + 1) * 4
_FARTHEST = 9
"""The absolute ramps level off this many syllables from their landmark."""
_DECAY = 1.0
_STEPS = 12
"""Quasi-Newton steps for each pass of the analysis-by-synthesis loop."""


@lru_cache(maxsize=4096)
def ramps(first: int, second: int) -> Floats:
    """A row for each syllable of a scope whose two units have these sizes (figure 4).

    The columns are its relative place in the scope and in its unit, and its distance in syllables
    from the start and from the end of its unit.
    """
    since = np.concatenate([np.arange(first), np.arange(second)])
    until = np.concatenate([np.arange(first)[::-1], np.arange(second)[::-1]])
    in_scope = (np.arange(first + second) + 1) / (first + second)
    in_unit = (since + 1) / (since + until + 1)
    return np.column_stack([4 * in_scope - 2, 4 * in_unit - 2, np.minimum(since, _FARTHEST) - 2.0, np.minimum(until, _FARTHEST) - 2.0])


def silent_generator(random: np.random.Generator) -> Floats:
    """Random hidden units whose output is still zero, as the loop's first pass wants."""
    weights = np.zeros(PARAMETERS)
    weights[: 5 * HIDDEN] = random.normal(0, 0.5, 5 * HIDDEN)
    return weights


def generate(weights: Floats, inputs: Floats) -> Floats:
    hidden, output = _layers(weights)
    return np.asarray(np.tanh(inputs @ hidden[:-1] + hidden[-1]) @ output[:-1] + output[-1])


def refit(weights: Floats, inputs: Floats, targets: Floats, counts: Floats) -> Floats:
    """Move towards the least squares fit, in which each distinct row weighs its `counts`."""
    from scipy.optimize import minimize

    scale = 1 / max(counts.sum(), 1)

    def loss(trial: Floats) -> tuple[float, Floats]:
        hidden, output = _layers(trial)
        activity = np.tanh(inputs @ hidden[:-1] + hidden[-1])
        error = activity @ output[:-1] + output[-1] - targets
        pull = error * counts
        back = (pull @ output[:-1].T) * (1 - activity**2)
        parts = (inputs.T @ back, back.sum(axis=0), activity.T @ pull, pull.sum(axis=0))
        gradient = np.concatenate([part.ravel() for part in parts]) + _DECAY * trial
        return scale * ((pull * error).sum() + _DECAY * trial @ trial) / 2, scale * gradient

    return np.asarray(minimize(loss, weights, jac=True, method="L-BFGS-B", options={"maxiter": _STEPS}).x)


def _layers(weights: Floats) -> tuple[Floats, Floats]:
    """Each layer's last row is its bias."""
    return weights[: 5 * HIDDEN].reshape(5, HIDDEN), weights[5 * HIDDEN :].reshape(HIDDEN + 1, 4)
