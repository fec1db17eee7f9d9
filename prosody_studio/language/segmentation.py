"""From words, syllables and phones, whichever there are, to `Speech`."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from prosody_studio.annotation.speech import Manner, Sound, Speech, Syllable, Word
from prosody_studio.annotation.tiers import Interval, Tier
from prosody_studio.language.aligned import Phones, bridged
from prosody_studio.language.conventions import USUAL
from prosody_studio.language.phone_sets import LETTERS
from prosody_studio.language.profiles import UNDETERMINED, profile
from prosody_studio.language.spelling import (
    english_stresses,
    spelled_pieces,
    spelled_syllables,
    vowel_places,
)
from prosody_studio.language.syllabification import as_in_word, as_letters, syllabify

_GAP = 0.02
"""Phones further apart than this have a pause between them."""
_USUAL_SYLLABLE = 0.2

Places = Sequence[float] | None
Finder = Callable[[Interval, Places, bool], Sequence[tuple[Interval, Interval]]]
"""Given a stretch, where its spelling puts vowels, and whether it is one syllable for sure:
each syllable and its nucleus.
"""
_CONSONANTS = Sound("C", Manner.STOP, False, estimated=True)
_NUCLEUS = Sound("V", Manner.VOWEL, True, estimated=True)


class _Cut(NamedTuple):
    """A syllable before it has found its word."""

    span: Interval
    phones: list[tuple[Interval, Sound]]
    written_end: float | None = None
    stress: int | None = None


def segment(
    words: Sequence[Word],
    syllables: Tier | None,
    phones: Phones,
    language: str,
    finder: Finder | None = None,
) -> Speech:
    """Use the syllable tier; else syllabify the phones; else look in the sound, or in the spelling."""
    word_starts = [word.start for word in words]

    def word_at(time: float) -> int:
        """The word that holds the time, or else the nearest."""
        after = bisect_right(word_starts, time)
        if 0 < after < len(words) and words[after].start - time < time - words[after - 1].end:
            return after
        return max(after - 1, 0)

    owners = [word_at(phone.middle) for phone in phones.spans]
    if syllables is not None:
        cuts = _from_tier(syllables, phones, finder)
    elif phones.spans:
        cuts = _from_phones(phones, owners, words, language, finder)
    else:
        cuts = [
            cut
            for w in words
            for cut in _estimated(Interval(*w[:3]), language, finder, w.written_end)
        ]
    found: list[Syllable] = []
    spans: list[Interval] = []
    sounds: list[Sound] = []
    for cut in cuts:
        members = range(len(spans), len(spans) + len(cut.phones))
        spans += [span for span, _ in cut.phones]
        sounds += [sound for _, sound in cut.phones]
        nucleus = max(members, key=lambda i: (sounds[i].syllabic, sounds[i].manner), default=None)
        centre = cut.span.middle if nucleus is None else spans[nucleus].middle
        word = word_at(centre) if words else len(found)
        sound = _NUCLEUS if nucleus is None else sounds[nucleus]
        is_marked = syllables is not None or not sound.estimated
        stress, tone = cut.stress if sound.stress is None else sound.stress, sound.tone
        if is_marked and (
            re.search("(?<![A-Za-z]{2})'|ˈ|^\"", cut.span.label) or cut.span.label == "Acc"
        ):
            stress = 1
        if language == "zh" and not tone:
            labels = [cut.span.label, *([words[word].text] if words else [])]
            tone = next((label[-1] for label in labels if re.search("[a-zü][0-5]$", label)), "")
        found.append(Syllable(*cut.span, word, members, nucleus, stress, tone, cut.written_end))
    words = words or [Word(s.start, s.end, "", written_end=s.written_end) for s in found]
    is_heard = finder is not None and bool(spans)
    return Speech(
        tuple(spans),
        tuple(found),
        tuple(words),
        language,
        "syllables"
        if syllables
        else "phones"
        if phones.spans
        else "sound"
        if is_heard
        else "words",
        tuple(sounds),
    )


def _from_tier(tier: Tier, phones: Phones, finder: Finder | None) -> list[_Cut]:
    middles = [phone.middle for phone in phones.spans]
    conventions = phones.phone_set.conventions
    has_other_marks = any(entry.label.strip() in ("_", "#") for entry in tier.entries)
    spelled = conventions.table("non_speech")["spelled"].split()
    said, pauses = [], []
    for entry in (e._replace(label=e.label.strip()) for e in tier.entries if e.end > e.start):
        members = range(bisect_left(middles, entry.start), bisect_left(middles, entry.end))
        if entry.label in spelled:
            is_speech = len(members) > 1 if middles else has_other_marks
        else:
            # Some tiers label their pauses like any syllable, and only the phones tell.
            is_placeholder = entry.label.lower() == "syl" and middles and not members
            is_speech = not conventions.is_pause(entry.label) and not is_placeholder
        if is_speech:
            said.append((entry, members))
        elif entry.label:
            pauses.append(entry)
    cuts = []
    for (entry, members), end in zip(
        said, bridged([e for e, _ in said], pauses, tier.end), strict=True
    ):
        span, own = entry._replace(end=end), [(phones.spans[i], phones.sounds[i]) for i in members]
        if finder is not None and (not middles or any(sound.estimated for _, sound in own)):
            own = [p for _, nucleus in finder(span, [0.55], True) for p in _around(span, nucleus)]
        cuts.append(_Cut(span, own, None if end == entry.end else entry.end))
    return cuts


def _from_phones(
    phones: Phones, owners: list[int], words: Sequence[Word], language: str, finder: Finder | None
) -> list[_Cut]:
    spans, sounds = phones.spans, list(phones.sounds)
    breaks = {i for i in range(1, len(spans)) if spans[i].start - spans[i - 1].end > _GAP}
    breaks |= {i + side for i, sound in enumerate(sounds) if sound.estimated for side in (0, 1)}
    changes = {i for i in range(1, len(spans)) if owners[i] != owners[i - 1]}
    if not words and phones.phone_set.name == LETTERS:  # The blanks after separators were bridged.
        changes = {i for i in range(1, len(spans)) if spans[i - 1].end in phones.written_ends}
    for first, last in pairwise(sorted({0, len(spans), *changes, *(() if words else breaks)})):
        if phones.phone_set.name == LETTERS:
            letters = [span.label for span in spans[first:last]]
            sounds[first:last] = as_letters(sounds[first:last], letters, language)
        else:
            text = words[owners[first]].text if words else ""
            sounds[first:last] = as_in_word(sounds[first:last], text, language)
    glue, cuts = phones.phone_set.table.get("separator", ""), []
    for first, last in pairwise(sorted({0, len(spans), *breaks})):
        if sounds[first].estimated:
            text = words[owners[first]].text if words else ""
            unknown = spans[first]._replace(label=text or spans[first].label)
            cuts += _estimated(
                unknown, language, finder or _evenly, phones.written_ends.get(unknown.end)
            )
            continue
        last = _before_fragment(first, last, sounds, owners, words, language)
        starts_word = [i == first or i in changes for i in range(first, last)]
        for local in syllabify(sounds[first:last], starts_word, language):
            own = [(spans[i], sounds[i]) for i in range(first + local.start, first + local.stop)]
            span = Interval(own[0][0].start, own[-1][0].end, glue.join(p.label for p, _ in own))
            cuts.append(_Cut(span, own, phones.written_ends.get(span.end)))
    return cuts


def _before_fragment(
    first: int,
    last: int,
    sounds: Sequence[Sound],
    owners: list[int],
    words: Sequence[Word],
    language: str,
) -> int:
    """Where a stretch ends without the onset of a word that was broken off, which is no coda."""
    start = bisect_left(owners, owners[last - 1], first, last)
    if start == first or any(sound.syllabic for sound in sounds[start:last]):
        return last
    is_clitic = profile(language).syllables_cross_words or not spelled_syllables(
        words[owners[start]].text, UNDETERMINED
    )
    return last if is_clitic else start


def _estimated(
    word: Interval, language: str, finder: Finder | None, written_end: float | None
) -> list[_Cut]:
    """With no finder, the word is shared evenly among the syllables of its spelling."""
    is_named = not USUAL.is_unknown_word(word.label) and not USUAL.is_unknown_phone(word.label)
    places = vowel_places(word.label, language) if is_named else None
    stresses = english_stresses(word.label) if language == "en" and is_named else None
    found = (finder or _evenly)(word, places, False)
    labels = spelled_pieces(word.label, language, len(found)) if found else []
    return [
        _Cut(
            span._replace(label=labels[index] if finder else ""),
            _around(span, nucleus) if finder else [],
            written_end if span.end == word.end else None,
            stresses[index] if stresses and len(stresses) == len(found) else None,
        )
        for index, (span, nucleus) in enumerate(found)
    ]


def _evenly(stretch: Interval, places: Places, _sure: bool) -> list[tuple[Interval, Interval]]:
    count = max(round(stretch.duration / _USUAL_SYLLABLE) if places is None else len(places), 1)
    edges = [stretch.start + stretch.duration * k / count for k in range(count)]
    spans = [Interval(*span) for span in pairwise([*edges, stretch.end])]
    return [(s, Interval(s.start + s.duration / 4, s.end - s.duration / 4)) for s in spans]


def _around(syllable: Interval, nucleus: Interval) -> list[tuple[Interval, Sound]]:
    """Stand-ins for the onset, the nucleus and the coda."""
    parts = (
        (Interval(syllable.start, nucleus.start, "C"), _CONSONANTS),
        (nucleus._replace(label="V"), _NUCLEUS),
        (Interval(nucleus.end, syllable.end, "C"), _CONSONANTS),
    )
    return [part for part in parts if part[0].duration > 1e-4]
