"""Labelling schemes as values: which labels go on which units, and into which tier."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Literal, NamedTuple

from prosody_studio.annotation.event_labels import LABELS, NAMES

Unit = Literal["syllables", "words", "utterances"]
Place = Literal["whole", "middle", "end"]


class Label(NamedTuple):
    text: str
    key: str = ""
    meaning: str = ""
    draft: str = ""
    """The events for which it is proposed before any training: `FM`, `Fm`, `P` or `none`, and `rising`."""


@dataclass(frozen=True)
class LabelRow:
    """One choice that is made on each unit. ToBI's tier of tones has two: accents and edges."""

    name: str
    tier: str
    unit: Unit
    labels: tuple[Label, ...]
    place: Place = "whole"
    """An interval over the whole unit, or a point at its middle or its end."""
    phrasing: bool = False
    """Whether its labels are breaks, from the weakest to the strongest."""
    siblings: tuple[str, ...] = ()
    """The labels of the tier's other rows, and any others that may stand in it."""

    @cached_property
    def texts(self) -> tuple[str, ...]:
        """The first is none."""
        return ("", *(label.text for label in self.labels))

    @property
    def points(self) -> bool:
        return self.place != "whole"

    def nearest(self, text: str) -> str:
        """The label that a mistyped one probably is; empty if none is close."""
        known = {_plain(each): each for each in (*self.siblings, *self.texts[1:])}
        if alike := [
            each for plain, each in known.items() if sorted(plain) == sorted(_plain(text))
        ]:
            return known.get(_plain(text), alike[0])
        return known.get(next(iter(get_close_matches(_plain(text), known, 1, 0.5)), ""), "")

    def owns(self, text: str) -> bool:
        """Whether a label in the tier is this row's business, be it right or mistyped."""
        if text in self.texts or not self.siblings:
            return True
        near = text if text in self.siblings else self.nearest(text)
        if self.place == "end" and any(
            near in own for own in self.texts if len(own) > len(near) > 1
        ):
            return True  # Half of a label, as H% is of L-H%.
        return near in self.texts[1:] or (
            not near and (self.place != "end" or self.name == self.tier)
        )

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {
            "labels": list(map(list, self.labels)),
            "siblings": list(self.siblings),
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> LabelRow:
        labels = tuple(Label(*map(str, label)) for label in data["labels"])
        return cls(**{**data, "labels": labels, "siblings": tuple(data["siblings"])})


class Scheme(NamedTuple):
    name: str
    rows: tuple[LabelRow, ...]


def keyed(texts: Sequence[str], used: Collection[str] = ()) -> tuple[Label, ...]:
    """Each with a key: one of its own characters if that is free. A and O are taken."""
    labels, taken = [], {*"ao", *used}
    for text in texts:
        free = (
            c
            for c in f"{text.lower()}123456789bcdefghijklmnpqrstuvwxyz"
            if c.isascii() and c.isalnum()
        )
        taken.add(key := next((c for c in free if c not in taken), ""))
        labels.append(Label(text, key))
    return tuple(labels)


def _plain(text: str) -> str:
    return "".join(text.split()).casefold()


EVENT_ROW = LabelRow(
    "events",
    "events",
    "syllables",
    tuple(
        Label(text, key, meaning)
        for text, key, meaning in zip(LABELS[1:], "pnm", NAMES[1:], strict=True)
    ),
)
PROMINENCE_ROW = LabelRow("prominence", "prominence", "syllables", (Label("P", "p", "prominent"),))
