"""Edits that repair F0. They are kept, and exported, as the tier `f0-repairs`."""

from itertools import pairwise

from prosody_studio.annotation.tiers import Interval
from prosody_studio.corpus.changing import overlapping, paint
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.edits import Edit
from prosody_studio.pitch.repair import OCTAVES, UNVOICED
from prosody_studio.reading.pitch import REPAIRS

_TITLES = {"up": "Octave up", "down": "Octave down", "unvoice": "Unvoice", "restore": "Restore F0"}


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
    return Edit(_TITLES[how], (change,))
