"""Functions and their scopes, and the point tiers that the paper writes them on (figure 2).

`:FF a :DG b :DD c :FF` is DG(a, b) and DD(b, c). A tag with no syllable after it, up to the next
point, closes a scope of one unit.
"""

from collections.abc import Sequence
from typing import NamedTuple

from prosody_studio.annotation.speech import Speech
from prosody_studio.annotation.tiers import Interval, Tier, point

EDGE = ":FF"
_APART = 0.0005
"""Two points at one syllable boundary must differ in time, or Praat drops the second."""


class Scope(NamedTuple):
    """A function over syllables `start` to `anchor`, and `anchor` to `end`. Either may be none."""

    function: str
    start: int
    anchor: int
    end: int

    @property
    def sizes(self) -> tuple[int, int]:
        return self.anchor - self.start, self.end - self.anchor


Levels = dict[str, list[Scope]]
"""The scopes of each tier, in order."""


def is_function_tier(tier: Tier) -> bool:
    labels = [entry.label.strip() for entry in tier.entries if entry.label.strip()]
    return (
        tier.points
        and EDGE in labels
        and 2 * sum(label[0] == ":" for label in labels) > len(labels)
    )


def read_scopes(tier: Tier, speech: Speech) -> list[Scope]:
    places = speech.middles.searchsorted(tier.starts).tolist()
    scopes = []
    for index, entry in enumerate(tier.entries):
        function = entry.label.strip().removeprefix(":")
        start, end = places[max(index - 1, 0)], places[min(index + 1, len(places) - 1)]
        if function not in ("", EDGE[1:]) and end > start:
            scopes.append(Scope(function, start, places[index], end))
    return scopes


def scope_tier(
    name: str, scopes: Sequence[Scope], speech: Speech, start: float, end: float
) -> Tier:
    """The scopes must be of one level, as `in_levels` makes them."""
    marks: list[tuple[int, str]] = []
    for scope in scopes:
        if len(marks) >= 2 and (marks[-2][0], marks[-1][0]) == (scope.start, scope.anchor):
            marks.pop()
        elif not marks or marks[-1][0] != scope.start:
            marks.append((scope.start, EDGE))
        marks += [(scope.anchor, f":{scope.function}"), (scope.end, EDGE)]
    if scopes and scopes[-1].anchor == scopes[-1].end:
        marks.pop()
    points: list[Interval] = []
    for index, (place, label) in enumerate(marks):
        opens = index + 1 < len(marks) and marks[index + 1][1] != EDGE and label == EDGE
        time = float(speech.starts[place] if opens or not place else speech.ends[place - 1])
        points.append(point(max(time, points[-1].start + _APART) if points else time, label))
    return Tier(name, start, end, tuple(points), points=True)


def in_levels(family: str, scopes: Sequence[Scope]) -> Levels:
    """Lay scopes, the widest first, on the first tier where each overlaps none but by a whole unit."""
    levels: list[list[Scope]] = []
    taken: list[dict[int, list[Scope]]] = []
    for scope in scopes:
        rows = range(scope.start, scope.end)
        for level, owners in zip(levels, taken, strict=True):  # noqa: B007
            if all(_chained(scope, other) for row in rows for other in owners.get(row, ())):
                break
        else:
            levels.append(level := [])
            taken.append(owners := {})
        level.append(scope)
        for row in rows:
            owners.setdefault(row, []).append(scope)
    return {
        family + (str(i) if i > 1 or family == "syntax" else ""): sorted(level, key=lambda s: s[1:])
        for i, level in enumerate(levels, 1)
    }


def _chained(one: Scope, other: Scope) -> bool:
    first, second = sorted((one, other), key=lambda scope: scope[1:])
    return (first.anchor, first.end) == (second.start, second.anchor) and first.start < first.anchor
