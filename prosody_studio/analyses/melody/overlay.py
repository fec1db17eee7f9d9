"""The melody as it stands: the annotator's targets and tones, and the machine's where they are not."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from prosody_studio.annotation.tiers import Interval, Tier, point
from prosody_studio.annotation.tracks import Bools, Floats, Ints, Track
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.edits import Change, Edit
from prosody_studio.pitch import intsint
from prosody_studio.pitch.intsint import Register
from prosody_studio.reading.turns import speakers_at

F0_LIMITS_HZ = (20.0, 2000.0)
_SAME_TARGET = 0.02
"""A tone belongs to a target this near, and targets come no nearer to each other."""


@dataclass(frozen=True)
class Stylised:
    """The machine's targets, and the register fitted to each speaker's."""

    targets: Track
    turns: Tier
    registers: dict[str, Register]
    suspects: Sequence[Interval] = ()
    tones: Tier | None = None
    """Where the targets are another annotator's, their tones."""

    def register(self, speaker: str) -> Register:
        return self.registers.get(speaker) or next(iter(self.registers.values()))

    @cached_property
    def _last_coding(self) -> dict[object, list[str]]:
        return {}

    def encode(self, targets: Track, fixed: Sequence[str | None] = ()) -> list[str]:
        """The last answer is kept, since most edits leave the melody as it was."""
        key = (
            targets.times.tobytes(),
            targets.values.tobytes(),
            tuple(fixed) if any(fixed) else (),
        )
        if key not in self._last_coding:
            self._last_coding.clear()
            self._last_coding[key] = self._encode(targets, fixed)
        return self._last_coding[key]

    def _encode(self, targets: Track, fixed: Sequence[str | None]) -> list[str]:
        tones = np.empty(len(targets), dtype=object)
        for own, register in self._by_speaker(targets):
            given = [fixed[i] for i in own.tolist()] if any(fixed) else ()
            tones[own] = intsint.encode(targets.select(own), register, given)
        return list(tones)

    def decode(self, targets: Track, tones: Sequence[str]) -> Track:
        values = np.empty(len(targets))
        for own, register in self._by_speaker(targets):
            values[own] = intsint.decode(
                targets.times[own], [tones[i] for i in own], register
            ).values
        return Track(targets.times, values)

    def _by_speaker(self, targets: Track) -> Iterator[tuple[Ints, Register]]:
        speakers = speakers_at(self.turns, targets)
        for speaker in set(speakers):
            yield np.flatnonzero(speakers == speaker), self.register(speaker)


def hertz_label(f0_hz: float) -> str:
    return f"{f0_hz:.1f}"


