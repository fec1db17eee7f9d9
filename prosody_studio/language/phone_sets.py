"""Reading a phone's label, in any of the sets of `data/phone_sets.toml`, as a `Sound`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from prosody_studio.annotation.speech import Manner, Sound
from prosody_studio.language.conventions import USUAL, Conventions

UNKNOWN_SET = "unknown"
LETTERS = "letters"
"""The set whose labels spell the words, as character aligners give them."""
_MANNERS = {
    symbol: manner
    for manner, symbols in (
        (Manner.VOWEL, "aeiouyɑæɐɒɔəɘɚɛɜɝɞɤɨɪɯɵøœɶʉʊʌʏᵻᵿɿʅ"),
        (Manner.GLIDE, "jwɥɰʍʋ"),
        (Manner.LIQUID, "lrʁʀɹɻɾɽɫɭʎʟɺ"),
        (Manner.NASAL, "mnŋɲɳɴɱ"),
        (Manner.FRICATIVE, "fvszʃʒθðxɣχçʝhɦħʕɸβʂʐɕʑɬɮ"),
    )
    for symbol in symbols
}
_STOPS = "pbtdʈɖcɟkɡqɢʔʡɓɗʄɠʛʘǀǃǂǁʦʧʨʣʤʥʙⱱɧʜʢ"
_PLAUSIBLE = re.compile("V{1,3}|[VG]{1,3}[LN]?|[GLN]|[SF]{1,3}[G]?|[SFNL][SFNLG]")
"""The manners in one phone: a vowel with its glides and colouring, or a complex consonant."""
_TAG = re.compile(r"(?<=.)_(?:[BIES]|[a-z]{3,})$|;.*")
"""Kaldi's places in the word, other aligners' tags, and Buckeye's comments."""
_IN_CONTEXT = re.compile(r"(?:[^-+]+)-([^-+]+)\+[^-+].*")
"""An HTK triphone or an HTS full-context label."""


def bare(label: str) -> str:
    label = label.strip()
    return found[1] if (found := _IN_CONTEXT.fullmatch(label)) else _TAG.sub("", label)


@dataclass(frozen=True)
class PhoneSet:
    name: str
    conventions: Conventions = USUAL

    @cached_property
    def table(self) -> Mapping[str, Any]:
        return self.conventions.table("phone_sets").get(self.name) or {}

    def pairs(self, field: str) -> dict[str, str]:
        """The first of each label counts, which is the lab's own."""
        return _pairs(self.table.get(field, ""))

    def is_pause(self, label: str) -> bool:
        label = bare(label)
        is_own = label in self.pairs("phones") and label not in self.conventions.listed("pauses")
        return not is_own and self.conventions.is_pause(label, among_phones=True)

    def knows(self, label: str) -> bool:
        return _read(self, bare(label)) is not None

    def read(self, label: str) -> Sound:
        """One that the set does not know is guessed from its letters."""
        return _read(self, bare(label)) or _guessed(bare(label))


@lru_cache(maxsize=64)
def _pairs(text: str) -> dict[str, str]:
    return {label: ipa for label, _, ipa in (pair.rpartition("=") for pair in text.split()[::-1])}


@lru_cache(maxsize=16384)
def _read(phone_set: PhoneSet, label: str) -> Sound | None:
    sound, listed = _in_set(phone_set, label), phone_set.conventions.listed
    if {label, label.rstrip("0123456789")} & listed("vowels"):
        return (sound or _guessed(label))._replace(manner=Manner.VOWEL, syllabic=True)
    if label in listed("consonants") or (listed("vowels") and phone_set.name == UNKNOWN_SET):
        sound = sound or _guessed(label)
        return sound._replace(manner=min(sound.manner, Manner.GLIDE), syllabic=False)
    return sound


def _in_set(phone_set: PhoneSet, label: str) -> Sound | None:
    table, phones = phone_set.table, phone_set.pairs("phones")
    if phone_set.name == LETTERS:
        return _guessed(label)
    if characters := phone_set.pairs("characters"):
        spelled = re.sub(r"_\^", "\u032f", label).replace("_=", "=")
        spelled = re.sub(r"_[hjwd0]|[\\^`/:_]", "", spelled).translate(str.maketrans(characters))
        return (
            _plausible(phones.get(label, spelled))
            if label.isascii() and not re.match(r"\d[^6\D]|([b-df-hj-np-tv-z])\1$", label)
            else None
        )
    if phone_set.name == "ipa":
        return (
            None
            if re.search(r"[A-Z@~^]|^[0-9]|^([b-df-hj-np-tv-z])\1$", label)
            else _plausible(phones.get(label, label))
        )
    name = label.rstrip("012345") if table.get("digits") else label
    digit, name = label[len(name) :], name.lower() if table.get("any_case") else name
    ipa = phones.get(name)
    if ipa is None and table.get("syllables"):
        parts = ((phones.get(name[:cut]), phones.get(name[cut:])) for cut in (2, 1))
        ipa = next((a + b for a, b in parts if a and b and from_ipa(b).syllabic), None)
    if ipa is None:
        return None
    if table.get("digits") == "tone":
        return from_ipa(ipa)._replace(tone=digit)
    return from_ipa(ipa)._replace(stress=int(digit[0])) if digit else from_ipa(ipa)


def _plausible(ipa: str) -> Sound | None:
    sound = from_ipa(ipa)
    manners = (_MANNERS.get(c, Manner.STOP if c in _STOPS else None) for c in sound.symbol)
    shape = "".join("?" if manner is None else manner.name[0] for manner in manners)
    return sound if _PLAUSIBLE.fullmatch(shape) else None


def _guessed(label: str) -> Sound:
    """Most home-made sets write vowels with vowel letters, and use capitals freely."""
    sound = from_ipa(label.lower().replace("~", "\u0303").replace("@", "ə"))
    if label.lower() == "y" and label.isupper():
        return sound._replace(symbol="j", manner=Manner.GLIDE, syllabic=False)
    if len(sound.symbol) > 1 and sound.symbol[1:] == "y" and sound.symbol[0] not in "aeiou":
        return from_ipa(sound.symbol[0])
    return sound


def from_ipa(label: str) -> Sound:
    marks = unicodedata.normalize("NFD", label).replace("c\u0327", "ç").replace("g", "ɡ")
    symbol = "".join(c for c in marks if unicodedata.category(c) in ("Ll", "Lo"))
    has_vowel = any(_MANNERS.get(c) == Manner.VOWEL for c in symbol)
    manner = Manner.VOWEL if has_vowel else _MANNERS.get(symbol[:1], Manner.STOP)
    if len(symbol) == 1 and has_vowel and "\u032f" in marks:
        manner = Manner.GLIDE
    stress = 1 if "ˈ" in marks or marks[:1] == "'" else 2 if "ˌ" in marks else None
    return Sound(
        symbol,
        manner,
        syllabic=manner == Manner.VOWEL or "\u0329" in marks,
        nasal_vowel=has_vowel and "\u0303" in marks,
        stress=stress,
        tone="".join(c for c in marks if c in "˥˦˧˨˩"),
    )


def phone_set_names(conventions: Conventions) -> list[str]:
    return [*conventions.table("phone_sets"), LETTERS, UNKNOWN_SET]
