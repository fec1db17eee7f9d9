"""The metric constraint: the law of the length of a major phrase, in syllables."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints

Family = Literal["normal", "lognormal"]
LONGEST = 64
"""The decoder carries a longer phrase on as a new one, so this cap forces no break."""
_SUPPORT = np.arange(1.0, 1025)


@dataclass(frozen=True)
class LengthLaw:
    """The papers use a normal law. Spontaneous phrases are skewed, and a log-normal fits better."""

    family: Family
    centre: float
    spread: float

    @classmethod
    def fit(cls, lengths: Ints, family: Family) -> "LengthLaw":
        values = np.append(lengths, [6, 12])  # So that one phrase, or none, still gives a law.
        warped = np.log(values) if family == "lognormal" else values
        return cls(family, float(warped.mean()), float(warped.std()))

    @cached_property
    def probabilities(self) -> Floats:
        """Of lengths 1, 2, 3 and so on."""
        is_log = self.family == "lognormal"
        z = ((np.log(_SUPPORT) if is_log else _SUPPORT) - self.centre) / self.spread
        density = np.exp(-(z**2) / 2) / (_SUPPORT if is_log else 1) + 1e-12
        return np.asarray(density / density.sum())

    @cached_property
    def longer(self) -> Floats:
        """The probability of a phrase of more than 1, 2, 3 and so on syllables."""
        return np.append(self.probabilities[::-1].cumsum()[::-1][1:], 1e-15)

    @property
    def mean(self) -> float:
        return float(self.probabilities @ _SUPPORT)
