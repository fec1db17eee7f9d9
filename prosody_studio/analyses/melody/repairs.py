"""Edits that repair F0. They are kept, and exported, as the tier `f0-repairs`."""

from itertools import pairwise

import numpy as np

from prosody_studio.annotation.tiers import Interval
from prosody_studio.corpus.changing import overlapping, paint
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.edits import PRIVATE, Change, Edit, TierKey
from prosody_studio.pitch.repair import OCTAVES, UNVOICED
from prosody_studio.reading.pitch import REPAIRS

_TITLES = {"up": "Octave up", "down": "Octave down", "unvoice": "Unvoice", "restore": "Restore F0"}


_KEPT_SECONDS, _REACH_SECONDS = 0.1, 0.6
"""Around a target of the user's, nothing is reopened; nor is anything further from the repair."""


def repair(document: Document, start: float, end: float, how: str) -> Edit:
    """`how` is up, down, unvoice or restore. Octaves add to those of earlier repairs."""
    key = document.key_for(REPAIRS, points=False)
    tier = document.tier(key)
    start, end = max(start, tier.start), min(end, tier.end)
    inner = {edge for e in overlapping(tier, Interval(start, end)) for edge in e[:2]}
    edges = sorted({start, end, *(edge for edge in inner if start < edge < end)})
    labels = {octaves: label for label, octaves in OCTAVES.items()}
    pieces = []
    for left, right in pairwise(edges if start < end else []):
        earlier = entry.label if (entry := tier.at(left)) else ""
        octaves = min(max(OCTAVES.get(earlier, 0) + (1 if how == "up" else -1), -2), 2)
        shifted = UNVOICED if earlier == UNVOICED else labels.get(octaves, "")
        pieces.append(Interval(left, right, {"unvoice": UNVOICED, "restore": ""}.get(how, shifted)))
    change = paint(key, tier, pieces)
    if key not in document.source_tiers:
        change = change._replace(added=tuple(entry for entry in change.added if entry.label))
    return Edit(
        _TITLES[how], (change, *(() if how == "unvoice" else _reopened(document, start, end)))
    )


def _reopened(document: Document, start: float, end: float) -> tuple[Change, ...]:
    """A stretch that was accepted with no target may well need some under its new F0."""
    key = document.key_for("momel", points=True)
    targets, seen = document.tier(key, points=True), document.tier(TierKey(key.name, PRIVATE))
    if targets.between(start, end):
        return ()
    first = float(targets.starts[targets.starts < start].max(initial=-np.inf)) + _KEPT_SECONDS
    last = float(targets.starts[targets.starts > end].min(initial=np.inf)) - _KEPT_SECONDS
    first, last = max(first, start - _REACH_SECONDS), min(last, end + _REACH_SECONDS)
    there = tuple(
        span for span in seen.entries if span.start < last and span.end > first and first < last
    )
    sides = (
        side for span in there for side in (span._replace(end=first), span._replace(start=last))
    )
    return (
        Change(
            TierKey(key.name, PRIVATE), there, tuple(side for side in sides if side.duration > 0)
        ),
    ) * bool(there)
