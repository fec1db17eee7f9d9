"""Fitting corrections to a source that may have changed in Praat since they were made.

A tier's net change falls into hunks of overlapping entries. A hunk still fits, or is already in
the source, or is a conflict: set aside and shown until someone applies or dismisses it.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from prosody_studio.annotation.tiers import Interval, TextGrid, Tier
from prosody_studio.corpus.changing import holds, overlapping
from prosody_studio.corpus.document import IRREGULAR, Document
from prosody_studio.corpus.edits import PRIVATE, Change, Corrections, Edit, Held, Swap, TierKey

CUT_FROM_OTHERS = "cut from other tiers"
"""The setting that names accepted tiers whose boundaries are those of other tiers."""
MERGE = "Merge with the changed source"


def reconcile(document: Document) -> list[Edit]:
    """The edits after which every correction fits the source, one for each hunk that does not.

    Two machines that meet the same change make the same edits, which the store then counts once.
    """
    bare = Document(document.source)
    edits = [
        edit
        for change in document.corrections.changes.values()
        for edit in _misfits(
            change, bare.tier(change.tier, change.points), _may_overlap(document, change.tier)
        )
    ]
    merged = Document(document.source, document.corrections.after(*edits))
    for key, change in merged.corrections.changes.items():
        if key not in bare.source_tiers and _is_adrift(merged, change):
            edits.append(_set_aside(change))
            merged = merged.apply(edits[-1])
    for held in document.corrections.held:
        hunk, tier = held.change, merged.tier(held.change.tier, held.change.points)
        is_sound = (
            _may_overlap(merged, hunk.tier) or _overlap(hunk.removed) or not _overlap(hunk.added)
        )
        if held.returns and is_sound and fits(hunk, tier) and not _is_adrift(merged, hunk):
            edits.append(Edit(MERGE, (hunk,), held=Swap((held,))))
            merged = merged.apply(edits[-1])
        elif held.returns and _is_in(hunk, tier):
            edits.append(Edit(MERGE, held=Swap((held,))))
    return edits


def merged_document(source: TextGrid, corrections: Corrections) -> Document:
    return Document(source, corrections.after(*reconcile(Document(source, corrections))))


def _misfits(change: Change, tier: Tier, may_overlap: bool) -> Iterator[Edit]:
    if change.tier.occurrence == PRIVATE:  # Its spans may overlap, and it has no source.
        yield from (Edit(MERGE, (Change(change.tier, (), (e,)),)) for e in change.removed)
        return
    is_new_tier = not change.points and not change.removed and bool(tier.entries)
    for hunk in [change] if is_new_tier and _clashes(change, tier) else hunks(change):
        if fits(hunk, tier) and (hunk.removed or may_overlap or not _overlap(hunk.added)):
            continue
        once = hunk._replace(removed=_once(hunk.removed), added=_once(hunk.added))
        if _overlap(once.added) and not may_overlap and not _overlap(once.removed):
            # Two machines put different things in one place.
            yield Edit(MERGE, (hunk.inverse(),), held=Swap((), (Held(once),)))
        elif fits(once, tier):  # The same edit was made on two machines.
            yield Edit(MERGE, (hunk.inverse(), once))
        elif _is_in(once, tier):
            yield Edit(MERGE, (hunk.inverse(),))
        else:
            yield Edit(MERGE, (hunk.inverse(),), held=Swap((), (Held(once),)))


def _may_overlap(document: Document, key: TierKey) -> bool:
    """Whether the tier came with overlaps, in the source or in an imported file."""
    source = document.source_tiers.get(key)
    is_imported = key.name in document.corrections.settings.get(IRREGULAR, ())
    return is_imported or (source is not None and source.points and _overlap(source.entries))


def _overlap(entries: Sequence[Interval]) -> bool:
    return any(b.start < a.end - 1e-3 or b[:2] == a[:2] for a, b in pairwise(entries))


def _clashes(made: Change, tier: Tier) -> bool:
    """Whether the source has gained another tier under the name of one that the annotator made."""
    return 2 * sum(holds(tier, (entry,)) for entry in made.added) < len(made.added)


def _is_adrift(document: Document, made: Change) -> bool:
    """Whether the tiers that this one was cut from have been realigned without it."""
    names = document.corrections.settings.get(CUT_FROM_OTHERS, ())
    if made.tier.name not in names or made.removed:
        return False
    others = [t for key, t in document.tiers.items() if key != made.tier and not t.points]
    edges = {entry.start for tier in others for entry in tier.entries}
    return 2 * sum(entry.start in edges for entry in made.added) < len(made.added)


def _set_aside(change: Change) -> Edit:
    return Edit(MERGE, (change.inverse(),), held=Swap((), (Held(change),)))


def _once(entries: tuple[Interval, ...]) -> tuple[Interval, ...]:
    return tuple(dict.fromkeys(entries))


def hunks(change: Change) -> Iterator[Change]:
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


def fits(hunk: Change, tier: Tier) -> bool:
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
