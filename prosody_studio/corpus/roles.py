"""Which tier holds the words, the syllables, the phones and the speakers."""

import re
import statistics
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches

from prosody_studio.annotation.tiers import AUTO, Interval, Tier
from prosody_studio.corpus.edits import TierKey
from prosody_studio.errors import ProsodyError
from prosody_studio.language.pauses import is_pause

_NAMES = {
    "words": "words word mots mot tokensalign ort-mau ort orthographe wort worter palabras "
    "parole palavras woorden sanat slovo tokens token text wrd",
    "syllables": "syllables syllable syllabes syllabe syllalign syll sylls syl mas silbe silben "
    "silabas sillabe tavut",
    "phones": "phonalign phones phone mau phonemes phoneme phon phonetic segments segment phn "
    "fonemas fones laute",
    "speaker": "speaker speakers locuteur locuteurs loc spk sprecher hablante",
    "transcript": "transcription transcript ortho orthography utterance utterances sentence "
    "sentences phrase text texte",
}
"""Names for each role, the most trusted first, in lower case and without accents."""
ROLES = tuple(_NAMES)
_SEPARATOR = r"\s*[-_@:/. ]\s*"
_SAMPLE = 400


@dataclass(frozen=True)
class TierSet:
    """The tiers of one speaker, or of the whole recording, by role."""

    speaker: str
    keys: Mapping[str, TierKey]

    @property
    def prefix(self) -> str:
        """What stands before the names of our tiers in this set: `Anna - events-auto`."""
        return f"{self.speaker} - " if self.speaker else ""


def find_roles(tiers: Mapping[TierKey, Tier], overrides: Mapping[str, str]) -> list[TierSet]:
    """By name where the content agrees, else by content alone. An empty override is "none"."""
    intervals = {key: tier for key, tier in tiers.items() if not tier.points}
    spoken = {key: _spoken(tier) for key, tier in intervals.items()}
    found: dict[str, dict[str, TierKey]] = {}
    for role, names in _NAMES.items():
        forced = overrides.get(role)
        wanted = names.split() if forced is None else [forced] * bool(forced)
        matches = [(m, key) for key in intervals if (m := _match(key, wanted)) is not None]
        if forced and not matches:
            raise _missing(role, forced, [key.name for key in intervals])
        taken = {key for keys in found.values() for key in keys.values()}
        taken |= {key for key in intervals if key.name in overrides.values()}
        for (_, speaker), key in sorted(matches):
            if forced or (key not in taken and _plausible(role, spoken[key])):
                found.setdefault(speaker, {}).setdefault(role, key)
    sets = _speaker_sets(found)
    if len(sets) == 1:
        (keys,) = sets.values()
        free = {k: e for k, e in spoken.items() if k not in keys.values() and AUTO not in k.name}
        for role, key in _by_content(free, keys, spoken).items():
            if role not in overrides:
                keys[role] = key
    return [TierSet(speaker, keys) for speaker, keys in sets.items()]


def _speaker_sets(found: dict[str, dict[str, TierKey]]) -> dict[str, dict[str, TierKey]]:
    """An affix is a speaker's name only if it comes with aligned tiers of its own."""
    aligned = {s: keys for s, keys in found.items() if {"words", "phones"} & keys.keys()}
    if "" in aligned:
        aligned = {s: k for s, k in aligned.items() if not s or {"words", "phones"} <= k.keys()}
    if len(aligned) > 1 and any(
        all(role in keys for keys in aligned.values()) for role in ("words", "phones")
    ):
        return aligned
    speaker = next(iter(aligned), "")
    keys = {
        role: key
        for own in (*found.values(), found.get("", {}), found.get(speaker, {}))
        for role, key in own.items()
    }
    # Alone, `my_words` is just a name; `Anna - words` is how aligners write a speaker.
    is_named = any(key.name.startswith(f"{speaker} - ") for key in keys.values())
    return {speaker if is_named else "": keys}


def _match(key: TierKey, names: list[str]) -> tuple[int, str] | None:
    """The rank of the name that the tier bears, and the speaker's name around it."""
    decomposed = unicodedata.normalize("NFC", key.name.strip())
    bare = decomposed.removesuffix(AUTO) if key.name not in names else decomposed
    rank = 0 if bare == decomposed else len(names)
    plain = _plain(bare)
    numbered = f" {key.occurrence + 1}" if key.occurrence else ""
    if plain in (wanted := [_plain(name.strip()) for name in names]):
        return rank + wanted.index(plain), ""
    for index, name in enumerate(wanted):
        for pattern in (rf"(.+?){_SEPARATOR}{re.escape(name)}", rf"{re.escape(name)} - (.+)"):
            if name in plain and (affix := re.fullmatch(pattern, plain)):
                return rank + index, bare[slice(*affix.span(1))] + numbered
    return None


def _plain(name: str) -> str:
    """Lower case without accents, one character for each."""
    return "".join(unicodedata.normalize("NFD", character)[0].lower()[0] for character in name)


def _spoken(tier: Tier) -> list[Interval]:
    return [entry for entry in tier.entries[:_SAMPLE] if not is_pause(entry.label)]


def _plausible(role: str, entries: list[Interval]) -> bool:
    if not entries:
        return False
    duration = statistics.median(entry.duration for entry in entries)
    length = statistics.median(len(entry.label.strip()) for entry in entries)
    several_words = statistics.mean(len(entry.label.split()) > 2 for entry in entries) > 0.5
    if role == "phones":
        return length <= 5 and duration < 1
    if role == "syllables":
        return length <= 20 and duration < 2
    if role == "words":
        is_code = length == 1 and len(entries) > 5 and len({e.label for e in entries}) <= 2
        return not several_words and not is_code
    return role == "speaker" or several_words


def _by_content(
    free: dict[TierKey, list[Interval]],
    known: dict[str, TierKey],
    spoken: dict[TierKey, list[Interval]],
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
        length = statistics.mean(map(len, labels))
        spelled = statistics.mean(bool(re.fullmatch(r"(?:[^\W\d]|['’.,?!-])+", x)) for x in labels)
        have = known | found
        if "phones" not in have and durations[key] < 0.14 and length < 2.7:
            found["phones"] = key
        elif "words" not in known and 0.14 < durations[key] < 0.9 and length > 2 and spelled > 0.9:
            # Words are longer than syllables, so a later candidate wins.
            found["words"] = key
        elif "transcript" not in have and _plausible("transcript", free[key]):
            found["transcript"] = key
    have = known | found
    if "syllables" not in have and have.keys() >= {"phones", "words"}:
        for key in varied:
            shorter = durations[key] < durations.get(have["words"], 0)
            if key not in have.values() and shorter and _spells(free[key], spoken[have["phones"]]):
                return found | {"syllables": key}
    return found


def _spells(groups: list[Interval], phones: list[Interval]) -> bool:
    """Whether the labels of the groups are the phones, written together."""
    ours, theirs = (
        re.sub(r"[\W\d]", "", "".join(e.label for e in x))[:30] for x in (groups, phones)
    )
    return ours == theirs


def _missing(role: str, name: str, names: list[str]) -> ProsodyError:
    hint = next(iter(get_close_matches(name, names, 1)), None)
    advice = (
        f"did you mean {hint!r}?" if hint else f"it has {', '.join(map(repr, names)) or 'none'}"
    )
    return ProsodyError(f"there is no interval tier {name!r} for the {role}; {advice}")
