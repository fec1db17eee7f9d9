"""The events of one speaker as they stand: annotated, predicted, and the edits between the two."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from prosody_studio.annotation.event_labels import LABELS, NAMES, NONE, UNKNOWN
from prosody_studio.annotation.speech import Speech
from prosody_studio.annotation.tiers import AUTO, Interval, Tier, gapless_tier
from prosody_studio.annotation.tracks import Bools, Ints
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.edits import Edit, TierKey
from prosody_studio.corpus.tier_edits import paint
from prosody_studio.phrasing.label_map import carrier
from prosody_studio.phrasing.proposal import Decoding, Proposal


@dataclass(frozen=True, eq=False)
class EventCarriers:
    """The units that can carry an event, and what the model proposes for them, if it is shown."""

    speech: Speech
    proposal: Proposal | None = None
    source: str = ""
    cut_by: TierKey | None = None
    """The tier whose boundaries the units have."""

    @cached_property
    def without_proposal(self) -> EventCarriers:
        return EventCarriers(self.speech, cut_by=self.cut_by)

    @cached_property
    def rows(self) -> Ints:
        """The syllables that can bear a label: all of them, or the last of each word."""
        speech = self.speech
        return np.flatnonzero(speech.ends_word | (speech.origin != "words"))

    @cached_property
    def units(self) -> Tier:
        """Where the labels go: on the syllables, or on the words if they are all there is."""
        speech = self.speech
        own = [speech.syllables[row] for row in self.rows.tolist()]
        spans = [
            Interval(*(speech.words[s.word] if speech.origin == "words" else s)[:3]) for s in own
        ]
        return Tier("", spans[0].start, spans[-1].end, tuple(spans))

    @cached_property
    def _read(self) -> list[tuple[Tier, Ints]]:
        return []

    def labels(self, tier: Tier) -> Ints:
        """The event that the tier gives each syllable; `UNKNOWN` under a label that is none of ours."""
        if not (self._read and self._read[0][0] is tier):
            events = np.zeros(len(self.speech.syllables), dtype=np.intp)
            labelled = [entry for entry in tier.entries if entry.label.strip()]
            middles = self.speech.middles
            firsts, lasts = (
                middles.searchsorted([e[k] for e in labelled]).tolist() for k in (0, 1)
            )
            for entry, first, last in zip(labelled, firsts, lasts, strict=True):
                event = _event(entry.label)
                events[last - 1 if first < last else carrier(self.speech, entry, event)] = event
            self._read[:] = [(tier, events)]
        return self._read[0][1]


@lru_cache(maxsize=256)
def _event(label: str) -> int:
    return LABELS.index(label.strip()) if label.strip() in LABELS else UNKNOWN


def disagreement(annotated: int, predicted: int) -> str:
    """`miss`, `insertion`, `confusion`, or nothing."""
    if annotated == predicted or UNKNOWN in (annotated, predicted):
        return ""
    return "miss" if predicted == NONE else "insertion" if annotated == NONE else "confusion"


class Events:
    """Arrays have a row for each syllable; `index` counts in `units`."""

    def __init__(
        self,
        document: Document,
        carriers: EventCarriers,
        gamma: float | None = None,
        rival: Document | None = None,
    ) -> None:
        """With a `rival`, that annotator's verdicts take the place of the predictions."""
        self.rival = rival
        self.document = document
        self.carriers = carriers
        self.gamma = gamma
        self.name = f"{carriers.speech.prefix}events"
        self.key = document.key_for(self.name, points=False)
        self.units = carriers.units
        self.rows = carriers.rows

    @cached_property
    def annotated(self) -> Ints:
        """From the source or the annotator; `UNKNOWN` where nobody has looked."""
        covered = self.document.coverage(self.key).covers(self.carriers.speech.middles)
        return np.where(covered, self.carriers.labels(self.document.tier(self.key)), UNKNOWN)

    @cached_property
    def confirmed(self) -> Bools:
        """Where this annotator has passed a verdict. Only that constrains the model."""
        return self.document.confirmed(self.key).covers(self.carriers.speech.middles)

    @property
    def verdicts(self) -> Ints:
        return np.where(self.confirmed, self.annotated, UNKNOWN)

    @cached_property
    def decoding(self) -> Decoding | None:
        if self.rival is not None:
            theirs = Events(self.rival, self.carriers).verdicts
            return Decoding(theirs, np.eye(4)[theirs])
        proposal = self.carriers.proposal
        return proposal.decode(self.verdicts, self.gamma) if proposal else None

    @cached_property
    def automatic_tiers(self) -> list[Tier]:
        """Made when asked for: the window draws from `decoding`."""
        grid = self.document.source
        events = self.decoding.events[self.rows].tolist() if self.decoding else []
        labelled = (
            Interval(u.start, u.end, LABELS[e])
            for u, e in zip(self.units.entries, events, strict=False)
        )
        return [gapless_tier(self.name + AUTO, grid.start, grid.end, labelled)]

    def within(self, start: float, end: float) -> Ints:
        """The units whose middle is in a selection, or the one under the cursor."""
        starts, ends = self.units.starts, self.units.ends
        if start == end:
            return np.flatnonzero((starts <= start) & (start < ends))[:1]
        return np.flatnonzero((start <= (starts + ends) / 2) & ((starts + ends) / 2 <= end))

    def label(self, indices: Sequence[int], event: int) -> Edit:
        return self.settle(f"Label {NAMES[event]}", indices, [event] * len(indices))

    def accept(self, start: float, end: float) -> Edit:
        """Take the proposals. Over a stretch, labels that a person gave earlier stay as they are."""
        indices = self.within(start, end)
        if len(indices) > 1:
            indices = indices[self.open_to_proposals[self.rows[indices]]]
        return self.accept_units(indices)

    @cached_property
    def open_to_proposals(self) -> Bools:
        """Where accepting in bulk would overrule nobody."""
        if self.decoding is None:
            return np.zeros(len(self.annotated), dtype=bool)
        unseen = ~self.document.coverage(self.key).covers(self.carriers.speech.middles)
        return np.asarray((unseen | (self.annotated == self.decoding.events)) & ~self.confirmed)

    def accept_units(self, indices: Ints) -> Edit:
        if self.decoding is None:
            return Edit("Accept events")
        indices = indices[self.decoding.events[self.rows[indices]] != UNKNOWN]
        return self.settle(
            "Accept events", indices.tolist(), self.decoding.events[self.rows[indices]].tolist()
        )

    def settle(self, title: str, indices: Sequence[int], events: Sequence[int]) -> Edit:
        """Give units their labels, and mark them, with the pauses after them, as reviewed."""
        if not len(indices):
            return Edit(title)
        grid, units = self.document.source, self.units.entries
        tier, labelled, spans = self.document.tier(self.key), [], []
        for index, event in zip(indices, events, strict=True):
            start, end, _ = units[index]
            until = units[index + 1].start if index + 1 < len(units) else max(grid.end, end)
            if self.annotated[self.rows[index]] != event:
                labelled.append(Interval(start, min(end, until), LABELS[event]))
            spans.append(Interval(start if index else min(grid.start, start), until))
        changes = (paint(self.key, tier, labelled), self.document.confirm(self.key, spans))
        return Edit(title, tuple(change for change in changes if change.added))
