"""Which tier holds the words, the syllables, the phones and the speakers."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

from prosody_studio.annotation.tiers import AUTO, Interval, Tier
from prosody_studio.corpus.edits import TierKey
from prosody_studio.corpus.tier_content import by_content, is_copy, lies_over, overlap, plausible
from prosody_studio.errors import ProsodyError
from prosody_studio.language.conventions import USUAL, Conventions

ROLES = ("words", "syllables", "phones", "speaker", "transcript")
_SEPARATOR = r"\s*[-_@:/. ]\s*"
_SAMPLE = 400
_ALIGNED = ("words", "phones", "syllables")
Keys = dict[str, TierKey]
Spoken = Mapping[TierKey, list[Interval]]


@dataclass(frozen=True)
class TierSet:
    """The tiers of one speaker, or of the whole recording, by role."""

    speaker: str
    keys: Mapping[str, TierKey]

    @property
    def prefix(self) -> str:
        """What stands before the names of our tiers in this set: `Anna - events-auto`."""
        return f"{self.speaker} - " if self.speaker else ""


def find_roles(
    tiers: Mapping[TierKey, Tier],
    overrides: Mapping[str, str],
    conventions: Conventions = USUAL,
    participants: Mapping[str, str] | None = None,
) -> list[TierSet]:
    """By name where the content agrees, else by content alone.

    An override is a name or a number, or one for each speaker with commas between; empty is "none".
    """
    names = {role: text.split() for role, text in conventions.table("names")["tiers"].items()}
    spoken = {
        key: [entry for entry in tier.entries[:_SAMPLE] if not conventions.is_pause(entry.label)]
        for key, tier in tiers.items()
        if not tier.points
    }
    whose = participants if participants and len(set(participants.values())) > 1 else {}
    forced = {role: _forced(role, text, tiers) for role, text in overrides.items()}
    taken = {key for own in forced.values() for _, key in own}
    taken |= {key for key in spoken if (m := _match(key, names["never"])) and _is_named(key, m)}
    found: dict[str, Keys] = {}
    for role in ROLES:
        named = sorted((m, key) for key in spoken if (m := _match(key, names[role])))
        fitting = [
            (speaker, key)
            for (_, speaker), key in named
            if key not in taken and plausible(role, spoken[key], named=True)
        ]
        for speaker, key in forced.get(role, fitting):
            if found.setdefault(whose.get(key.name, speaker), {}).setdefault(role, key) == key:
                taken.add(key)
    free = {k: e for k, e in spoken.items() if k not in taken and not k.name.endswith(AUTO)}
    for speaker in dict.fromkeys(whose.values()):
        own = {key: entries for key, entries in free.items() if whose.get(key.name) == speaker}
        keys = found.setdefault(speaker, {})
        keys |= {r: k for r, k in by_content(own, keys, spoken).items() if r not in overrides}
    sets = _speaker_sets(found, spoken)
    open_roles = {"words", "phones"} - overrides.keys()
    if paired := _paired(sets, free, open_roles, spoken, whose, names):
        return [TierSet(speaker, keys) for speaker, keys in paired.items()]
    if len(sets) == 1:
        (keys,) = sets.values()
        free = {key: entries for key, entries in free.items() if key not in keys.values()}
        keys |= {r: k for r, k in by_content(free, keys, spoken).items() if r not in overrides}
        sets = _tier_for_each_speaker(keys, free, spoken) or sets
    return [TierSet(speaker, keys) for speaker, keys in sets.items()]


def _paired(
    sets: dict[str, Keys],
    free: Spoken,
    open_roles: Collection[str],
    spoken: Spoken,
    whose: Mapping[str, str],
    names: Mapping[str, list[str]],
) -> dict[str, Keys]:
    """Where names fail, each speaker's words and phones are those that share their boundaries."""
    is_numbered = len(sets) > 1 and all(name.startswith("#") for name in sets)
    if (
        not is_numbered
        and len(sets) > 1
        and all({"words", "phones"} <= own.keys() for own in sets.values())
    ):
        return {}
    pool = {
        role: [own[role] for own in sets.values() if role in own] for role in ("words", "phones")
    }
    for key, entries in free.items() if len(spoken) > 3 else ():
        for role in by_content({key: entries}, {}, spoken).keys() & set(open_roles):
            pool[role] += [key] * all(key not in keys for keys in pool.values())
    voices: list[Keys] = []
    for words in pool["words"]:
        fits = {key: lies_over(spoken[words], spoken[key]) for key in pool["phones"]}
        phones = max(filter(fits.__getitem__, fits), key=fits.__getitem__, default=None)
        if phones is not None and not any(
            is_copy(spoken[words], spoken[v["words"]]) for v in voices
        ):
            pool["phones"].remove(phones)
            own = next((own for own in sets.values() if own.get("words") == words), {})
            voices.append({**own, "words": words, "phones": phones})
    if len(voices) < max(2, len(sets)):
        voices = list(sets.values()) * is_numbered
    given = [_speaker_of(own, whose, names) for own in voices]
    are_telling = all(given) and len(set(given)) == len(given)
    return {given[i] if are_telling else str(i + 1): own for i, own in enumerate(voices)}


def _speaker_of(keys: Keys, whose: Mapping[str, str], names: Mapping[str, list[str]]) -> str:
    role, key = next(iter(keys.items()))
    return whose.get(key.name) or (_match(key, names[role]) or (0, key.name.strip()))[1]


