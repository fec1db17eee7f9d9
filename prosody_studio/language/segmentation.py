"""From aligned tiers to `Speech`."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise

from prosody_studio.annotation.speech import Speech, Syllable, Word
from prosody_studio.annotation.tiers import Interval, Tier
from prosody_studio.language.alphabets import Sound, detect_alphabet, read_phone
from prosody_studio.language.lexicon import pieces
from prosody_studio.language.pauses import SPELLED_PAUSES, is_pause
from prosody_studio.language.punctuation import split_mark
from prosody_studio.language.syllabification import syllabify

_GAP = 0.02
"""Intervals further apart than this have a pause between them."""


def spoken(tier: Tier | None) -> list[Interval]:
    """The intervals that are speech, with their labels trimmed."""
    entries = tier.entries if tier else ()
    return [
        e._replace(label=e.label.strip())
        for e in entries
        if e.end > e.start and not is_pause(e.label)
    ]


def read_words(tier: Tier | None) -> list[Word]:
    """Punctuation may end a word's label, or have an interval of its own."""
    words: list[Word] = []
    for start, end, label in tier.entries if tier else ():
        text, mark = split_mark(label)
        if is_pause(label) or end < start:
            continue
        if pieces(text):
            words += [Word(start, end, text, mark)] if end > start else []
        elif words and mark:
            words[-1] = words[-1]._replace(punctuation=mark)
    return words


def segment(
    words: Sequence[Word], syllables: Tier | None, phones: Sequence[Interval], language: str
) -> Speech:
    """Use the syllable tier; else syllabify the phones; else count syllables in the spelling."""
    alphabet = detect_alphabet(phone.label for phone in phones)
    sounds = [read_phone(phone.label, alphabet) for phone in phones]
    word_starts = [word.start for word in words]

    def word_at(time: float) -> int:
        """The word that holds the time, or else the nearest."""
        after = bisect_right(word_starts, time)
        if 0 < after < len(words) and words[after].start - time < time - words[after - 1].end:
            return after
        return max(after - 1, 0)

    if syllables is not None:
        spans = _from_tier(syllables, phones)
    elif phones:
        owners = [word_at(phone.middle) for phone in phones]
        spans = _from_phones(phones, sounds, owners, language, " " * (alphabet == "arpabet"))
    else:
        return Speech((), tuple(_from_spelling(words, language)), tuple(words), language, "words")
    found: list[Syllable] = []
    for span, members in spans:
        nucleus = _nucleus(members, sounds)
        centre = span.middle if nucleus is None else phones[nucleus].middle
        word = word_at(centre) if words else len(found)
        stress, tone = (
            (None, "") if nucleus is None else (sounds[nucleus].stress, sounds[nucleus].tone)
        )
        if re.search("['ˈ]|^\"", span.label) or span.label == "Acc":
            stress = 1
        if language == "zh" and not tone:
            digits = re.findall(r"[0-5]$", span.label) or (
                words and re.findall(r"[0-5]$", words[word].text)
            )
            tone = digits[0] if digits else ""
        found.append(Syllable(*span, word, members, nucleus, stress, tone))
    words = words or [Word(syllable.start, syllable.end, "") for syllable in found]
    return Speech(
        tuple(phones),
        tuple(found),
        tuple(words),
        language,
        "phones" if syllables is None else "syllables",
    )


def _from_tier(tier: Tier, phones: Sequence[Interval]) -> list[tuple[Interval, range]]:
    middles = [phone.middle for phone in phones]
    has_other_marks = any(entry.label.strip() in ("_", "#") for entry in tier.entries)
    spans = []
    for entry in tier.entries:
        members = range(bisect_left(middles, entry.start), bisect_left(middles, entry.end))
        label = entry.label.strip()
        if label in SPELLED_PAUSES:
            is_speech = len(members) > 1 if phones else has_other_marks
        else:
            # Some tiers label their pauses like any syllable, and only the phones tell.
            is_placeholder = label.lower() == "syl" and phones and not members
            is_speech = not is_pause(label) and not is_placeholder
        if is_speech and entry.end > entry.start:
            spans.append((entry._replace(label=label), members))
    return spans


def _from_phones(
    phones: Sequence[Interval], sounds: Sequence[Sound], owners: list[int], language: str, glue: str
) -> list[tuple[Interval, range]]:
    cuts = [i for i in range(1, len(phones)) if phones[i].start - phones[i - 1].end > _GAP]
    spans = []
    for first, last in pairwise([0, *cuts, len(phones)]):
        starts_word = [i == first or owners[i] != owners[i - 1] for i in range(first, last)]
        for local in syllabify(sounds[first:last], starts_word, language):
            members = range(first + local.start, first + local.stop)
            label = glue.join(phones[i].label for i in members)
            spans.append(
                (Interval(phones[members[0]].start, phones[members[-1]].end, label), members)
            )
    return spans


def _nucleus(members: range, sounds: Sequence[Sound]) -> int | None:
    return max(members, key=lambda i: (sounds[i].syllabic, sounds[i].manner), default=None)


def _from_spelling(words: Sequence[Word], language: str) -> list[Syllable]:
    """Each word is shared evenly among the syllables that its spelling suggests."""
    syllables = []
    for index, word in enumerate(words):
        count = spelled_syllables(word.text, language)
        edges = [word.start + (word.end - word.start) * k / count for k in range(count)]
        syllables += [Syllable(*span, "", index) for span in pairwise([*edges, word.end])]
    return syllables


def spelled_syllables(text: str, language: str) -> int:
    count = 0
    for piece in pieces(text):
        if language in ("fr", "en") and len(piece) > 3:
            piece = re.sub(r"(?<=[^aeiouyé])es?$|(?<=[^aeiouytd])ed$|(?<=[qg])ues?$", "", piece)
        count += len(
            re.findall(r"[aeiouyà-æè-ïò-öø-üąęаеёиоуыэюя]+|[\u3040-\u9fff\uac00-\ud7af]", piece)
        )
    return max(count, 1)
