"""The edits that Praat's editor offers on ordinary tiers. One that cannot be made is empty."""

from collections.abc import Iterable, Sequence

from prosody_studio.annotation.tiers import Interval, Tier, point
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.edits import Change, Edit, TierKey

MIN_DURATION = 0.005
"""No edit makes an interval shorter, or brings points closer: nobody would see it."""
_SAME_TIME = 1e-6


def relabel(document: Document, key: TierKey, entry: Interval, label: str) -> Edit:
    change = Change(key, (entry,), (entry._replace(label=label),), document.tier(key).points)
    return Edit("Edit label", (change,))


def insert(document: Document, key: TierKey, time: float) -> Edit:
    """Add a point, or a boundary; the label stays to its left."""
    tier = document.tier(key)
    if tier.points:
        free = tier.start <= time <= tier.end and not _near(tier, time, MIN_DURATION)
        return Edit("Add point", (Change(key, (), (point(time),), True),) if free else ())
    entry = tier.at(time)
    if entry is None or not entry.start + MIN_DURATION <= time <= entry.end - MIN_DURATION:
        return Edit("Add boundary")
    halves = (entry._replace(end=time), Interval(time, entry.end))
    return Edit("Add boundary", (Change(key, (entry,), halves),))


def remove(document: Document, key: TierKey, time: float) -> Edit:
    """Remove the point, or the boundary, at this time; as in Praat the labels are joined."""
    tier = document.tier(key)
    if tier.points:
        return Edit("Remove point", (Change(key, tuple(_near(tier, time)[:1]), (), True),))
    near = _near(tier, time)
    if len(near) < 2:
        return Edit("Remove boundary")
    whole = Interval(near[0].start, max(e.end for e in near), "".join(e.label for e in near))
    return Edit("Remove boundary", (Change(key, tuple(near), (whole,)),))


def room_to_move(document: Document, keys: Iterable[TierKey], time: float) -> tuple[float, float]:
    """How far the boundaries or points at this time can go before they meet a neighbour."""
    earliest, latest = document.source.start, document.source.end
    for tier in map(document.tier, keys):
        if not _near(tier, time):
            continue
        if not tier.points and not tier.start + _SAME_TIME < time < tier.end - _SAME_TIME:
            return time, time
        for edges in (tier.starts, tier.ends):
            before, after = edges[edges < time - _SAME_TIME], edges[edges > time + _SAME_TIME]
            earliest = max(earliest, before.max(initial=tier.start) + MIN_DURATION)
            latest = min(latest, after.min(initial=tier.end) - MIN_DURATION)
    return float(min(earliest, time)), float(max(latest, time))


def move(document: Document, keys: Sequence[TierKey], time: float, to: float) -> Edit:
    """Move whatever these tiers have at `time`. As in Praat, it cannot pass a neighbour."""
    earliest, latest = room_to_move(document, keys, time)
    to = to if earliest <= to <= latest else time

    def shifted(edge: float) -> float:
        return to if abs(edge - time) <= _SAME_TIME else edge

    changes = []
    for key in keys if to != time else ():
        tier = document.tier(key)
        near = _near(tier, time)
        moved = (Interval(shifted(start), shifted(end), label) for start, end, label in near)
        changes.append(Change(key, tuple(near), tuple(moved), tier.points))
    return Edit("Move boundary", tuple(change for change in changes if change.removed))


def _near(tier: Tier, time: float, reach: float = _SAME_TIME) -> list[Interval]:
    """The entries with an edge at this time."""
    near = (tier.entries[i] for i in tier.indices(time - reach, time + reach))
    return [e for e in near if min(abs(e.start - time), abs(e.end - time)) <= reach]
