"""Finding the entries of one recording that a query asks for."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from prosody_studio.explore.index import Index, Labels
from prosody_studio.explore.query import Condition, LabelTest

ABOUT = ("speaker", "folder", "recording")
"""What a condition can name besides tiers and measures."""
_SLACK = 0.011
"""Seconds by which the boundaries of two tiers may differ, and still be the same."""


class Match(NamedTuple):
    tier: Labels
    place: int
    speaker: str
    """As the tiers name them."""
    sources: frozenset[bool]
    """For the tiers that it rests on, whether they are the machine's."""


def matches(index: Index, tests: Sequence[tuple[Condition, LabelTest]]) -> Iterator[Match]:
    (first, fits), others = tests[0], tests[1:]
    for tier in index.named(first.name):
        sources = frozenset([tier.is_machine]).union(
            other.is_machine
            for condition, _ in others
            for other in index.named(condition.name, tier.speaker)
        )
        for place, text in enumerate(tier.texts):
            if fits[text] != first.is_negated:
                start, end = tier.starts[place], tier.ends[place]
                speaker = tier.speaker or index.speaker_at((start + end) / 2)
                if all(
                    _holds(index, condition, test, speaker, start, end)
                    for condition, test in others
                ):
                    yield Match(tier, place, speaker, sources)


def _holds(
    index: Index, condition: Condition, fits: LabelTest, speaker: str, start: float, end: float
) -> bool:
    """Where a recording lacks the tier, nothing is known, so not even a negation holds."""
    if condition.name in ABOUT:
        about = (speaker or index.default_speaker, index.folder, index.recording.name)
        return fits[about[ABOUT.index(condition.name)]] != condition.is_negated
    tiers = index.named(condition.name, speaker)
    found = (
        fits[tier.texts[i]] for tier in tiers for i in related(tier, condition.relation, start, end)
    )
    return bool(tiers) and any(found) != condition.is_negated


def related(tier: Labels, relation: str, start: float, end: float) -> Sequence[int]:
    """The entries to which a stretch stands in this relation."""
    starts, ends = tier.starts, tier.ends
    if not relation:
        return together(tier, start, end)
    if relation == "before":
        first = bisect_left(starts, end - _SLACK)
        first += first < len(starts) and ends[first] <= end + 1e-6
        return range(first, min(first + 1, len(starts)))
    if relation == "after":
        last = bisect_right(ends, start + _SLACK)
        last -= last > 0 and starts[last - 1] >= start - 1e-6
        return range(max(last - 1, 0), last)
    near, middle = (
        range(bisect_left(ends, start - _SLACK), bisect_right(starts, end + _SLACK)),
        (start + end) / 2,
    )
    if relation == "containing":
        return [
            i
            for i in near
            if _lies_in(starts[i], ends[i], start, end)
            and ends[i] - starts[i] <= end - start + 2 * _SLACK
        ]
    around = [i for i in near if starts[i] < middle <= ends[i]] or [
        i for i in near if starts[i] == middle
    ]
    if relation == "inside":
        return [
            i
            for i in around
            if end - start <= ends[i] - starts[i] + 2 * _SLACK
            or _mostly(starts[i], ends[i], start, end)
        ]
    edges, own = (starts, start) if relation == "starting" else (ends, end)
    return [i for i in around if abs(edges[i] - own) <= _SLACK]


def together(tier: Labels, start: float, end: float) -> range:
    """The entries that lie in the stretch, or hold its middle."""
    starts, ends, middle = tier.starts, tier.ends, (start + end) / 2
    first, last = bisect_left(ends, start - _SLACK), bisect_right(starts, end + _SLACK) - 1
    while first <= last and not (
        starts[first] < middle <= ends[first] or _lies_in(starts[first], ends[first], start, end)
    ):
        first += 1
    while last > first and not (
        starts[last] < middle <= ends[last] or _lies_in(starts[last], ends[last], start, end)
    ):
        last -= 1
    if first <= last:
        return range(first, last + 1)
    return range(bisect_left(starts, middle), bisect_right(starts, middle))


def _lies_in(first: float, last: float, start: float, end: float) -> bool:
    """By its middle. A point on a boundary goes with what it ends, as ToBI's edge tones do."""
    if first == last and start < end:
        return start + 1e-3 < first <= end + 1e-3
    return start <= (first + last) / 2 <= end


def _mostly(first: float, last: float, start: float, end: float) -> bool:
    """A syllable that takes a consonant from the word before is still inside its own word."""
    return min(last, end) - max(first, start) > 0.5 * (end - start)
