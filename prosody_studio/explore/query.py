"""A query: which labels are wanted, and what must hold around them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from prosody_studio.corpus.corpus import Corpus
from prosody_studio.errors import ProsodyError
from prosody_studio.language.patterns import Pattern

RELATIONS = {
    "": "together with",
    "inside": "inside",
    "containing": "containing",
    "before": "just before",
    "after": "just after",
    "starting": "at the start of",
    "ending": "at the end of",
}
OPERATORS = {
    "=": "is",
    "~": "matches",
    "!=": "is not",
    "!~": "does not match",
    ">": "is over",
    "<": "is under",
}
_FORM = re.compile(
    rf"(?:({'|'.join(filter(None, RELATIONS))}):)?(.+?)(!~|!=|[~=<>])(.*)", re.DOTALL
)


class Condition(NamedTuple):
    """On the labels of a tier; or on `speaker`, `folder`, `recording` or a measure."""

    relation: str
    name: str
    operator: str
    text: str

    @classmethod
    def parse(cls, text: str) -> Condition:
        if not (found := _FORM.fullmatch(text)):
            raise ProsodyError(f"{text!r} is no condition; write TIER~REGEX, such as words~^donc$")
        return cls(found[1] or "", found[2].strip(), found[3], found[4])

    def __str__(self) -> str:
        return f"{self.relation}{':' * bool(self.relation)}{self.name}{self.operator}{self.text}"

    @property
    def is_numeric(self) -> bool:
        return self.operator in "<>"

    @property
    def is_negated(self) -> bool:
        return self.operator[0] == "!"

    @property
    def number(self) -> float:
        try:
            return float(self.text.replace(",", "."))
        except ValueError as error:
            raise ProsodyError(f"{self}: {self.text!r} is not a number") from error


def parse_query(conditions: Sequence[str]) -> list[Condition]:
    query = list(map(Condition.parse, conditions))
    if not query or query[0].relation or query[0].is_numeric:
        raise ProsodyError("the first condition says what to find, as in words~^donc$")
    for condition in query:
        _ = condition.number if condition.is_numeric else LabelTest(condition)
    return query


class LabelTest(dict[str, bool]):
    """Whether each label fits a condition's text, its negation aside. Each is tried once."""

    def __init__(self, condition: Condition) -> None:
        self._text = unicodedata.normalize("NFC", condition.text)
        self._pattern = Pattern(self._text) if condition.operator.endswith("~") else None

    def __missing__(self, label: str) -> bool:
        fits = (
            self._pattern.find(label) is not None if self._pattern else label == self._text.strip()
        )
        self[label] = fits
        return fits


def saved_queries(corpus: Corpus) -> dict[str, list[str]]:
    return (
        dict(corpus.settings(corpus.recordings[0]).get("queries") or {})
        if corpus.recordings
        else {}
    )


def save_query(corpus: Corpus, name: str, conditions: Sequence[str]) -> None:
    """With no conditions, it is forgotten."""
    queries = saved_queries(corpus) | {name: list(conditions)}
    corpus.remember(queries={name: own for name, own in queries.items() if own})
