import itertools

import numpy as np
import pytest

from prosody_studio.annotation.event_labels import MAJOR, MINOR, NONE, UNKNOWN
from prosody_studio.phrasing.decoder import Lattice, best_events, event_posteriors, phrase_lengths
from prosody_studio.phrasing.lengths import LengthLaw


def random_lattice(seed, size, gamma, turn_every=0.25):
    random = np.random.default_rng(seed)
    ends_turn = random.random(size) < turn_every
    ends_turn[-1] = True
    law = LengthLaw("normal", 2.5, 1.2) if seed % 2 else LengthLaw("lognormal", 0.8, 0.6)
    return Lattice(
        random.gamma(1, 1, (size, 4)), random.dirichlet(np.ones(4), 4), ends_turn, law, gamma
    )


def phrases(lattice, events):
    """Each phrase's span, p_l (equation 10) and p_m (equation 11)."""
    first, previous, linguistic = 0, MAJOR, 1.0
    for n, event in enumerate(events):
        step = lattice.transitions[previous] * lattice.ratios[n]
        linguistic *= step[event] / (step.sum() if lattice.gamma < 0 else 1)
        previous = event
        if event == MAJOR or lattice.ends_turn[n]:
            law = lattice.law.probabilities
            metric = law[n - first] if event == MAJOR else law[n - first + 1 :].sum()
            yield (first, n, event == MAJOR), linguistic, metric
            first, previous, linguistic = n + 1, MAJOR, 1.0


def equation_27(linguistic, metric, gamma):
    alpha, beta = min(1, 1 + gamma), min(1, 1 - gamma)
    return (
        alpha * (1 - beta) * linguistic
        + alpha * beta * linguistic * metric
        + beta * (1 - alpha) * metric
    )


def brute_force(lattice):
    """The score of every sequence, and the posteriors."""
    size = len(lattice)
    allowed = [np.flatnonzero(row) for row in lattice.ratios]
    sequences = {events: list(phrases(lattice, events)) for events in itertools.product(*allowed)}
    scores = {
        e: np.prod([equation_27(pl, pm, lattice.gamma) for _, pl, pm in own])
        for e, own in sequences.items()
    }
    insides = {}
    for events, own in sequences.items():
        for span, linguistic, _ in own:
            insides.setdefault(span, {})[events[span[0] : span[1] + 1]] = linguistic
    totals = {span: sum(ways.values()) for span, ways in insides.items()}
    posteriors = np.zeros((size, 4))
    for events, own in sequences.items():
        weight = np.prod(
            [equation_27(totals[s], pm, lattice.gamma) * pl / totals[s] for s, pl, pm in own]
        )
        posteriors[np.arange(size), events] += weight
    return scores, posteriors / posteriors.sum(axis=1, keepdims=True)


@pytest.mark.parametrize("gamma", [-1, -0.4, 0, 0.3, 1])
@pytest.mark.parametrize("seed", range(6))
def test_decoding_equals_brute_force(seed, gamma):
    lattice = random_lattice(seed, 1 + seed, gamma)
    fixed = np.full(len(lattice), UNKNOWN)
    fixed[seed // 2] = seed % 4
    for each in (lattice, lattice.constrained(fixed)):
        scores, posteriors = brute_force(each)
        assert scores[tuple(best_events(each))] == pytest.approx(max(scores.values()))
        assert event_posteriors(each) == pytest.approx(posteriors, abs=1e-9)


def test_gamma_one_is_the_plain_hmm():
    lattice = random_lattice(3, 60, 1.0, turn_every=0)
    best = {MAJOR: (0.0, [])}
    for ratios in lattice.ratios:
        best = {
            event: max(
                (s + np.log(lattice.transitions[last, event] * ratios[event]), [*path, event])
                for last, (s, path) in best.items()
            )
            for event in range(4)
        }
    assert best_events(lattice).tolist() == max(best.values())[1]


@pytest.mark.parametrize("gamma", [-0.5, 0, 1])
def test_no_length_makes_a_turn_undecodable(gamma):
    lattice = random_lattice(1, 5000, gamma, turn_every=0)
    fixed = np.where(np.arange(5000) % 7, NONE, MINOR)
    assert best_events(lattice.constrained(fixed)).tolist() == fixed.tolist()
    assert event_posteriors(lattice.constrained(fixed)) == pytest.approx(np.eye(4)[fixed])


def test_the_metric_constraint_alone_cuts_at_the_usual_length():
    lattice = random_lattice(0, 48, -1, turn_every=0)
    lattice = Lattice(
        lattice.ratios, lattice.transitions, lattice.ends_turn, LengthLaw("normal", 8, 0.5), -1
    )
    assert set(phrase_lengths(best_events(lattice), lattice.ends_turn)) == {8}


def test_many_turns_decode_as_each_does_alone():
    lattice = random_lattice(2, 5000, 0.2, turn_every=0.01)
    edges = [0, *(np.flatnonzero(lattice.ends_turn) + 1)]
    alone = [best_events(lattice.part(slice(*ends))) for ends in itertools.pairwise(edges)]
    assert best_events(lattice).tolist() == np.concatenate(alone).tolist()
