"""Laying changes over a tier."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from prosody_studio.annotation.tiers import Interval, Tier
from prosody_studio.corpus.edits import Change, TierKey


def holds(tier: Tier, entries: tuple[Interval, ...]) -> bool:
    """Whether the tier has each entry, as many times as it is listed."""
    return all(
        _alike(tier, entry).count(entry) >= count for entry, count in Counter(entries).items()
    )


def _alike(tier: Tier, entry: Interval) -> tuple[Interval, ...]:
    first = tier.starts.searchsorted(entry.start, "left")
    return tier.entries[first : tier.starts.searchsorted(entry.start, "right")]


def changed(tier: Tier, change: Change) -> Tier:
    """Among entries that start together, a replacement keeps the place of what it replaces."""
    entries: list[Interval | None] = list(tier.entries)
    vacated: dict[tuple[float, float], list[int]] = {}
    for entry in change.removed:
        first = int(tier.starts.searchsorted(entry.start))
        for place in range(first, first + len(_alike(tier, entry))):
            if entries[place] == entry:
                entries[place] = None
                vacated.setdefault(entry[:2], []).append(place)
                break
    for entry in change.added:
        if places := vacated.get(entry[:2]):
            entries[places.pop()] = entry
        else:
            entries.append(entry)
    ordered = sorted(
        filter(None, entries), key=lambda entry: (entry.start, entry.end > entry.start)
    )
    return replace(tier, entries=tuple(ordered))


def paint(key: TierKey, tier: Tier, intervals: Sequence[Interval]) -> Change:
    """Lay sorted, disjoint intervals over the tier, trimming what they partly cover."""
    pieces: dict[int, list[Interval]] = {}
    for new in intervals:
        for index in _overlapping_indices(tier, new):
            kept = pieces.setdefault(index, [tier.entries[index]])
            if kept:
                old = kept.pop()
                sides = (old._replace(end=new.start), old._replace(start=new.end))
                kept += [side for side in sides if side.duration > 0]
    added = (*intervals, *(piece for kept in pieces.values() for piece in kept))
    return Change(key, tuple(tier.entries[index] for index in pieces), added)


def overlapping(tier: Tier, span: Interval) -> list[Interval]:
    return [tier.entries[index] for index in _overlapping_indices(tier, span)]


def _overlapping_indices(tier: Tier, span: Interval) -> list[int]:
    near = tier.indices(span.start, span.end)
    return [
        i for i in near if tier.entries[i].start < span.end and tier.entries[i].end > span.start
    ]
