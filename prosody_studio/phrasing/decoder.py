"""The hierarchical segmental HMM (Obin and Lanchantin 2015, III): major phrases over events.

A major phrase ends in FM, and holds any of the other three events before it. Its score fuses the
linguistic constraint (equation 10) with the metric one (equation 11). A turn need not end in FM:
its last phrase may stay open, and is then scored by the chance of running longer.

The events inside every possible phrase are worked out first, for all end points at once, a length
at a time. Only the choice of phrase ends then goes syllable by syllable.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from prosody_studio.annotation.event_labels import MAJOR, UNKNOWN
from prosody_studio.annotation.tracks import Bools, Floats, Ints
from prosody_studio.phrasing.lengths import LONGEST, LengthLaw

_TINY = 1e-300
_BATCH = 2048
"""Short turns are decoded together, about this many syllables at a time."""


@dataclass(frozen=True)
class Lattice:
    """`ratios[n, l]` is p(l | c_n) / p(l), and 0 where event l is ruled out."""

    ratios: Floats
    transitions: Floats
    ends_turn: Bools
    law: LengthLaw
    gamma: float
    """+1 is the linguistic constraint alone, -1 the metric alone, 0 their product."""
    reward: float = 0.0
    """Added to the log score of each phrase that ends in FM. The papers have none."""

    def __len__(self) -> int:
        return len(self.ratios)

    def part(self, rows: slice) -> Lattice:
        ends_turn = self.ends_turn[rows].copy()
        ends_turn[-1] = True
        return replace(self, ratios=self.ratios[rows], ends_turn=ends_turn)

    def constrained(self, fixed: Ints) -> Lattice:
        """Events that are not `UNKNOWN` must stay, even if the model had ruled them out."""
        ratios, rows = self.ratios.copy(), np.flatnonzero(fixed != UNKNOWN)
        ratios[rows] = np.eye(4)[fixed[rows]]
        return replace(self, ratios=ratios)


def best_events(lattice: Lattice) -> Ints:
    """The most likely events (equations 12 to 20)."""
    return np.concatenate([_viterbi(batch) for batch in _batches(lattice)])


def event_posteriors(lattice: Lattice) -> Floats:
    """The probability of each event at each syllable, by forward-backward."""
    return np.concatenate([_forward_backward(batch) for batch in _batches(lattice)])


def fuse(linguistic: Floats, metric: Floats, gamma: float) -> Floats:
    """Dempster-Shafer fusion (equation 27), of logs and as a log.

    One source is fully trusted, and the other gives the weight |gamma| to ignorance.
    """
    if gamma >= 0:
        return np.asarray(linguistic + np.log(gamma + (1 - gamma) * np.exp(metric)))
    fused = metric + np.log(-gamma + (1 + gamma) * np.exp(linguistic))
    return np.where(np.isneginf(linguistic), -np.inf, fused)


def _batches(lattice: Lattice) -> Iterator[Lattice]:
    first = 0
    for last in np.flatnonzero(lattice.ends_turn[:-1]).tolist():
        if last + 1 - first >= _BATCH:
            yield lattice.part(slice(first, last + 1))
            first = last + 1
    yield lattice.part(slice(first, None))


class _Phrases:
    """Scores of every phrase, indexed by its length less one and by its last syllable."""

    def __init__(self, lattice: Lattice, best: bool) -> None:
        count = len(lattice)
        turn_ends = np.flatnonzero(lattice.ends_turn)
        longest = min(LONGEST, int(np.diff(turn_ends, prepend=-1).max()))
        self.ratios = ratios = np.ascontiguousarray(lattice.ratios.T)
        # With gamma < 0 the linguistic score is added to a probability, so it must be one.
        self.scales = (
            1 / (lattice.transitions @ ratios) if lattice.gamma < 0 else np.ones((4, count))
        )
        self.inner = np.zeros((longest, 3, count))
        """Given a phrase that goes on, the share of each event at its latest syllable."""
        closing, going = np.zeros((2, longest, count))
        goes_on = ~lattice.ends_turn[:-1]
        reached = lattice.transitions[MAJOR][:, None] * self.scales[MAJOR] * ratios
        for length in range(longest):
            closing[length] = reached[MAJOR]
            going[length] = total = (
                reached[:MAJOR].max(axis=0) if best else reached[:MAJOR].sum(axis=0)
            )
            np.divide(reached[:MAJOR], np.maximum(total, _TINY), out=self.inner[length])
            before = self.inner[length, :, :-1] * self.scales[:MAJOR, 1:] * goes_on
            reached = np.zeros((4, count))
            if best:
                reached[:, 1:] = (lattice.transitions[:MAJOR, :, None] * before[:, None]).max(
                    axis=0
                )
            else:
                reached[:, 1:] = lattice.transitions[:MAJOR].T @ before
            reached *= ratios
        with np.errstate(divide="ignore"):
            closing, going = np.log(closing), np.log(going)
        for length in range(1, longest):
            closing[length, 1:] += going[length - 1, :-1]
            going[length, 1:] += going[length - 1, :-1]
        law, gamma = lattice.law, lattice.gamma
        self.closed = (
            fuse(closing, np.log(law.probabilities[:longest, None]), gamma) + lattice.reward
        )
        self.open = np.full((longest, count), -np.inf)
        longer = np.log(law.longer[:longest, None])
        self.open[:, turn_ends] = fuse(going[:, turn_ends], longer, gamma)
        if longest == LONGEST:
            self.open[-1] = fuse(going[-1], longer[-1], gamma)


def _viterbi(lattice: Lattice) -> Ints:
    phrases, count = _Phrases(lattice, best=True), len(lattice)
    scores = np.ascontiguousarray(np.maximum(phrases.closed, phrases.open).T)
    longest = scores.shape[1]
    # delta runs backwards, so that the phrases ending at n line up with a plain slice.
    delta, chosen = np.full(count + longest + 1, -np.inf), []
    delta[count] = 0
    for n, row in enumerate(scores):
        candidates = row + delta[count - n : count - n + longest]
        chosen.append(length := candidates.argmax())
        delta[count - n - 1] = candidates[length]
    events, n = np.empty(count, dtype=np.intp), count - 1
    into = lattice.transitions[:MAJOR].T.tolist()
    while n >= 0:
        length = int(chosen[n])
        rows = np.arange(n, n - length - 1, -1)
        shares = phrases.inner[length - (n - rows), :, rows]
        is_closed = phrases.closed[length, n] >= phrases.open[length, n]
        event = events[n] = MAJOR if is_closed else int(shares[0].argmax())
        earlier = (shares[1:] * phrases.scales[:MAJOR, rows[:-1]].T).tolist()
        for back, (a, b, c) in enumerate(earlier, 1):
            ways = (a * into[event][0], b * into[event][1], c * into[event][2])
            event = events[n - back] = ways.index(max(ways))
        n -= length + 1
    return events


def _forward_backward(lattice: Lattice) -> Floats:
    phrases, count = _Phrases(lattice, best=False), len(lattice)
    scores = phrases.closed.copy()
    may_open = np.isfinite(phrases.open)
    scores[may_open] = np.logaddexp(scores[may_open], phrases.open[may_open])
    weights = _phrase_posteriors(np.ascontiguousarray(scores.T)).T
    left_open = np.zeros_like(weights)
    left_open[may_open] = weights[may_open] * np.exp(phrases.open[may_open] - scores[may_open])
    closed = weights - left_open
    posteriors = np.zeros((4, count))
    posteriors[MAJOR] = closed.sum(axis=0)
    later, forward = np.zeros((4, count)), lattice.transitions[:MAJOR]
    for length in reversed(range(len(closed))):
        # Hand the probability of each event one syllable on back to the events that lead to it.
        before = phrases.inner[length, :, :-1] * phrases.scales[:MAJOR, 1:]
        here = phrases.inner[length] * left_open[length]
        here[:, :-1] += before * (forward @ (later[:, 1:] / np.maximum(forward.T @ before, _TINY)))
        posteriors[:MAJOR] += here
        later[:MAJOR], later[MAJOR] = here, closed[length]
    return np.asarray(posteriors.T.clip(0, 1))


def _phrase_posteriors(scores: Floats) -> Floats:
    """The probability of each phrase, by its last syllable and its length less one."""
    count, longest = scores.shape
    alpha = np.full(count + longest + 1, -np.inf)
    alpha[count] = 0
    total = np.logaddexp.reduce
    for n, row in enumerate(scores):
        alpha[count - n - 1] = total(row + alpha[count - n : count - n + longest])
    earlier = np.lib.stride_tricks.sliding_window_view(alpha, longest)[count:0:-1]
    reached = alpha[count - 1 :: -1, None]
    shares = np.exp(scores + earlier - np.where(np.isfinite(reached), reached, 0))
    ends = np.zeros(count + longest + 1)
    ends[0] = 1
    for back, row in enumerate(shares[::-1]):
        if ends[back] > 1e-14:
            ends[back + 1 : back + 1 + longest] += ends[back] * row
    return np.asarray(shares * ends[count - 1 :: -1, None])


def phrase_lengths(events: Ints, ends_turn: Bools) -> Ints:
    """The lengths of the phrases that are whole: known throughout, and closed by FM."""
    edges = [-1, *np.flatnonzero((events == MAJOR) | ends_turn).tolist()]
    unknown = np.append(0, np.cumsum(events == UNKNOWN))
    whole = [
        b - a for a, b in pairwise(edges) if events[b] == MAJOR and unknown[b + 1] == unknown[a + 1]
    ]
    return np.array(whole, dtype=np.intp)
