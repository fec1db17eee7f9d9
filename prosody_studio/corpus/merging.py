"""Fitting corrections to a source that may have changed in Praat since they were made.

A tier's net change falls into hunks of overlapping entries. A hunk still fits, or is already in
the source, or is a conflict: set aside and shown until someone applies or dismisses it.
"""

import json
from collections import Counter
from collections.abc import Iterator

from prosody_studio.annotation.tiers import Interval, TextGrid, Tier
from prosody_studio.corpus.document import REVIEWED, Document, holds
from prosody_studio.corpus.edits import Change, Edit, Setting
from prosody_studio.corpus.tier_edits import overlapping, paint

_REACH = 0.01
"""Around a point that was edited elsewhere, this much counts as reviewed."""


def conflicts(document: Document) -> list[Change]:
    return [Change.from_json(data) for data in document.corrections.settings.get("conflicts", [])]


def reconcile(document: Document) -> Edit:
    """The edit after which every correction fits the source. It is empty if they all do."""
    bare = Document(document.source)
    withdrawn, aside = [], []
    for change in document.corrections.changes.values():
        tier = bare.tier(change.tier, change.points)
        for hunk in _hunks(change):
            if not _fits(hunk, tier):
                withdrawn.append(hunk.inverse())
                if not _is_in(hunk, tier):
                    aside.append(hunk)
    restored = []
    if waiting := conflicts(document):
        merged = Document(document.source, document.corrections.after(Edit("", tuple(withdrawn))))
        for hunk in waiting:
            tier = merged.tier(hunk.tier, hunk.points)
            if _fits(hunk, tier):
                restored.append(hunk)
                merged = merged.apply(Edit("", (hunk,)))
            elif not _is_in(hunk, tier):
                aside.append(hunk)
    setting = _conflicts_become(document, sorted(aside))
    return Edit("Merge with the changed source", (*withdrawn, *restored), (setting,))


def incoming(document: Document, before: TextGrid, after: TextGrid) -> Edit:
    """The edit that repeats here what was done elsewhere to an exported copy of the document.

    A tier that was removed there stays here, so a renamed one comes back as a new one.
    """
    earlier, aside = Document(before).source_tiers, conflicts(document)
    changes: list[Change] = []
    for key, tier in Document(after).source_tiers.items():
        if key.name.endswith(REVIEWED):
            continue
        old, new = Counter(earlier[key].entries if key in earlier else ()), Counter(tier.entries)
        own = document.tier(key, tier.points)
        for hunk in _hunks(
            Change(key, tuple((old - new).elements()), tuple((new - old).elements()), tier.points)
        ):
            if key not in document.source_tiers:  # The blanks in its gaps were added on export.
                hunk = hunk._replace(
                    removed=tuple(e for e in hunk.removed if e.label or holds(own, (e,)))
                )
            (changes if _fits(hunk, own) else aside).append(hunk)
        if key.name.lower().endswith(("events", "momel")):
            spans = [
                Interval(e.start - _REACH * tier.points, e.end + _REACH * tier.points)
                for e in (old - new) + (new - old)
                if e.label
            ]
            changes += [document.confirm(key, spans)] if spans else []
    return Edit("Edits from Praat", tuple(changes), (_conflicts_become(document, aside),))


def resolve(document: Document, conflict: Change, keep_mine: bool) -> Edit:
    """Force the correction onto the tier, or give it up."""
    setting = _conflicts_become(document, [c for c in conflicts(document) if c != conflict])
    if not keep_mine:
        return Edit("Dismiss correction", (), (setting,))
    key = conflict.tier
    if document.tier(key, conflict.points).points != conflict.points:
        key = document.key_for(key.name, conflict.points)
    tier = document.tier(key, conflict.points)
    if conflict.points:
        times = {entry.start for entry in (*conflict.removed, *conflict.added)}
        there = tuple(entry for time in times for entry in tier.between(time, time))
        change = Change(key, there, conflict.added, points=True)
    else:
        change = paint(key, tier, conflict.added)
    return Edit("Apply correction", (change,), (setting,))


def describe(conflict: Change) -> str:
    was, now = (" | ".join(e.label for e in part) for part in (conflict.removed, conflict.added))
    time = min((*conflict.removed, *conflict.added)).start
    return f"{conflict.tier.name} at {time:.3f} s: “{was}” → “{now}”"


def _conflicts_become(document: Document, changes: list[Change]) -> Setting:
    old = document.corrections.settings.get("conflicts")
    return Setting("conflicts", old, json.loads(json.dumps(changes)) or None)


def _hunks(change: Change) -> Iterator[Change]:
    marked = [(entry, 0) for entry in change.removed] + [(entry, 1) for entry in change.added]
    groups: list[tuple[list[Interval], list[Interval]]] = []
    reach = start = -float("inf")
    for entry, side in sorted(marked):
        if entry.start >= reach and entry.start != start:
            groups.append(([], []))
        groups[-1][side].append(entry)
        start, reach = entry.start, max(reach, entry.end)
    for removed, added in groups:
        yield change._replace(removed=tuple(removed), added=tuple(added))


def _fits(hunk: Change, tier: Tier) -> bool:
    if tier.points != hunk.points:
        return False
    if hunk.removed:
        return holds(tier, hunk.removed)
    if tier.points:
        return not any(tier.between(entry.start, entry.end) for entry in hunk.added)
    return not any(overlapping(tier, entry) for entry in hunk.added)


def _is_in(hunk: Change, tier: Tier) -> bool:
    """Whether the source already says what the correction says, as after saving over it."""
    if tier.points != hunk.points or not tier.entries:
        return False
    if not hunk.added and any(tier.between(entry.start, entry.end) for entry in hunk.removed):
        return False
    gone = Counter(hunk.removed).keys() - set(hunk.added)
    return holds(tier, hunk.added) and not any(holds(tier, (entry,)) for entry in gone)
