"""Phones in IPA, SAMPA, ARPAbet and pinyin, reduced to what prosody needs of them."""

import re
import unicodedata
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache
from typing import Literal, NamedTuple

Alphabet = Literal["ipa", "sampa", "arpabet", "pinyin"]


class Manner(IntEnum):
    """In order of sonority."""

    STOP = 0
    FRICATIVE = 1
    NASAL = 2
    LIQUID = 3
    GLIDE = 4
    VOWEL = 5


class Sound(NamedTuple):
    """`symbol` is IPA without diacritics. `stress` is 0, 1 or 2 where the label says."""

    symbol: str
    manner: Manner
    syllabic: bool
    nasal_vowel: bool = False
    stress: int | None = None
    tone: str = ""


def _table(pairs: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in pairs.split())


_ARPABET = _table(
    "aa=ɑ ae=æ ah=ʌ ao=ɔ aw=aʊ ax=ə axr=ɚ ay=aɪ eh=ɛ er=ɝ ey=eɪ ih=ɪ ix=ɨ iy=i ow=oʊ oy=ɔɪ uh=ʊ "
    "uw=u ux=ʉ ax-h=ə b=b ch=tʃ d=d dh=ð dx=ɾ el=l̩ em=m̩ en=n̩ eng=ŋ̩ f=f g=ɡ hh=h hv=h jh=dʒ k=k "
    "l=l m=m n=n ng=ŋ nx=n p=p q=ʔ r=ɹ s=s sh=ʃ t=t th=θ v=v w=w wh=w y=j z=z zh=ʒ"
)
_SAMPA = str.maketrans(
    _table(
        "A=ɑ E=ɛ I=ɪ O=ɔ U=ʊ V=ʌ Y=ʏ Q=ɒ M=ɯ @=ə {=æ }=ʉ &=ɶ 1=ɨ 2=ø 3=ɜ 6=ɐ 7=ɤ 8=ɵ 9=œ B=β C=ç "
        "D=ð F=ɱ G=ɣ H=ɥ J=ɲ K=ɬ L=ʎ N=ŋ P=ʋ R=ʁ S=ʃ T=θ W=ʍ X=χ Z=ʒ 4=ɾ 5=ɫ ?=ʔ"
    )
    | {"~": "\u0303", "=": "\u0329", '"': "ˈ", "%": "ˌ"}
)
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
_PINYIN_FINALS = {"ang", "eng", "ong", "ian", "uan", "iao", "uo", "iang", "uang", "ing"}
_UNKNOWN = ("spn", "<unk>")
"""An aligner's one phone for a word that it does not know."""


def detect_alphabet(labels: Iterable[str]) -> Alphabet:
    distinct = {label.strip() for label in labels} - set(_UNKNOWN)
    bare = {label.lower().rstrip("012345") for label in distinct}
    long = {label for label in bare if len(label) > 1}
    if len(bare & _PINYIN_FINALS) >= 3:
        return "pinyin"
    if long & _ARPABET.keys() and len(bare & _ARPABET.keys()) >= 0.85 * len(bare):
        return "arpabet"
    return "sampa" if sum(x.isascii() for x in distinct) > 0.9 * len(distinct) else "ipa"


@lru_cache(maxsize=8192)
def read_phone(label: str, alphabet: Alphabet) -> Sound:
    label = label.strip()
    if label in _UNKNOWN:
        return Sound("", Manner.VOWEL, True)
    if alphabet == "pinyin":
        symbol = label.rstrip("012345")
        final = symbol[:1].lower() in "aeiouvü"
        manner = Manner.VOWEL if final else _MANNERS.get(symbol[:1], Manner.STOP)
        return Sound(symbol, manner, final, tone=label[len(symbol) :])
    if alphabet == "arpabet":
        name = label.lower().rstrip("012")
        digit = label[len(name) :]
        return _from_ipa(_ARPABET.get(name, name))._replace(stress=int(digit[0]) if digit else None)
    if alphabet == "sampa":
        label = re.sub(r"_\^", "\u032f", label).replace("_=", "=")
        label = re.sub(r"_[hjwd0]|[\\^`/:_]", "", label).translate(_SAMPA)
    return _from_ipa(label)


def _from_ipa(label: str) -> Sound:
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
