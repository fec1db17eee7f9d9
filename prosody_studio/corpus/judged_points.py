"""Verdicts on units whose labels are points, as ToBI's tones and break indices are."""

from dataclasses import replace
from functools import cached_property

from prosody_studio.annotation.tiers import Interval, Tier, point
from prosody_studio.corpus.judged import JudgedTier


class JudgedPoints(JudgedTier):
    """`base` is a point tier, of which other rows may own a part."""

    @cached_property
    def points(self) -> dict[int, list[Interval]]:
        """This row's in the base, by unit."""
        assert self.units.row is not None
        found: dict[int, list[Interval]] = {}
        for entry in self.base.entries:
            is_ours = entry.label.strip() and self.units.row.owns(entry.label.strip())
            if is_ours and (index := self.units.bearer(entry.start)) is not None:
                found.setdefault(index, []).append(entry)
        return found

    def laid_over(self, tier: Tier) -> Tier:
        """A point that is relabelled keeps its time, which someone may have chosen with care."""
        entries, taken = set(tier.entries), set(tier.starts.tolist())
        for index in sorted(self.on_units):
            had, label = self.points.get(index, []), self.labels[index]
            if label == self.units.labels_in(self._source)[index]:
                continue
            entries -= set(had)
            time = had[0].start if had else self.units.point_on(index)
            while not had and time in taken:  # Praat keeps only one point at a time.
                time = round(time - 0.001, 6)
            entries |= {point(time, label)} if label else set()
            taken.add(time)
        return replace(tier, entries=tuple(sorted(entries)), points=True)

    @cached_property
    def _source(self) -> Tier:
        """As intervals. ToBI may write a phrase accent and a boundary tone as two points."""
        spans = self.units.spans.entries
        entries = (
            spans[index]._replace(label="".join(entry.label.strip() for entry in own))
            for index, own in sorted(self.points.items())
        )
        return replace(self.base, entries=tuple(entries), points=False)