class Melody:
    """Targets are addressed by their index in `targets`. `span` limits the work to a stretch."""

    name = "melody"
    automatic_tiers = ()

    def __init__(
        self,
        document: Document,
        stylised: Stylised | None,
        span: tuple[float, float] = (-math.inf, math.inf),
    ) -> None:
        self.document = document
        self.stylised = stylised
        self.momel_key = document.key_for("momel", points=True)
        self.intsint_key = document.key_for("intsint", points=True)
        self.predicted = stylised.targets.between(*span) if stylised else Track()
        entries = document.tier(self.momel_key, points=True).between(*span)
        own = [(entry, value) for entry in entries if (value := _hertz(entry.label))]
        own_times = np.array([entry.start for entry, _ in own])
        covered = document.coverage(self.momel_key).covers(self.predicted.times)
        shadowed = _nearest(own_times, self.predicted.times) >= 0
        proposed = self.predicted.select(~covered & ~shadowed)
        times = np.concatenate([own_times, proposed.times])
        order = times.argsort(kind="stable")
        values = np.concatenate([[value for _, value in own], proposed.values])
        self.targets = Track(times[order], values[order])
        self.annotated: Bools = order < len(own)
        """Which targets a person has placed or accepted."""
        self._entries = [own[i][0] if i < len(own) else None for i in order.tolist()]

    @cached_property
    def _tone_entries(self) -> list[Interval | None]:
        tier = self.document.tier(self.intsint_key, points=True)
        places = _nearest(tier.starts, self.targets.times).tolist()
        return [tier.entries[place] if place >= 0 else None for place in places]

    @cached_property
    def annotated_tones(self) -> list[str | None]:
        labels = [entry.label.strip().upper() if entry else None for entry in self._tone_entries]
        return [label if label in intsint.TONES else None for label in labels]

    @cached_property
    def proposed_tones(self) -> list[str]:
        """The machine's tone for each target, given the annotator's tones before it."""
        coder = self._coder
        tones = coder.encode(self.targets, self.annotated_tones) if coder else []
        if coder and coder.tones:
            theirs = [
                coder.tones.entries[i].label if i >= 0 else ""
                for i in _nearest(coder.tones.starts, self.targets.times).tolist()
            ]
            return [
                label if label in intsint.TONES else tone
                for label, tone in zip(theirs, tones, strict=True)
            ]
        return tones

    @cached_property
    def tones(self) -> list[str]:
        pairs = zip(self.annotated_tones, self.proposed_tones, strict=True)
        return [annotated or proposed for annotated, proposed in pairs]

    @cached_property
    def decoded(self) -> Track:
        """The targets that the tones stand for."""
        return self._coder.decode(self.targets, self.tones) if self._coder else Track()

    @cached_property
    def _coder(self) -> Stylised | None:
        if self.stylised or not len(self.targets):
            return self.stylised
        return Stylised(self.targets, Tier("", 0, 0), {"": intsint.fit_register(self.targets)})

    def at(self, time: float) -> int | None:
        place = int(_nearest(self.targets.times, np.array([time]), 1e-4)[0])
        return place if place >= 0 else None

    def within(self, start: float, end: float) -> range:
        times = self.targets.times
        return range(times.searchsorted(start - 1e-6), times.searchsorted(end + 1e-6, "right"))

    def add(self, time: float, f0_hz: float) -> Edit:
        grid = self.document.source
        crowded = _nearest(self.targets.times, np.array([time]))[0] >= 0
        if crowded or not grid.start <= time <= grid.end:
            return Edit("Add target")
        entry = _target(time, f0_hz)
        span = Interval(entry.start - _SAME_TARGET / 2, entry.start + _SAME_TARGET / 2)
        return self._edit("Add target", [span], added=[entry])

    def room(self, index: int) -> tuple[float, float]:
        """The times between which a target can move."""
        grid, times, gap = self.document.source, self.targets.times, _SAME_TARGET + 1e-3
        earliest = times[index - 1] + gap if index else grid.start
        latest = times[index + 1] - gap if index + 1 < len(times) else grid.end
        return float(min(earliest, times[index])), float(max(latest, times[index]))

    def move(self, index: int, time: float, f0_hz: float) -> Edit:
        earliest, latest = self.room(index)
        entry, tone = _target(min(max(time, earliest), latest), f0_hz), self._tone_entries[index]
        return self._edit(
            "Move target",
            [self._cell(index)],
            removed=[self._entries[index]],
            added=[entry],
            removed_tones=[tone],
            added_tones=[point(entry.start, tone.label)] if tone else [],
        )

    def delete(self, indices: Sequence[int]) -> Edit:
        return self._edit(
            "Delete target",
            [self._cell(i) for i in indices],
            removed=[self._entries[i] for i in indices],
            removed_tones=[self._tone_entries[i] for i in indices],
        )

    def relabel(self, indices: Sequence[int], tone: str) -> Edit:
        """A tone needs its target, so labelling one accepts it."""
        spans = [self._cell(i) for i in indices]
        return self._settle(f"Label {tone}", indices, [tone] * len(indices), spans)

    def accept(self, start: float, end: float) -> Edit:
        """Take the proposed targets and tones of a stretch as they are."""
        indices = self.within(start, end)
        spans = [Interval(start, end)] if end > start else [self._cell(i) for i in indices]
        tones = [self.tones[i] for i in indices]
        return self._settle("Accept targets", indices, tones, spans) if self.stylised else Edit("")

    def _settle(
        self, title: str, indices: Sequence[int], tones: list[str], spans: list[Interval]
    ) -> Edit:
        times, values = self.targets.times.tolist(), self.targets.values.tolist()
        changed = [
            (i, t) for i, t in zip(indices, tones, strict=True) if self.annotated_tones[i] != t
        ]
        fresh = [i for i in indices if not self.annotated[i]]
        return self._edit(
            title,
            spans + [Interval(times[i] - 1e-3, times[i] + 1e-3) for i in fresh],
            added=[point(times[i], hertz_label(values[i])) for i in fresh],
            removed_tones=[self._tone_entries[i] for i, _ in changed],
            added_tones=[point(times[i], tone) for i, tone in changed],
        )

    def _cell(self, index: int) -> Interval:
        """The stretch around a target that a verdict on it speaks for: up to half way to the next."""
        time = float(self.targets.times[index])
        others = np.abs(self.predicted.between(time - 0.2, time + 0.2).times - time)
        reach = float(others[others > 1e-6].min(initial=0.2)) / 2
        return Interval(time - reach, time + reach)

    def _edit(
        self,
        title: str,
        spans: list[Interval],
        removed: Sequence[Interval | None] = (),
        added: Sequence[Interval] = (),
        removed_tones: Sequence[Interval | None] = (),
        added_tones: Sequence[Interval] = (),
    ) -> Edit:
        grid = self.document.source
        spans = [Interval(max(span.start, grid.start), min(span.end, grid.end)) for span in spans]
        spans = [span for span in spans if span.duration > 0]
        old_tones = tuple(dict.fromkeys(filter(None, removed_tones)))
        changes = (
            Change(self.momel_key, tuple(filter(None, removed)), tuple(added), points=True),
            Change(self.intsint_key, old_tones, tuple(added_tones), points=True),
            self.document.confirm(self.momel_key, spans),
        )
        return Edit(title, tuple(change for change in changes if change.removed or change.added))


def _target(time: float, f0_hz: float) -> Interval:
    return point(
        round(float(time), 4), hertz_label(min(max(f0_hz, F0_LIMITS_HZ[0]), F0_LIMITS_HZ[1]))
    )


def _hertz(label: str) -> float | None:
    try:
        value = float(label.replace(",", "."))
    except ValueError:
        return None
    return value if F0_LIMITS_HZ[0] <= value <= F0_LIMITS_HZ[1] else None


def _nearest(among: Floats, times: Floats, reach: float = _SAME_TARGET) -> Ints:
    """For each time, the index of the nearest of `among` if it is within reach, else -1."""
    if not len(among):
        return np.full(len(times), -1)
    nearest = ((among[1:] + among[:-1]) / 2).searchsorted(times)
    return np.where(np.abs(among[nearest] - times) < reach, nearest, -1)
