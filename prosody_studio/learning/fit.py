"""How near predictions come to measures."""

import numpy as np

from prosody_studio.annotation.tracks import Floats


def rms_and_r(observed: Floats, predicted: Floats) -> dict[str, float]:
    """Over the values that both know. A constant prediction has r = 0."""
    both = np.isfinite(observed) & np.isfinite(predicted)
    if not both.any():
        return {"rms": float("nan"), "r": float("nan")}
    observed, predicted = observed[both], predicted[both]
    varies = min(observed.std(), predicted.std()) > 1e-9
    r = np.corrcoef(observed, predicted)[0, 1] if varies else 0
    return {"rms": float(np.sqrt(np.mean((observed - predicted) ** 2))), "r": float(r)}


def known_mean(values: Floats, default: float = np.nan) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if len(known) else default
