"""What is known of each language, from `data/languages.toml`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property

from prosody_studio.errors import ProsodyError
from prosody_studio.language.conventions import bundled

UNDETERMINED = "und"
_ANY_NUCLEUS = (
    "[aeiouyà-æè-ïò-öø-ýÿāăąēĕėęěīĭįıōŏőœūŭůűųơưạ-ỹəɛɔɪʊɨ]+|[аеёиоуыэюяіїєαεηιουωάέήίόύώ]"
    "|[\u3400-\u9fff\uac00-\ud7af]|(?![っッんンゃゅょャュョぁぃぅぇぉァィゥェォー])[\u3041-\u30fa]"
)


@dataclass(frozen=True)
class Profile:
    """The file says what each field means."""

    name: str = "Another language"
    other_codes: str = ""
    voice: str = ""
    parser: str = "none"
    script: str = ""
    telling_phones: str = ""
    nucleus: str = _ANY_NUCLEUS
    silent: str = ""
    onsets: str = ""
    syllables_cross_words: bool = False
    vocalic_r: bool = False
    function_words: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def function_tags(self) -> dict[str, str]:
        return {word: tag for tag, words in self.function_words.items() for word in words.split()}


@cache
def profiles() -> dict[str, Profile]:
    return {code: Profile(**fields) for code, fields in bundled("languages").items()}


def profile(language: str) -> Profile:
    return profiles().get(language, _ANY)


_ANY = Profile()


def language_code(text: str) -> str:
    """`fr` for fr, FR, fr-CA or fra."""
    code = re.split("[-_]", text.strip().lower())[0]
    if not re.fullmatch("[a-z]{2,3}", code):
        raise ProsodyError(f"{text!r} is not a language code; write fr, en, zh, ...")
    return next((k for k, known in profiles().items() if code in known.other_codes.split()), code)
