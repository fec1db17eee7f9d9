"""A recording's annotation as it stands: the source TextGrid under one annotator's corrections."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from prosody_studio.annotation.tiers import Interval, TextGrid, Tier, gapless_tier, joined
from prosody_studio.corpus.edits import PRIVATE, Change, Corrections, Edit, Setting, TierKey
from prosody_studio.errors import ProsodyError

REVIEWED = "-reviewed"
"""Suffix of the tier that says which stretches of a partly reviewed tier a person has seen.

Without it, an empty label could not tell "no event here" from "nobody has looked".
"""


@dataclass(frozen=True)
class Document:
    """Immutable: `apply` gives a new document that shares the untouched tiers."""

    source: TextGrid
    corrections: Corrections = field(default_factory=Corrections)
    _built: dict[TierKey, Tier] = field(default_factory=dict, compare=False, repr=False)

    @cached_property
    def source_tiers(self) -> dict[TierKey, Tier]:
        seen: Counter[str] = Counter()
        tiers = {}
        for tier in self.source.tiers:
            tiers[TierKey(tier.name, seen[tier.name])] = tier
            seen[tier.name] += 1
        return tiers

    @cached_property
    def tiers(self) -> dict[TierKey, Tier]:
        """The source's tiers in their order, then those that corrections made, which have gaps."""
        made = sorted(key for key in self.corrections.changes if key.occurrence != PRIVATE)
        return {key: self.tier(key) for key in (*self.source_tiers, *made)}

    def tier(self, key: TierKey, points: bool = False) -> Tier:
        """The corrected tier; an empty one of the kind asked for if there is none."""
        change = self.corrections.changes.get(key)
        points = change.points if change else points
        source = self.source_tiers.get(key)
        tier = source or Tier(key.name, self.source.start, self.source.end, points=points)
        if change is None:
            return tier
        if key not in self._built:
            self._built[key] = _corrected(tier, change)
        return self._built[key]

    def key_for(self, name: str, points: bool) -> TierKey:
        """Where our tier of this name is, or will be: never a user's tier of the other kind."""
        for key, tier in self.source_tiers.items():
            if key.name.strip().lower() == name.lower() and tier.points == points:
                return key
        return TierKey(name, sum(key.name == name for key in self.source_tiers))

    def set(self, title: str, **values: Any) -> Edit:
        """The edit that gives settings these values."""
        current = self.corrections.settings
        return Edit(title, (), tuple(Setting(k, current.get(k), v) for k, v in values.items()))

    def apply(self, edit: Edit) -> Document:
        """The document after the edit, which must find every entry that it removes."""
        document = self
        for change in edit.changes:
            if not holds(document.tier(change.tier), change.removed):
                raise ProsodyError(
                    f"{edit.title}: tier {change.tier.name!r} has changed since, in Praat or in "
                    "another window, so this step no longer fits"
                )
            document = document._after(Edit(edit.title, (change,)))
        return document._after(Edit(edit.title, (), edit.settings))

    def _after(self, edit: Edit) -> Document:
        touched = {change.tier for change in edit.changes}
        kept = {key: tier for key, tier in self._built.items() if key not in touched}
        return Document(self.source, self.corrections.after(edit), kept)

    def confirmed(self, key: TierKey) -> Tier:
        """The stretches of a tier on which this annotator has passed a verdict."""
        return self.tier(TierKey(key.name, PRIVATE))

    def confirm(self, key: TierKey, spans: list[Interval]) -> Change:
        near = self.confirmed(key)
        touched = {near.entries[i] for s in spans for i in near.indices(s.start, s.end)}
        return Change(TierKey(key.name, PRIVATE), tuple(touched), tuple(joined([*touched, *spans])))

    def coverage(self, key: TierKey) -> Tier:
        """The stretches where the tier, and not a prediction, has the last word."""
        marks = self.source.find(key.name + REVIEWED)
        spans = list(self.confirmed(key).entries)
        if marks is not None:
            spans += [entry for entry in marks.entries if entry.label]
        elif key in self.source_tiers and any(e.label for e in self.source_tiers[key].entries):
            spans.append(Interval(self.source.start, self.source.end))
        return Tier(key.name, self.source.start, self.source.end, tuple(joined(spans, "reviewed")))

    def grid(self) -> TextGrid:
        """What is exported. With no corrections it is the source itself."""
        start, end = self.source.start, self.source.end
        tiers = {
            key: tier
            if tier.points or key in self.source_tiers
            else gapless_tier(tier.name, start, end, tier.entries)
            for key, tier in self.tiers.items()
        }
        for private in sorted(self.corrections.changes):
            if private.occurrence == PRIVATE:
                key = next((k for k in tiers if k.name == private.name), TierKey(private.name))
                name = key.name + REVIEWED
                marks = gapless_tier(name, start, end, self.coverage(key).entries)
                if len(marks.entries) > 1 or TierKey(name) in tiers:
                    tiers[TierKey(name)] = marks
        return replace(self.source, tiers=tuple(tiers.values()))


def holds(tier: Tier, entries: tuple[Interval, ...]) -> bool:
    """Whether the tier has each entry, as many times as it is listed."""
    return all(
        _alike(tier, entry).count(entry) >= count for entry, count in Counter(entries).items()
    )


def _alike(tier: Tier, entry: Interval) -> tuple[Interval, ...]:
    first = tier.starts.searchsorted(entry.start, "left")
    return tier.entries[first : tier.starts.searchsorted(entry.start, "right")]


def _corrected(tier: Tier, change: Change) -> Tier:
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
