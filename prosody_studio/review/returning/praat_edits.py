"""Repeating here the edits that were made in Praat."""

from prosody_studio.annotation.event_labels import BREAKS
from prosody_studio.annotation.tiers import Interval, TextGrid, Tier
from prosody_studio.corpus.changing import holds
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.edits import Change, Edit, Held, Swap, combined, difference
from prosody_studio.corpus.merging import fits, hunks
from prosody_studio.corpus.verdicts import Anchor, Verdict, fresh_id
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.review.returning.tiers import by_key, is_judged, read_again, units_name

_REACH = 0.01
"""Around a point that was edited elsewhere, this much counts as reviewed."""


def edits_from_praat(job: Job, before: TextGrid, after: TextGrid) -> Edit:
    """The edit that repeats here what was done there to a copy of the corrected TextGrid.

    What was edited here too, meanwhile, is a conflict. A tier that was removed there stays here, so
    a renamed one comes back as a new one.
    """
    document = LoadedRecording(job).document
    earlier, later = by_key(document, before), by_key(document, after)
    differences = {
        key: change
        for key, tier in later.items()
        if Edit("", (change := difference(key, earlier.get(key) or Tier("", 0, 0), tier),))
    }
    judged = [key for key in differences if is_judged(key, later[key])]
    edits = [
        _repeated(document, change) for key, change in differences.items() if key not in judged
    ]
    document = read_again(job, document.apply(combined("", edits)))
    for key in judged:
        if name := units_name(key, document.units or ()):
            edits.append(
                _relabelled(document, name, earlier.get(key), later[key], differences[key])
            )
        else:
            edits.append(_repeated(document, differences[key]))
    return combined("Edits from Praat", edits)


def _repeated(document: Document, change: Change) -> Edit:
    key, own = change.tier, document.tier(change.tier, change.points)
    fitting: list[Change] = []
    aside: list[Change] = []
    for hunk in hunks(change):
        if key not in document.source_tiers:  # The blanks in its gaps were added on export.
            hunk = hunk._replace(
                removed=tuple(e for e in hunk.removed if e.label or holds(own, (e,)))
            )
        (fitting if fits(hunk, own) else aside).append(hunk)
    if change.points and key.name.lower().endswith("momel"):
        times = (entry.start for entry in (*change.removed, *change.added))
        fitting.append(document.confirm(key, [Interval(t - _REACH, t + _REACH) for t in times]))
    return Edit("", tuple(fitting), held=Swap((), tuple(map(Held, aside))))


def _relabelled(
    document: Document, name: str, before: Tier | None, after: Tier, change: Change
) -> Edit:
    assert document.units is not None
    units = document.units[name]
    judged = document.judged(name, units)
    was, now = (list(units.labels_in(tier or Tier("", 0, 0))) for tier in (before, after))
    touched = {units.carrier(e) for e in (*change.removed, *change.added) if e.label.strip()}
    labels = {i: now[i] for i in touched if i is not None and now[i] != judged.labels[i]}
    swap = judged.judge(labels, BREAKS)
    # A verdict given here since stays, and the two show as a conflict.
    replaced = tuple(v for v in swap.removed if v.label == was[units.find(v) or 0])
    strays = tuple(
        Verdict(
            fresh_id(), judged.key.name, Anchor(*e[:2], ""), e.label, e[:2], standing="set aside"
        )
        for e in change.added
        if e.label.strip() and units.carrier(e) is None
    )
    return Edit("", verdicts=Swap(replaced, (*swap.added, *strays)))