def _forced(role: str, text: str, tiers: Mapping[TierKey, Tier]) -> list[tuple[str, TierKey]]:
    intervals = [key for key, tier in tiers.items() if not tier.points]
    if not text:
        return []
    if re.fullmatch(r"#?\d+(,#?\d+)*", text) and all(key.name != text for key in tiers):
        keys, numbers = list(tiers), [int(number) for number in re.findall(r"\d+", text)]
        if wrong := [n for n in numbers if not 0 < n <= len(keys) or keys[n - 1] not in intervals]:
            raise ProsodyError(f"there is no interval tier number {wrong[0]} for the {role}")
        return [
            (f"#{place}" * (len(numbers) > 1), keys[n - 1]) for place, n in enumerate(numbers, 1)
        ]
    if "," in text and all(key.name != text for key in tiers):
        each = (_forced(role, name.strip(), tiers) for name in text.split(","))
        return [(f"#{place}", key) for place, own in enumerate(each, 1) for _, key in own[:1]]
    named = sorted((m, key) for key in intervals if (m := _match(key, [text])))
    if not named:
        raise _missing(role, text, [key.name for key in intervals])
    exact = [(m, key) for m, key in named if key.name == text]
    return [(speaker, key) for (_, speaker), key in exact or named]


def _speaker_sets(found: dict[str, Keys], spoken: Spoken) -> dict[str, Keys]:
    """An affix is a speaker's name only if it comes with speech of its own."""
    roles: tuple[str, ...] = _ALIGNED
    if not any(role in keys for keys in found.values() for role in roles):
        roles = ("transcript",)
    voices: dict[str, Keys] = {}
    for speaker, keys in sorted(found.items(), key=lambda item: bool(item[0])):
        shared = [
            (r, other) for other in voices.values() for r in roles if r in keys and r in other
        ]
        has_own = any(role in keys for role in roles) and (shared or not voices)
        is_copied = any(is_copy(spoken[keys[r]], spoken[other[r]]) for r, other in shared)
        if has_own and (not is_copied or (_is_prefixed(speaker, keys) and "" not in voices)):
            voices[speaker] = keys
    if len(voices) > 1:
        is_numbered = "" in voices and "2" in voices and "1" not in voices
        return {name or "1" * is_numbered: keys for name, keys in voices.items()}
    speaker = next(iter(voices), "")
    keys = {
        role: key
        for own in (*reversed(found.values()), found.get("", {}), found.get(speaker, {}))
        for role, key in own.items()
    }
    return {speaker if _is_prefixed(speaker, keys) else "": keys}


def _is_prefixed(speaker: str, keys: Keys) -> bool:
    """`my_words` may be just a name, but `Anna - words` is how aligners write a speaker."""
    return any(key.name.startswith(f"{speaker} - ") for key in keys.values())


def _tier_for_each_speaker(keys: Keys, free: Spoken, spoken: Spoken) -> dict[str, Keys]:
    """Tiers of words or utterances that take turns, each named after its speaker."""
    if (
        len(keys) != 1
        or (role := next(iter(keys))) not in ("words", "transcript")
        or keys[role] not in free
    ):
        return {}
    voices = [keys[role]]
    for key, entries in free.items():
        is_alike = key not in voices and by_content({key: entries}, {}, spoken).get(role)
        if is_alike and all(overlap(entries, spoken[other]) < 0.3 for other in voices):
            voices.append(key)
    names = {key.name.strip() for key in voices} - {""}
    if len(voices) < 2 or len(names) < len(voices):
        return {}
    return {key.name.strip(): {role: key} for key in free if key in voices}


def _match(key: TierKey, names: list[str]) -> tuple[int, str] | None:
    """The rank of the name that the tier bears, and the speaker's name around it."""
    composed = unicodedata.normalize("NFC", key.name.strip())
    name = composed.removesuffix(AUTO) if key.name not in names else composed
    rank = 0 if name == composed else len(names)
    name = re.sub(r"(?<=[a-z])[ _]?[Tt]ier$", "", name) if key.name not in names else name
    plain, wanted = _plain(name), [_plain(each.strip()) for each in names]
    numbered = f" {key.occurrence + 1}" if key.occurrence else ""
    if plain in wanted:
        return rank + wanted.index(plain), numbered.strip()
    for index, known in enumerate(wanted):
        role = re.escape(known)
        for pattern in (
            rf"(.+?){_SEPARATOR}{role}",
            rf"{role}\s*[(\[<](.+)[)\]>]",
            rf"[(\[<](.+)[)\]>]\s*{role}",
            rf"{role}{_SEPARATOR}(.+)",
            rf"{role}(\d+)",
        ):
            if known in plain and (affix := re.fullmatch(pattern, plain)):
                return rank + index, name[slice(*affix.span(1))].strip("[]()<>") + numbered
    return None


def _is_named(key: TierKey, match: tuple[int, str]) -> bool:
    """Whether the name is all of the tier's, or has only a speaker after it as in ELAN."""
    return not match[1] or "@" in key.name


def _plain(name: str) -> str:
    """Lower case without accents, one character for each."""
    return "".join(unicodedata.normalize("NFD", character)[0].lower()[0] for character in name)


def _missing(role: str, name: str, names: list[str]) -> ProsodyError:
    hint = next(iter(get_close_matches(name, names, 1)), None)
    advice = (
        f"did you mean {hint!r}?" if hint else f"it has {', '.join(map(repr, names)) or 'none'}"
    )
    return ProsodyError(f"there is no interval tier {name!r} for the {role}; {advice}")
