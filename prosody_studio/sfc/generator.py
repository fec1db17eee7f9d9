"""A contour generator (section 3.1): four ramps in, 15 hidden units, four skeleton values out."""

from functools import lru_cache

import numpy as np

from prosody_studio.annotation.tracks import Floats

HIDDEN = 15
PARAMETERS = (4 + 1) * HIDDEN + (HIDDEN + 1) * 4
_STEPS = 12
"""Quasi-Newton steps for each pass of the analysis-by-synthesis loop."""


@lru_cache(maxsize=4096)
def ramps(first: int, second: int) -> Floats:
    """A row for each syllable of a scope whose two units have these sizes (figure 4).

    The columns are its relative place in the scope, and its nearness to the start of its unit, to
    the end of the first unit and to the end of the second. The paper's ramps are linear; nearness
    falls as 1 / (1 + distance), which lets a small network single out the syllables at the edges.
    """
    place = np.arange(first + second)
    in_first = place < first
    since, until = (
        np.where(in_first, place, place - first),
        np.where(in_first, first, first + second) - 1 - place,
    )
    closing = 4 / (1 + until)
    return (
        np.column_stack(
            [
                2 * (place + 1) / (first + second),
                3 / (1 + since),
                closing * in_first,
                closing * ~in_first,
            ]
        )
        - 1
    )


def silent_generator(random: np.random.Generator) -> Floats:
    """Random hidden units whose output is still zero, as the loop's first pass wants."""
    weights = np.zeros(PARAMETERS)
    weights[: 5 * HIDDEN] = random.normal(0, 0.5, 5 * HIDDEN)
    return weights


def generate(weights: Floats, inputs: Floats) -> Floats:
    hidden, output = _layers(weights)
    return np.asarray(np.tanh(inputs @ hidden[:-1] + hidden[-1]) @ output[:-1] + output[-1])


def refit(
    weights: Floats, inputs: Floats, targets: Floats, counts: Floats, prior: Floats, decay: float
) -> Floats:
    """Move towards the least squares fit, in which each distinct row weighs its `counts`.

    The weights are drawn towards `prior` with the strength `decay`.
    """
    from scipy.optimize import minimize

    scale = 1 / max(counts.sum(), 1)
    # Rows run along the fast axis, and a row of ones stands for each layer's bias.
    # Single precision is ample for a dozen steps, and tanh is several times as fast in it.
    given = np.vstack([inputs.T, np.ones(len(inputs))], dtype=np.float32)
    wanted, weighing = (np.ascontiguousarray(own.T, np.float32) for own in (targets, counts))
    passed_on = np.ones((HIDDEN + 1, len(inputs)), np.float32)

    def loss(trial: Floats) -> tuple[float, Floats]:
        hidden, output = _layers(trial.astype(np.float32))
        activity = np.tanh(hidden.T @ given, out=passed_on[:-1])
        error = output.T @ passed_on - wanted
        pull, drift = error * weighing, trial - prior
        back = (output[:-1] @ pull) * (1 - activity * activity)
        gradient = np.concatenate([given @ back.T, passed_on @ pull.T], axis=None) + decay * drift
        return float(scale * (np.vdot(pull, error) + decay * drift @ drift) / 2), scale * gradient

    return np.asarray(
        minimize(loss, weights, jac=True, method="L-BFGS-B", options={"maxiter": _STEPS}).x
    )


def _layers(weights: Floats) -> tuple[Floats, Floats]:
    """Each layer's last row is its bias."""
    return weights[: 5 * HIDDEN].reshape(5, HIDDEN), weights[5 * HIDDEN :].reshape(HIDDEN + 1, 4)
