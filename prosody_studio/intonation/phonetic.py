"""The phonetic module (section 3): targets in Hz for labels, by a linear law of five parameters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.intonation.labelling import BOTTOM, DOWN, HIGHER, LOWER, MID, SAME, TOP, UP
from prosody_studio.learning.fit import known_mean

_USUAL_RATE = 0.5


class Law(NamedTuple):
    top_hz: float
    mid_hz: float
    bottom_hz: float
    upward: float
    """Alpha: the share of the way to the top that U and H go."""
    downward: float
    """Beta: the share of the way to the bottom that D and L go."""

    @classmethod
    def fit(cls, sentences: Sequence[tuple[Floats, Ints]]) -> Law:
        """From one speaker's targets in Hz with their labels."""
        f0_hz, labels = (np.concatenate(part) for part in zip(*sentences, strict=True))
        before = np.concatenate([np.append(np.nan, own[:-1]) for own, _ in sentences])
        top = known_mean(f0_hz[labels == TOP], f0_hz.max())
        bottom = known_mean(f0_hz[labels == BOTTOM], f0_hz.min())

        def rate(tones: tuple[int, int], limit: float) -> float:
            rows = np.isin(labels, tones) & np.isfinite(before)
            room, step = limit - before[rows], f0_hz[rows] - before[rows]
            return float(np.clip(room @ step / (room @ room), 0, 1)) if room.any() else _USUAL_RATE

        mid = known_mean(f0_hz[labels == MID], f0_hz.mean())
        return cls(
            float(top),
            float(mid),
            float(bottom),
            rate((UP, HIGHER), top),
            rate((DOWN, LOWER), bottom),
        )

    def targets(self, labels: Ints) -> Floats:
        values, f0_hz = [], self.mid_hz
        for label in labels.tolist():
            if label in (UP, HIGHER):
                f0_hz += self.upward * (self.top_hz - f0_hz)
            elif label in (DOWN, LOWER):
                f0_hz += self.downward * (self.bottom_hz - f0_hz)
            elif label != SAME:
                f0_hz = {TOP: self.top_hz, MID: self.mid_hz, BOTTOM: self.bottom_hz}[label]
            values.append(f0_hz)
        return np.array(values)

    def transposed(self, ratio: float) -> Law:
        return self._replace(
            top_hz=self.top_hz * ratio, mid_hz=self.mid_hz * ratio, bottom_hz=self.bottom_hz * ratio
        )
