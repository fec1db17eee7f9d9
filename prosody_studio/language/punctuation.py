"""Punctuation: reduced to six marks, and restored to aligned words from a transcript."""

import re
from collections.abc import Sequence

from prosody_studio.annotation.speech import Word
from prosody_studio.language.matching import match

SENTENCE_ENDS = (".", "?", "!")
_MARKS = {"?": "?？", "!": "!！", ".": ".…。", ";": ";；", ":": ":：", ",": ",，、()—–"}
_TITLES = {"m", "mm", "mr", "mrs", "ms", "dr", "st", "mme", "mlle", "prof"}
_WORD_AND_GAP = re.compile(
    r"([\u3400-\u9fff]|[^\W\u3400-\u9fff]+(?:[.,:]\d+|[\u0300-\u036f]+\w*)*)(\W*)"
)


def mark_in(text: str) -> str:
    """The strongest mark that the text holds."""
    text = text.replace("--", "—").replace(" - ", "—")
    return next((mark for mark, signs in _MARKS.items() if any(s in text for s in signs)), "")


def split_mark(label: str) -> tuple[str, str]:
    """A word's label without the punctuation that ends it, and that punctuation."""
    label = label.strip()
    bare = label.rstrip(' \xa0\u202f"»”' + "".join(_MARKS.values()).replace("()", ""))
    return bare.lstrip('"«“¿¡ '), mark_in(label[len(bare) :])


def with_marks(words: Sequence[Word], forms: Sequence[str], marks: Sequence[str]) -> list[Word]:
    """Give each word the mark after the form that it matches, or after the unspoken ones next."""
    matched = match([word.text for word in words], forms)
    places = [index for index, found in enumerate(matched) if found]
    marked = list(words)
    for index, following in zip(places, [*places[1:], None], strict=False):
        last = matched[index][-1]
        until = len(forms) if following is None else matched[following][0]
        mark = "".join(marks[last : until if until - last <= 3 else last + 1])
        marked[index] = words[index]._replace(punctuation=mark_in(mark))
    return marked


def restored(words: Sequence[Word], transcript: str) -> list[Word]:
    if not any(word.text for word in words):
        return list(words)
    found = _WORD_AND_GAP.findall(transcript)
    marks = [
        "" if form.lower() in _TITLES and gap[:1] == "." else mark_in(gap) for form, gap in found
    ]
    return with_marks(words, [form for form, _ in found], marks) if any(marks) else list(words)
