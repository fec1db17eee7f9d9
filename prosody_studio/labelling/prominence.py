"""The model of prominence: a weighted sum of cues, so that each can be shown, and adapted."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.formats.model_file import require
from prosody_studio.labelling.linear import Linear
from prosody_studio.learning.columns import Features

PULL = 60.0
"""How hard weights are drawn towards 0, or towards those of the model that is adapted."""
THRESHOLD = 0.35
"""F is best where the threshold is half of it."""


@dataclass(frozen=True, eq=False)
class ProminenceModel:
    linear: Linear
    source: str
    threshold: float = THRESHOLD

    def odds(self, features: Features) -> Floats:
        return np.diff(self.linear.scores(features))[:, 0]

    def chances(self, features: Features) -> Floats:
        return np.asarray(1 / (1 + np.exp(-self.odds(features).astype(float))))

    def adapted(self, features: Features, prominent: Ints) -> ProminenceModel:
        return replace(
            self, linear=self.linear.fitted(self.linear.inputs(features), prominent, PULL)
        )

    def to_fields(self) -> dict[str, Any]:
        return vars(self) | {"linear": self.linear.to_fields()}

    @classmethod
    def from_fields(cls, stored: Mapping[str, Any]) -> ProminenceModel:
        require(0 < stored["threshold"] < 1, "its threshold is no probability")
        return cls(
            Linear.from_fields(stored["linear"], 2), str(stored["source"]), stored["threshold"]
        )
