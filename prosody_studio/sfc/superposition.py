"""The analysis-by-synthesis loop (section 3.2), which shares a skeleton out among its functions.

A generator's input depends only on the sizes of the two units and the place in them, so a corpus
has few distinct rows. They are weighted instead of repeated.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.sfc.derivation import DERIVED
from prosody_studio.sfc.generator import PARAMETERS, generate, ramps, refit, silent_generator
from prosody_studio.sfc.scopes import Scope

FAMILIES = {"QS": "DC", "EX": "DC", "DG": "DD", "IT": "DD", "WB": "DD"}
_DECAY = 1.5
_OWN_DECAY = 0.3
"""A lab's own functions have few tokens and large contours, which the usual decay would flatten."""
_SPEAKER_PULL = 3.0
_FAMILY_PULL = 25.0
_REGISTER_PRIOR = 9
_MOST_PASSES = 40
_LEAST_GAIN = 0.0005
_PATIENCE = 3


class Pass(NamedTuple):
    generators: dict[str, Floats]
    error: Floats
    """RMS by column, in the units of the targets."""


class _Instances:
    """One function's distinct input rows, and which of them falls on which syllable."""

    def __init__(self, scopes: Sequence[Scope]) -> None:
        starts = np.array([scope.start for scope in scopes])
        shapes = [scope.sizes for scope in scopes]
        sizes = sorted(set(shapes))
        offsets = dict(zip(sizes, np.cumsum([0, *map(sum, sizes)]).tolist(), strict=False))
        rows = np.vstack([ramps(*size) for size in sizes])
        _, firsts, distinct = np.unique(
            rows.view("V32").ravel(), return_index=True, return_inverse=True
        )
        self.inputs = rows[firsts]
        lengths = np.array(list(map(sum, shapes)))
        within = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
        self.syllables = np.repeat(starts, lengths) + within
        self.rows = distinct.ravel()[np.repeat([offsets[s] for s in shapes], lengths) + within]


def superpose(
    targets: Floats,
    utterance_of: Ints,
    scopes: Sequence[Scope],
    seed: int = 0,
    weights: Floats | None = None,
) -> Iterator[Pass]:
    """Yield the generators after each pass, until the error stops falling.

    `targets` has four columns of about unit variance, in which NaN is masked. Related functions
    first learn one contour together, and then part from it as far as their own tokens justify.
    A syllable counts as often as its `weights` say.
    """
    random = np.random.default_rng(seed)
    family_of = {name: FAMILIES.get(name, name) for name in sorted({s.function for s in scopes})}
    shared = {family: silent_generator(random) for family in sorted(set(family_of.values()))}
    merged = [scope._replace(function=family_of[scope.function]) for scope in scopes]
    priors: dict[str, tuple[Floats, float]] = {
        name: (np.zeros(PARAMETERS), _DECAY if name in DERIVED else _OWN_DECAY) for name in shared
    }
    for error in _passes(targets, utterance_of, merged, shared, priors, weights):
        yield Pass({name: shared[family] for name, family in family_of.items()}, error)
    if len(shared) < len(family_of):
        sizes = Counter(family_of.values())
        own = {name: shared[family] for name, family in family_of.items()}
        priors = {
            name: (own[name], _FAMILY_PULL) if sizes[family] > 1 else priors[family]
            for name, family in family_of.items()
        }
        for error in _passes(targets, utterance_of, scopes, own, priors, weights):
            yield Pass(dict(own), error)


def adapted(
    generators: Mapping[str, Floats], targets: Floats, utterance_of: Ints, scopes: Sequence[Scope]
) -> dict[str, Floats]:
    """The generators of these scopes, moved as far as the targets justify."""
    own = {name: generators[name] for name in sorted({scope.function for scope in scopes})}
    if own:
        list(
            _passes(
                targets,
                utterance_of,
                scopes,
                own,
                {name: (own[name], _SPEAKER_PULL) for name in own},
            )
        )
    return own


def _passes(
    targets: Floats,
    utterance_of: Ints,
    scopes: Sequence[Scope],
    generators: dict[str, Floats],
    priors: dict[str, tuple[Floats, float]],
    weights: Floats | None = None,
) -> Iterator[Floats]:
    """Steps 1 to 4 of the paper's loop. `generators` is updated, and each pass's error yielded."""
    from scipy.sparse import csr_array

    by_function: dict[str, list[Scope]] = defaultdict(list)
    for scope in scopes:
        by_function[scope.function].append(scope)
    instances = {name: _Instances(by_function[name]) for name in generators}
    placing = {
        name: csr_array(
            (np.ones(len(own.rows)), (own.syllables, own.rows)), (len(targets), len(own.inputs))
        )
        for name, own in instances.items()
    }
    known, observed = np.isfinite(targets).astype(float), np.nan_to_num(targets)
    known *= 1 if weights is None else weights[:, None]
    sharers = np.maximum(sum(matrix.sum(axis=1) for matrix in placing.values()), 1)[:, None]
    gathering = {name: matrix.T.tocsr() for name, matrix in placing.items()}
    counts = {name: matrix @ known for name, matrix in gathering.items()}
    contours = {name: generate(generators[name], own.inputs) for name, own in instances.items()}

    def unexplained() -> Floats:
        return np.asarray(
            (observed - sum(placing[name] @ contours[name] for name in instances)) * known
        )

    residual, history = _without_registers(unexplained(), known, utterance_of), []
    for _ in range(_MOST_PASSES):
        due = residual / sharers
        for name, own in instances.items():
            share = gathering[name] @ due / np.maximum(counts[name], 1)
            generators[name] = refit(
                generators[name], own.inputs, contours[name] + share, counts[name], *priors[name]
            )
            contours[name] = generate(generators[name], own.inputs)
        residual = unexplained()
        yield np.sqrt((residual**2).sum(axis=0) / np.maximum(known.sum(axis=0), 1))
        residual = _without_registers(residual, known, utterance_of)
        history.append(float(np.linalg.norm(residual)))
        if len(history) > _PATIENCE and history[-1] >= history[-1 - _PATIENCE] * (
            1 - _PATIENCE * _LEAST_GAIN
        ):
            return


def _without_registers(residual: Floats, known: Floats, utterance_of: Ints) -> Floats:
    """A speaker pitches each utterance a little higher or lower. No function is blamed for that."""
    sums, counts = (
        np.bincount(utterance_of, part[:, :3].sum(axis=1)) for part in (residual, known)
    )
    registers = (sums / (counts + _REGISTER_PRIOR))[utterance_of]
    return np.asarray(residual - known * registers[:, None] * [1, 1, 1, 0])
