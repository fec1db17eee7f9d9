"""INTSINT (Hirst 2007): tones for MOMEL targets, and targets for tones. Values are in octaves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Floats, Track

TONES = ("T", "M", "B", "H", "L", "U", "D", "S")
RESET_SECONDS = 0.5

# In units of the range, from the key, a tone leads to: keep * previous + shift.
_RULES = {
    "T": (0.0, 0.5),
    "M": (0.0, 0.0),
    "B": (0.0, -0.5),
    "H": (0.5, 0.25),
    "L": (0.5, -0.25),
    "U": (0.75, 0.125),
    "D": (0.75, -0.125),
    "S": (1.0, 0.0),
}
_RANGES = np.arange(5, 26) / 10


class Register(NamedTuple):
    """A speaker's key and range: M is the key, T and B are half the range above and below."""

    key_hz: float
    range_octaves: float

    @property
    def top_hz(self) -> float:
        return float(self.key_hz * 2 ** (self.range_octaves / 2))

    @property
    def bottom_hz(self) -> float:
        return float(self.key_hz / 2 ** (self.range_octaves / 2))


def fit_register(targets: Track) -> Register:
    """The key (mean ± 50 Hz) and range with the least squared error; the grid advances as one."""
    octaves = np.log2(targets.values)
    keys = round(2 ** octaves.mean()) + np.arange(-50.0, 51)
    keys, ranges = (grid.ravel() for grid in np.meshgrid(keys[keys > 0], _RANGES))
    key_octaves, per_range = np.log2(keys).astype(np.float32), (1 / ranges).astype(np.float32)
    error = np.zeros(len(keys))
    previous: Floats = np.zeros(len(keys))
    for value, resets in zip(octaves.tolist(), _resets(targets.times), strict=True):
        wanted = (value - key_octaves) * per_range
        if resets:
            previous = np.clip(np.rint(wanted * 2), -1, 1) / 2
        else:
            previous = _nearest_relative(previous, wanted)
        error += (previous - wanted) ** 2
    best = (error * ranges**2).argmin()
    return Register(float(keys[best]), float(ranges[best]))


def _nearest_relative(previous: Floats, wanted: Floats) -> Floats:
    """The tones go none, a quarter, half or all of the way to the edge on the wanted side."""
    room = np.copysign(0.5, wanted - previous).astype(previous.dtype) - previous
    needed, available = np.abs(wanted - previous) * 8, np.abs(room)
    quarters = (needed > available).view(np.int8) + (needed > 3 * available).view(np.int8)
    quarters += 2 * (needed > 6 * available).view(np.int8)
    return np.asarray(previous + room * quarters / 4)


def encode(targets: Track, register: Register, fixed: Sequence[str | None] = ()) -> list[str]:
    """The nearest tone for each target. Where a person `fixed` one, the next follow from theirs."""
    wanted = np.log2(targets.values / register.key_hz) / register.range_octaves
    tones, previous = [], 0.0
    given = fixed or [None] * len(targets)
    for value, resets, theirs in zip(wanted.tolist(), _resets(targets.times), given, strict=True):
        if resets:
            tone = "T" if value > 0.25 else "B" if value < -0.25 else "M"
        else:
            is_rise = value > previous
            room, needed = abs((0.5 if is_rise else -0.5) - previous), 8 * abs(value - previous)
            step = (needed > room) + (needed > 3 * room) + (needed > 6 * room) if room else 0
            tone = ("SUHT" if is_rise else "SDLB")[step]
        tones.append(tone)
        keep, shift = _RULES[theirs or tone]
        previous = keep * previous + shift
    return tones


def decode(times: Floats, tones: Sequence[str], register: Register) -> Track:
    """The targets in Hz that the tones stand for."""
    values, previous = [], 0.0
    for tone in tones:
        keep, shift = _RULES[tone]
        values.append(previous := keep * previous + shift)
    return Track(times, register.key_hz * np.exp2(np.array(values) * register.range_octaves))


def _resets(times: Floats) -> list[bool]:
    return list((np.diff(times, prepend=-np.inf) > RESET_SECONDS).tolist())
