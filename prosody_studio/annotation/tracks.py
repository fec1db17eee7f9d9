"""Numbers over time: contours and sound."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.intp]
Bools: TypeAlias = NDArray[np.bool_]
Samples: TypeAlias = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Track:
    """Values at increasing times, in seconds. NaN is unknown, as F0 is in an unvoiced frame."""

    times: Floats = field(default_factory=lambda: np.empty(0))
    values: Floats = field(default_factory=lambda: np.empty(0))

    def __len__(self) -> int:
        return len(self.times)

    def known(self) -> Track:
        """The track without its NaN values."""
        return self.select(np.isfinite(self.values))

    def select(self, which: Bools | Ints | slice) -> Track:
        return Track(self.times[which], self.values[which])

    def between(self, start: float, end: float, margin: int = 0) -> Track:
        """The points from `start` to `end`, and `margin` more points on each side."""
        first = int(self.times.searchsorted(start, "left"))
        last = int(self.times.searchsorted(end, "right"))
        return self.select(slice(max(0, first - margin), last + margin))


@dataclass(frozen=True, eq=False)
class Audio:
    """Mono samples between -1 and 1, of which the first begins at `start` seconds."""

    samples: Samples
    rate: int
    start: float = 0.0

    @property
    def duration(self) -> float:
        return len(self.samples) / self.rate

    @property
    def end(self) -> float:
        return self.start + self.duration

    def read(self, start: float, end: float) -> Audio:
        """As a file is read: `start` and `end` count from the first sample."""
        first, last = (min(len(self.samples), max(0, round(t * self.rate))) for t in (start, end))
        return Audio(self.samples[first:last], self.rate, first / self.rate)


def semitones(f0_hz: Floats, reference_hz: float = 1.0) -> Floats:
    return np.asarray(12 * np.log2(f0_hz / reference_hz))


def hertz(f0_semitones: Floats, reference_hz: float = 1.0) -> Floats:
    return reference_hz * np.exp2(f0_semitones / 12)


def runs(where: Bools) -> list[list[int]]:
    """The first row of each run of true ones, and the row after its last."""
    return list(np.flatnonzero(np.diff(where, prepend=False, append=False)).reshape(-1, 2).tolist())
