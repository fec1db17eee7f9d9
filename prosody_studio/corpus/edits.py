"""An edit is a value that can be applied, inverted and stored, with no window in sight."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from prosody_studio.annotation.tiers import Interval

PRIVATE = -1


class TierKey(NamedTuple):
    """A tier's name, and which one of that name. `PRIVATE` tiers live in the store alone."""

    name: str
    occurrence: int = 0


class Change(NamedTuple):
    """Entries taken out of one tier and entries put in. They are found by value, not position."""

    tier: TierKey
    removed: tuple[Interval, ...] = ()
    added: tuple[Interval, ...] = ()
    points: bool = False

    def inverse(self) -> Change:
        return self._replace(removed=self.added, added=self.removed)

    @classmethod
    def from_json(cls, data: Any) -> Change:
        tier, removed, added, points = data
        old, new = (tuple(Interval(*entry) for entry in part) for part in (removed, added))
        return cls(TierKey(*tier), old, new, points)


class Setting(NamedTuple):
    """A change to a JSON value kept with the recording: its note, its F0 range. None is unset."""

    name: str
    old: Any
    new: Any


@dataclass(frozen=True)
class Edit:
    """One undo step on one recording."""

    title: str
    changes: tuple[Change, ...] = ()
    settings: tuple[Setting, ...] = ()

    def __bool__(self) -> bool:
        return any(Counter(c.removed) != Counter(c.added) for c in self.changes) or any(
            setting.old != setting.new for setting in self.settings
        )

    def inverse(self) -> Edit:
        return Edit(
            self.title,
            tuple(change.inverse() for change in reversed(self.changes)),
            tuple(Setting(name, new, old) for name, old, new in reversed(self.settings)),
        )

    def to_json(self) -> dict[str, Any]:
        return {"title": self.title, "changes": self.changes, "settings": self.settings}

    @classmethod
    def from_json(cls, data: Any) -> Edit:
        changes = tuple(Change.from_json(change) for change in data["changes"])
        return cls(data["title"], changes, tuple(Setting(*item) for item in data["settings"]))


def combined(title: str, edits: Iterable[Edit]) -> Edit:
    edits = list(edits)
    changes = tuple(change for edit in edits for change in edit.changes)
    return Edit(title, changes, tuple(setting for edit in edits for setting in edit.settings))


@dataclass(frozen=True)
class Corrections:
    """What a run of edits comes to: for each tier, the net change from the source."""

    changes: dict[TierKey, Change] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.changes or self.settings)

    def after(self, edit: Edit) -> Corrections:
        balances: dict[TierKey, Counter[Interval]] = {}
        points: dict[TierKey, bool] = {}
        touched = {change.tier for change in edit.changes}
        earlier = [change for key, change in self.changes.items() if key in touched]
        for change in (*earlier, *edit.changes):
            balance = balances.setdefault(change.tier, Counter())
            balance.update(change.added)
            balance.subtract(change.removed)
            points[change.tier] = change.points
        changes = {key: change for key, change in self.changes.items() if key not in touched}
        for key, balance in balances.items():
            removed, added = sorted((-balance).elements()), sorted(balance.elements())
            if removed or added:
                changes[key] = Change(key, tuple(removed), tuple(added), points[key])
        settings = self.settings | {setting.name: setting.new for setting in edit.settings}
        return Corrections(changes, {k: v for k, v in settings.items() if v is not None})
