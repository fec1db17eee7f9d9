"""The words and phones of an aligner's tiers, without what is not speech and without its habits."""

import re
import statistics
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from prosody_studio.annotation.speech import Manner, Sound, Word
from prosody_studio.annotation.tiers import Interval, Tier
from prosody_studio.language.conventions import USUAL, is_pause
from prosody_studio.language.phone_set_choice import Pronounced, choose_phone_set
from prosody_studio.language.phone_sets import UNKNOWN_SET, PhoneSet, bare
from prosody_studio.language.punctuation import split_mark
from prosody_studio.language.spelling import pieces

_NO_PAUSE = 0.06
"""A blank shorter than this is no pause."""
_LONGEST_HABIT = 0.12
"""Of the blank that a CTC aligner leaves after nearly every unit."""


class Phones(NamedTuple):
    spans: tuple[Interval, ...] = ()
    sounds: tuple[Sound, ...] = ()
    written_ends: Mapping[float, float] = {}
    """For the ends that were moved over a blank, where they were."""
    phone_set: PhoneSet = PhoneSet(UNKNOWN_SET)


def spoken(tier: Tier | None) -> list[Interval]:
    """The intervals that are speech, with their labels trimmed."""
    entries = tier.entries if tier else ()
    return [
        e._replace(label=e.label.strip())
        for e in entries
        if e.end > e.start and not is_pause(e.label)
    ]


def pronounced(words: Tier | None, phones: Tier) -> Pronounced:
    """The labels of the phones, pauses included, by word."""
    labelled = [e for e in phones.entries[:6000] if e.label.strip() and e.end > e.start]
    said = [word for word in spoken(words) if labelled and word.start < labelled[-1].end]
    middles = [entry.middle for entry in labelled]
    found, outside = [], set(range(len(labelled)))
    for word in said:
        own = range(bisect_left(middles, word.start), bisect_left(middles, word.end))
        found.append((word.label, [labelled[i].label.strip() for i in own]))
        outside -= set(own)
    return [*found, ("", [labelled[i].label.strip() for i in sorted(outside)])]


def read_words(
    tier: Tier | None, phones: Tier | None = None, phone_set: PhoneSet | None = None
) -> list[Word]:
    """Punctuation may end a word's label, or have an interval of its own.

    Where there are phones they decide: `[uh]` with a vowel is a word, and `NOISE` over noise is none.
    """
    conventions = phone_set.conventions if phone_set else USUAL
    words: list[Word] = []
    pauses = []
    for entry in tier.entries if tier else ():
        start, end, label = entry
        text, mark = split_mark(label)
        is_speech = not conventions.is_pause(label)
        if phones and phone_set and pieces(text):
            under = [p.label for p in phones.between(start, end) if p.label.strip()]
            real = [x for x in under if not phone_set.is_pause(x)]
            if is_speech:
                is_speech = bool(real) or all(map(is_pause, under))
            elif label.strip()[0] in "<[{" and label.strip() not in conventions.listed("pauses"):
                is_speech = any(phone_set.knows(x) and phone_set.read(x).syllabic for x in real)
        if not is_speech or end < start:
            pauses += [entry] * bool(label.strip(" |"))
        elif pieces(text):
            words += [Word(start, end, text, mark)] if end > start else []
        elif words and mark:
            words[-1] = words[-1]._replace(punctuation=mark)
    ends = bridged([word.span for word in words], pauses, tier.end if tier else 0)
    return [
        word if end == word.end else word._replace(end=end, written_end=word.end)
        for word, end in zip(words, ends, strict=True)
    ]


def bridged(spans: Sequence[Interval], pauses: Sequence[Interval], end: float) -> list[float]:
    """Where each span ends once the blanks that are no pauses are given to the span before them."""
    gaps = [after.start - before.end for before, after in pairwise(spans)]
    short = [gap for gap in gaps if 1e-4 < gap <= _LONGEST_HABIT]
    marked = Tier("", 0, 0, tuple(pauses))
    habit = statistics.median(short) if len(short) >= max(0.5 * len(gaps), 2) else 0
    ends = []
    for span, following in zip(spans, [*(s.start for s in spans[1:]), end], strict=False):
        if following <= span.end or marked.between(span.end, following):
            ends.append(span.end)
        elif following - span.end < _NO_PAUSE + habit - 1e-6 and span is not spans[-1]:
            ends.append(following)
        else:
            ends.append(min(round(span.end + habit, 9), following) if habit else span.end)
    return ends


def read_phones(
    tier: Tier | None, words: Sequence[Word] = (), phone_set: PhoneSet | None = None
) -> Phones:
    """An aligner's stand-in for an unknown word is kept as one `estimated` sound."""
    if tier is None:
        return Phones()
    phone_set = phone_set or choose_phone_set(entry.label for entry in spoken(tier))
    in_words = Tier("", 0, 0, tuple(Interval(*word[:3]) for word in words))
    spans: list[Interval] = []
    pauses = []
    for entry in (e._replace(label=bare(e.label)) for e in tier.entries if e.end > e.start):
        is_stand_in = phone_set.conventions.is_unknown_phone(entry.label)
        is_noise = is_stand_in and words and in_words.at(entry.middle) is None
        if is_noise or phone_set.is_pause(entry.label):
            pauses += [entry] * (entry.label not in ("", "|", "epi"))
        elif (
            spans
            and entry.start - spans[-1].end < 1e-3
            and (one := _as_one(spans[-1], entry, phone_set))
        ):
            spans[-1] = Interval(spans[-1].start, entry.end, one)
        else:
            spans.append(entry)
    ends, marked = bridged(spans, pauses, tier.end), Tier("", 0, 0, tuple(pauses))
    for index, span in enumerate(spans):
        following = spans[index + 1].start if index + 1 < len(spans) else tier.end
        # Inside a word a blank is no pause, however long: some aligners mark only a phone's onset.
        if span.end < following and (word := in_words.at(span.middle)):
            until = max(min(following, word.end), span.end)
            is_blank = until - span.end < 0.3 and not marked.between(span.end, until)
            ends[index] = until if is_blank else min(ends[index], until)
    sounds = (
        Sound("", Manner.VOWEL, True, estimated=True)
        if phone_set.conventions.is_unknown_phone(span.label)
        else phone_set.read(span.label)
        for span in spans
    )
    return Phones(
        tuple(span._replace(end=end) for span, end in zip(spans, ends, strict=True)),
        tuple(sounds),
        {end: span.end for span, end in zip(spans, ends, strict=True) if end != span.end},
        phone_set,
    )


def _as_one(first: Interval, second: Interval, phone_set: PhoneSet) -> str:
    """The label of a closure together with its release; nothing if they are two phones."""
    if first.label.lower() in phone_set.table.get("closures", "").split():
        closure, release = (phone_set.read(each.label).symbol for each in (first, second))
        return second.label * (release[:1] == closure and first.label != second.label)
    releases = phone_set.table.get("releases")
    return first.label * bool(releases and re.fullmatch(releases, second.label))
