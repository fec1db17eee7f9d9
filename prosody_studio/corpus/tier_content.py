"""What a tier holds, to judge by its labels and its pace."""

import re
import statistics
from collections.abc import Mapping

from prosody_studio.annotation.tiers import Interval, Tier
from prosody_studio.corpus.edits import TierKey
from prosody_studio.language.phone_sets import bare
from prosody_studio.language.spelling import pieces


def plausible(role: str, entries: list[Interval], named: bool = False) -> bool:
    if not entries:
        return False
    duration = statistics.median(entry.duration for entry in entries)
    length = statistics.median(len(bare(entry.label)) for entry in entries)
    several_words = statistics.mean(_count(entry.label) > 2 for entry in entries) > 0.5
    if role == "phones":
        return length <= 5 and duration < 1
    if role == "syllables":
        return length <= 20 and duration < 2
    if role == "words":
        is_code = length == 1 and len(entries) > 5 and len({e.label for e in entries}) <= 2
        return not several_words and not is_code
    is_long = statistics.mean(_count(entry.label) for entry in entries) >= 1.5
    return role == "speaker" or several_words or (named and is_long)


def _count(label: str) -> float:
    """Of words. In a script without spaces, a word is about two characters."""
    return max(len(label.split()), len(re.findall("[\u0e00-\u0eff\u3041-\u9fff]", label)) / 2.5)


def by_content(
    free: Mapping[TierKey, list[Interval]],
    known: Mapping[str, TierKey],
    spoken: Mapping[TierKey, list[Interval]],
) -> dict[str, TierKey]:
    """Unknown names: short labels at a phone's pace, spelled words, and what lies between."""
    durations = {
        key: statistics.mean(e.duration for e in spoken[key]) for key in spoken if spoken[key]
    }
    found: dict[str, TierKey] = {}
    varied = [
        k for k, e in free.items() if len(e) >= 3 and len({x.label for x in e}) > min(len(e) / 3, 8)
    ]
    for key in sorted(varied, key=durations.__getitem__):
        labels = [entry.label.strip() for entry in free[key]]
        length = statistics.mean(len(bare(label)) for label in labels)
        spelled = statistics.mean(bool(re.fullmatch(r"(?:[^\W\d]|['’.,?!-])+", x)) for x in labels)
        have = {**known, **found}
        joined = statistics.mean(bool(re.search("[bcdfgjklmnpqrstvz][aeiou]", x)) for x in labels)
        if "phones" not in have and durations[key] < 0.14 and length < 2.7 and joined < 0.3:
            found["phones"] = key
        elif (
            "words" not in known
            and 0.14 < durations[key] < 0.9
            and length > 2
            and spelled > 0.9
            and plausible("words", free[key])
            # Words are longer than syllables, so a later candidate wins, unless it only glosses them.
            and not ("words" in found and _share_starts(spoken[found["words"]], free[key]) > 0.9)
        ):
            found["words"] = key
    have = {**known, **found}
    words = spoken[have["words"]] if "words" in have else None
    for key, entries in () if "transcript" in have else free.items():
        if key not in have.values() and plausible("transcript", entries) and _says(entries, words):
            found["transcript"] = key
            break
    if "syllables" not in have and have.keys() >= {"phones", "words"}:
        phone, word = (durations.get(have[role], 0) for role in ("phones", "words"))
        for key in varied:
            is_between = 1.3 * phone < durations[key] < word
            if (
                key not in have.values()
                and is_between
                and _spells(free[key], spoken[have["phones"]])
            ):
                return found | {"syllables": key}
    return found


def is_copy(one: list[Interval], other: list[Interval]) -> bool:
    """Whether two tiers are of the same speech, as a corrected copy or a gloss is."""
    fewer, more = sorted((one, other), key=len)
    if not fewer or _share_starts(fewer, more) >= 0.6:
        return True
    tier = Tier("", 0, 0, tuple(more))
    near = ((e, tier.between(e.start - 0.2, e.end + 0.2)) for e in fewer)
    same = sum(any(x.label.casefold() == e.label.casefold() for x in own) for e, own in near)
    return same > 0.7 * len(fewer) and overlap(fewer, more) > 0.5


def lies_over(words: list[Interval], phones: list[Interval]) -> float:
    """0 unless the two are in the same stretches; more if the words start where phones do."""
    starts = {round(phone.start, 3) for phone in phones}
    heard = [word for word in words if phones and word.start <= phones[-1].start]
    if len(heard) < 2 or overlap(heard, phones) < 0.75:
        return 0
    return 1 + sum(round(word.start, 3) in starts for word in heard) / len(heard)


def overlap(one: list[Interval], other: list[Interval]) -> float:
    """The share of the shorter tier's entries that lie in one of the other's."""
    fewer, more = sorted((one, other), key=lambda own: sum(entry.duration for entry in own))
    tier = Tier("", 0, 0, tuple(more))
    return sum(tier.at(entry.middle) is not None for entry in fewer) / max(len(fewer), 1)


def _share_starts(one: list[Interval], other: list[Interval]) -> float:
    spans = {entry[:2] for entry in other}
    return sum(entry[:2] in spans for entry in one) / len(one)


def _says(utterances: list[Interval], words: list[Interval] | None) -> bool:
    """A translation or a phonetic transcription is not the transcript."""
    if not words:
        return True
    said, written = ({p for e in own for p in pieces(e.label)} for own in (words, utterances))
    return len(said & written) >= 0.3 * min(len(said), len(written))


def _spells(groups: list[Interval], phones: list[Interval]) -> bool:
    """Whether the labels of the groups are the phones, written together."""
    ours, theirs = (
        re.sub(r"[\W\d]", "", "".join(e.label for e in x))[:30] for x in (groups, phones)
    )
    return ours == theirs
