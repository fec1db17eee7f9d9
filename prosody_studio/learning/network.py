"""A small feed-forward network as plain arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from prosody_studio.annotation.tracks import Floats
from prosody_studio.formats.model_file import BUNDLED, read_model


@dataclass(frozen=True, eq=False)
class Network:
    """Rectified hidden layers, and a linear last one."""

    weights: Sequence[Floats]
    biases: Sequence[Floats]

    def __call__(self, inputs: Floats) -> Floats:
        for layer, (weights, biases) in enumerate(zip(self.weights, self.biases, strict=True)):
            inputs = (np.maximum(inputs, 0) if layer else inputs) @ weights + biases
        return inputs

    def to_fields(self) -> dict[str, Any]:
        return {"weights": list(self.weights), "biases": list(self.biases)}

    @classmethod
    def from_fields(cls, fields: Mapping[str, Any]) -> Network:
        return cls(*([np.asarray(a, np.float32) for a in fields[k]] for k in ("weights", "biases")))


@cache
def bundled_network(name: str) -> Network:
    return read_model(BUNDLED / f"{name}.npz", lambda stored: Network.from_fields(stored.fields))
