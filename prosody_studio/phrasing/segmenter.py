"""The segmental decoder, for any labels that are breaks of growing strength."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from prosody_studio.annotation.event_labels import MAJOR, MINOR, NONE
from prosody_studio.annotation.tracks import Bools, Floats, Ints
from prosody_studio.formats.model_file import require
from prosody_studio.learning.scoring import confusions
from prosody_studio.phrasing.decoder import Lattice, event_posteriors, phrase_lengths
from prosody_studio.phrasing.lengths import LengthLaw

GAMMAS = (1.0, 0.1)


@dataclass(frozen=True, eq=False)
class Segmenter:
    """The last label closes a major phrase, and the one before it a minor one."""

    prior: Floats
    transitions: Floats
    law: LengthLaw
    gamma: float

    @classmethod
    def fit(cls, classes: Ints, unseen: Floats, ends_turn: Bools) -> Segmenter:
        """Gamma is the one under which the held-out chances fit best."""
        events = _events(unseen.shape[1])[classes]
        prior = (np.bincount(events, minlength=4) + 0.5) / (len(events) + 2)
        pairs = (
            confusions(np.append(MAJOR, np.where(ends_turn, MAJOR, events)[:-1]), events)
            + 20 * prior
        )
        law = LengthLaw.fit(phrase_lengths(events, ends_turn), "lognormal")
        trials = (
            cls(prior, pairs / pairs.sum(axis=1, keepdims=True), law, gamma) for gamma in GAMMAS
        )
        rows = np.arange(len(classes))
        return max(
            trials,
            key=lambda own: np.log(own.chances(unseen, ends_turn)[rows, classes] + 1e-3).sum(),
        )

    def chances(self, observed: Floats, ends_turn: Bools) -> Floats:
        events = _events(observed.shape[1])
        grouped = observed @ np.eye(4)[events] + 1e-9
        usual = float(self.law.probabilities @ self.law.probabilities)
        reward = -float(np.log(self.gamma + (1 - self.gamma) * usual))
        lattice = Lattice(
            grouped / self.prior, self.transitions, ends_turn, self.law, self.gamma, reward
        )
        return np.asarray(observed * (event_posteriors(lattice) / grouped)[:, events])

    def to_fields(self) -> dict[str, Any]:
        return vars(self) | {"law": asdict(self.law)}

    @classmethod
    def from_fields(cls, stored: Mapping[str, Any]) -> Segmenter:
        found = cls(**{**stored, "law": LengthLaw(**stored["law"])})
        require(
            (found.prior.shape, found.transitions.shape) == ((4,), (4, 4)),
            "its decoder is cut short",
        )
        require(
            found.prior.min() > 0 and found.law.spread > 0 and 0 < found.gamma <= 1,
            "its decoder is odd",
        )
        return found


def _events(count: int) -> Ints:
    return np.array([NONE] * max(count - 2, 1) + [MINOR, MAJOR][count == 2 :])
