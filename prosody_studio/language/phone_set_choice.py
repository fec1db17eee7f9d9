"""Which phone set a tier is in: one that knows its labels, and gives its words their syllables."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from prosody_studio.language.conventions import USUAL, Conventions, is_pause
from prosody_studio.language.phone_sets import LETTERS, UNKNOWN_SET, PhoneSet, bare
from prosody_studio.language.profiles import UNDETERMINED
from prosody_studio.language.spelling import most_syllables, pieces, spelled_syllables

_LEAST_KNOWN = 0.9
Pronounced = Sequence[tuple[str, Sequence[str]]]
"""Words, each with the labels of its phones. Without a tier of words, one nameless word."""


def fitting_sets(words: Pronounced, conventions: Conventions = USUAL) -> list[PhoneSet]:
    """The best first; none if no set will do."""
    counts = Counter(label for _, labels in words for label in labels)
    counts = Counter({k: n for k, n in counts.items() if not conventions.is_unknown_phone(bare(k))})
    text = "".join(word for word, _ in words)
    if _spell_the_words(words, counts):
        return [PhoneSet(LETTERS, conventions)]
    ranked = []
    for name in conventions.table("phone_sets"):
        phone_set = PhoneSet(name, conventions)
        known = share_known(phone_set, counts)
        if known >= _LEAST_KNOWN and _is_told(phone_set, counts, text):
            ranked.append((known, phone_set))
    # A set that knows all the labels may still mean other things by them.
    unknown = PhoneSet(UNKNOWN_SET, conventions)
    return [
        phone_set
        for _, phone_set in sorted(ranked, key=lambda pair: -round(pair[0] / 0.03))
        if misfit(phone_set, words) <= misfit(unknown, words) + 0.25
        and not _has_odd_vowels(phone_set, words)
    ]


def choose_phone_set(labels: Iterable[str]) -> PhoneSet:
    """From labels alone."""
    return next(iter(fitting_sets([("", list(labels))])), PhoneSet(UNKNOWN_SET))


def share_known(phone_set: PhoneSet, counts: Mapping[str, int]) -> float:
    own = {label: count for label, count in counts.items() if not phone_set.is_pause(label)}
    return sum(n for label, n in own.items() if phone_set.knows(label)) / max(sum(own.values()), 1)


def misfit(phone_set: PhoneSet, words: Pronounced) -> float:
    """The share of the words that get no vowel, or more than their spelling allows."""
    wrong = total = 0
    for word, labels in words[:300]:
        if labels and spelled_syllables(word, UNDETERMINED):
            own = [label for label in labels if not phone_set.is_pause(label)]
            vowels = sum(phone_set.read(label).syllabic for label in own)
            is_unknown = any(phone_set.conventions.is_unknown_phone(bare(x)) for x in own)
            wrong += not is_unknown and not 0 < vowels <= most_syllables(word)
            total += 1
    return wrong / (total + 2)


def _has_odd_vowels(phone_set: PhoneSet, words: Pronounced) -> bool:
    """Whether its vowels keep standing where the word has that consonant, as SAMPA's M in "maison"."""
    firsts = [(word[0].upper(), own[0]) for word, own in words[:300] if word and own]
    odd = sum(
        a == b and a not in "AEIOUY" and phone_set.read(b).syllabic
        for a, b in firsts
        if a.isalpha()
    )
    return odd > 0.03 * len(firsts)


def _is_told(phone_set: PhoneSet, counts: Mapping[str, int], text: str) -> bool:
    telling, script = phone_set.table.get("telling"), phone_set.table.get("script")
    if not telling or (script and re.search(script, text)):
        return True
    labels = map(bare, counts)
    if phone_set.table.get("digits") == "stress":
        return any(re.fullmatch(telling, label.rstrip("012")) for label in labels)
    return any(re.fullmatch(telling, label) for label in labels)


def _spell_the_words(words: Pronounced, counts: Mapping[str, int]) -> bool:
    labels = [label for label in counts if not is_pause(label)]
    if not labels or any(
        len(label) > 1 or not (label.isalpha() or label in "'’-.,?!") for label in labels
    ):
        return False
    pairs = [("".join(pieces(word)), "".join(pieces("".join(own)))) for word, own in words if word]
    are_capitals = "".join(labels).isupper()
    if not pairs:
        return "|" in counts or (are_capitals and len(labels) > 5)
    # Phones spell the words of many a language too, so something else must give letters away.
    is_odd = any(re.search(r"[cqx]|(.)\1|[aeiou]{2}|[stw]h", spelled) for spelled, _ in pairs)
    is_spelled = sum(a == b for a, b in pairs) >= 0.9 * len(pairs)
    return is_spelled and (are_capitals or is_odd or "|" in counts)
