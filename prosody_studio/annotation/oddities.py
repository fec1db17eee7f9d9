"""What is irregular in a TextGrid. None of it is mended: it is kept, and the user is told."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from prosody_studio.annotation.tiers import TextGrid, Tier
from prosody_studio.annotation.tracks import Bools, Floats

_TINY = 0.001


def oddities(grid: TextGrid) -> Iterator[str]:
    for name, count in Counter(tier.name for tier in grid.tiers).items():
        if count > 1:
            yield f"duplicate tier name: {count} tiers are called {name!r}"
    for number, tier in enumerate(grid.tiers, 1):
        yield from (f"tier {number} {tier.name!r}: {oddity}" for oddity in _of_tier(tier, grid))


def _of_tier(tier: Tier, grid: TextGrid) -> Iterator[str]:
    if not tier.name.strip():
        yield "its name is empty"
    if not any(entry.label for entry in tier.entries):
        yield "the tier is empty"
    if max(abs(tier.start - grid.start), abs(tier.end - grid.end)) > _TINY:
        yield f"runs from {tier.start:g} to {tier.end:g} s, unlike the TextGrid"
    starts, ends = tier.starts, tier.ends
    steps = starts[1:] - np.maximum.accumulate(ends)[:-1]
    padded = np.array([entry.label != entry.label.strip() for entry in tier.entries], dtype=bool)
    kinds: list[tuple[str, Floats, Bools]] = [
        ("entry outside the tier's times", starts, (starts < tier.start) | (ends > tier.end)),
        ("label with padding", starts, padded),
    ]
    if tier.points:
        kinds.append(("simultaneous point, which Praat would drop", starts[1:], steps == 0))
    else:
        edges = np.append(tier.start, np.maximum.accumulate(ends))
        kinds += [
            ("gap", edges, (np.append(starts, tier.end) > edges) & bool(len(starts))),
            ("tiny overlap, under 1 ms", starts[1:], (steps < 0) & (steps > -_TINY)),
            ("overlap", starts[1:], steps <= -_TINY),
            ("zero-length interval, after which Praat would drop one", starts, ends == starts),
            ("interval that ends before it starts", starts, ends < starts),
        ]
    for what, times, where in kinds:
        if count := int(where.sum()):
            yield f"{what}, at {times[where][0]:g} s" + (f" ({count} in all)" if count > 1 else "")
