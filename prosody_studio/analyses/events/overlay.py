"""The events of one speaker as they stand: annotated, predicted, and the edits between the two."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from prosody_studio.annotation.event_labels import BREAKS, LABELS, NAMES, NONE, UNKNOWN
from prosody_studio.annotation.speech import Speech
from prosody_studio.annotation.tiers import AUTO, Interval, Tier, gapless_tier
from prosody_studio.annotation.tracks import Bools, Ints
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.edits import Edit, TierKey
from prosody_studio.corpus.verdicts import Units
from prosody_studio.phrasing.proposal import Decoding, Proposal
from prosody_studio.reading.recording import LoadedRecording


@dataclass(frozen=True, eq=False)
class EventCarriers:
    """The units that can carry an event, and what the model proposes for them, if it is shown."""

    speech: Speech
    units: Units
    proposal: Proposal | None = None
    source: str = ""
    cut_by: TierKey | None = None
    """The tier whose boundaries the units have."""

    @classmethod
    def of(cls, speech: Speech, recording: LoadedRecording) -> EventCarriers:
        return cls(speech, recording.units[f"{speech.prefix}events"])

    @cached_property
    def without_proposal(self) -> EventCarriers:
        return EventCarriers(self.speech, self.units, cut_by=self.cut_by)

    @cached_property
    def rows(self) -> Ints:
        """The syllables that can bear a label: all of them, or the last of each word."""
        speech = self.speech
        return np.flatnonzero(speech.ends_word | (speech.origin != "words"))

    @cached_property
    def unit_of(self) -> Ints:
        """For each syllable."""
        return self.rows.searchsorted(np.arange(len(self.speech.syllables)))

    def by_syllable(self, labels: Sequence[str]) -> Ints:
        """The units' labels as events; `UNKNOWN` under a label that is none of ours."""
        events = np.zeros(len(self.speech.syllables), dtype=np.intp)
        events[self.rows] = list(map(_event, labels))
        return events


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
        self.judged = document.judged(self.name, carriers.units)
        self.key = self.judged.key
        self.units = carriers.units.spans
        self.rows = carriers.rows

    @cached_property
    def annotated(self) -> Ints:
        """From the source or the annotator; `UNKNOWN` where nobody has looked."""
        covered = self.judged.covered[self.carriers.unit_of]
        return np.where(covered, self.carriers.by_syllable(self.judged.labels), UNKNOWN)

    @cached_property
    def confirmed(self) -> Bools:
        """Where this annotator has passed a verdict. Only that constrains the model."""
        return self.judged.confirmed[self.carriers.unit_of]

    @property
    def verdicts(self) -> Ints:
        return np.where(self.confirmed, self.annotated, UNKNOWN)

    @cached_property
    def unaided(self) -> Decoding | None:
        """What the machine says when it is told of no verdict. This is what is exported."""
        proposal = self.carriers.proposal
        return proposal.decode(gamma=self.gamma) if proposal else None

    @cached_property
    def decoding(self) -> Decoding | None:
        """Proposals follow the verdicts around them; a judged syllable keeps the unaided answer."""
        if self.rival is not None:
            theirs = Events(self.rival, self.carriers).verdicts
            return Decoding(theirs, np.eye(4)[theirs])
        proposal, judged = self.carriers.proposal, self.confirmed
        if proposal is None or self.unaided is None:
            return None
        events, probabilities = proposal.decode(self.verdicts, self.gamma)
        events[judged], probabilities[judged] = (part[judged] for part in self.unaided)
        return Decoding(events, probabilities)

    @cached_property
    def automatic_tiers(self) -> list[Tier]:
        """Made when asked for: the window draws from `decoding`."""
        grid = self.document.source
        events = self.unaided.events[self.rows].tolist() if self.unaided else []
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
        unseen = ~self.judged.covered[self.carriers.unit_of]
        return np.asarray((unseen | (self.annotated == self.decoding.events)) & ~self.confirmed)

    def accept_units(self, indices: Ints) -> Edit:
        if self.decoding is None:
            return Edit("Accept events")
        indices = indices[self.decoding.events[self.rows[indices]] != UNKNOWN]
        return self.settle(
            "Accept events", indices.tolist(), self.decoding.events[self.rows[indices]].tolist()
        )

    def settle(self, title: str, indices: Sequence[int], events: Sequence[int]) -> Edit:
        """Pass a verdict on each of these units."""
        labels = {int(index): LABELS[e] for index, e in zip(indices, events, strict=True)}
        return Edit(title, verdicts=self.judged.judge(labels, BREAKS))
