"""A column of values, a row for each syllable, against its neighbours."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from prosody_studio.annotation.speech import Speech
from prosody_studio.annotation.tracks import Floats
from prosody_studio.learning.columns import Features


def shifted(column: NDArray[Any], steps: int) -> NDArray[Any]:
    """Each row gets the value `steps` rows later; beyond the ends it is unknown."""
    filler = np.full(abs(steps), "none" if column.dtype == object else np.nan, dtype=column.dtype)
    return (
        np.concatenate([column, filler])[steps:]
        if steps > 0
        else np.concatenate([filler, column])[:steps]
    )


def in_context(name: str, values: Floats) -> Features:
    return {
        name: values,
        f"{name}_previous": shifted(values, -1),
        f"{name}_next": shifted(values, 1),
        f"{name}_rise": values - shifted(values, -1),
        f"{name}_rise_two": values - shifted(values, -2),
        f"{name}_fall": values - shifted(values, 1),
        f"{name}_fall_two": values - shifted(values, 2),
        f"{name}_over_before": values - around(values, -3, -1),
        f"{name}_over_near": values - around(values, -2, 2),
        f"{name}_over_far": values - around(values, -6, 6),
    }


def around(values: Floats, first: int, last: int) -> Floats:
    """The mean of the known values from `first` to `last` rows away."""
    known, rows = np.isfinite(values), np.arange(len(values))
    low, high = ((rows + edge).clip(0, len(values)) for edge in (first, last + 1))
    sums, counts = (
        np.concatenate([[0], own.cumsum()]) for own in (np.where(known, values, 0), known)
    )
    return np.asarray(
        (sums[high] - sums[low])
        / np.where(counts[high] > counts[low], counts[high] - counts[low], np.nan)
    )


def relative_to_speaker(speech: Speech, values: Floats) -> Floats:
    relative = values.copy()
    for own in speech.speakers:
        relative[own] -= np.nanmedian(values[own])
    return relative
