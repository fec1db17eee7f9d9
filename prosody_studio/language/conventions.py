"""What varies between labs: phone sets, marks of non-speech, and names of tiers and files.

The bundled ones are in `data/`. A corpus's setting `conventions` has the same shape, and adds to them.
"""

from __future__ import annotations

import json
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from prosody_studio.errors import ProsodyError

_FILES = ("phone_sets", "non_speech", "names")


@cache
def bundled(name: str) -> dict[str, Any]:
    return tomllib.loads(
        (Path(__file__).parent / "data" / f"{name}.toml").read_text(encoding="utf-8")
    )


@dataclass(frozen=True)
class Conventions:
    """`own` is a corpus's setting, as JSON. Beside the files' tables it may hold `alphabet`, the
    name of a phone set, and the lists `vowels`, `consonants` and `pauses`.
    """

    own: str = "{}"

    @classmethod
    def of(cls, *settings: Mapping[str, Any] | None) -> Conventions:
        """Later ones win."""
        given = {name: value for own in settings for name, value in (own or {}).items() if value}
        return cls(json.dumps(given, sort_keys=True, ensure_ascii=False))

    def table(self, name: str) -> Mapping[str, Any]:
        return _tables(self.own)[name]  # type: ignore[no-any-return]

    def listed(self, name: str) -> frozenset[str]:
        return _listed(self.own, name)

    @property
    def alphabet(self) -> str | None:
        return _tables(self.own).get("alphabet")

    def is_pause(self, label: str, among_phones: bool = False) -> bool:
        return _is_pause(self.own, label, among_phones)

    def is_unknown_word(self, label: str) -> bool:
        return bool(_pattern(self.own, "unknown_words").fullmatch(label.strip()))

    def is_unknown_phone(self, label: str) -> bool:
        return label.strip().lower() in self.table("non_speech")["unknown_phones"].split()


USUAL = Conventions()


@lru_cache(maxsize=16)
def _tables(own: str) -> dict[str, Any]:
    try:
        tables: dict[str, Any] = _extended(
            {name: bundled(name) for name in _FILES}, json.loads(own)
        )
        for name in ("patterns", "unknown_words"):
            re.compile("|".join(tables["non_speech"][name]))
    except (TypeError, re.error) as error:
        raise ProsodyError(
            f"the setting 'conventions' in .prosody-studio/settings.json cannot be used: {error}"
        ) from error
    return tables


def _extended(usual: Any, own: Any, name: str = "") -> Any:
    if isinstance(usual, dict) and isinstance(own, dict):
        fresh = {k: v for k, v in own.items() if k not in usual}
        return fresh | {k: _extended(v, own[k], k) if k in own else v for k, v in usual.items()}
    if type(usual) is not type(own):
        raise TypeError(f"{name!r} must be a {type(usual).__name__}")
    if isinstance(usual, list):
        return own + usual
    is_list = isinstance(usual, str) and name not in ("title", "digits", "separator", "language")
    joint = "|" if name in ("telling", "releases", "script") else " "
    return f"{own}{joint}{usual}" if is_list else own


@lru_cache(maxsize=64)
def _listed(own: str, name: str) -> frozenset[str]:
    return frozenset(str(_tables(own).get(name, "")).split())


@lru_cache(maxsize=64)
def _pattern(own: str, name: str) -> re.Pattern[str]:
    return re.compile("|".join(_tables(own)["non_speech"][name]), re.IGNORECASE | re.DOTALL)


@lru_cache(maxsize=65536)
def _is_pause(own: str, label: str, among_phones: bool) -> bool:
    table, label = _tables(own)["non_speech"], label.strip()
    if not label or label in _listed(own, "pauses"):
        return True
    if among_phones and label in _listed(own, "vowels") | _listed(own, "consonants"):
        return False
    marks = f"{table['marks']} {table['spelled']} {table['phones'] * among_phones}"
    is_unknown = _pattern(own, "unknown_words").fullmatch(label)
    return label.lower() in marks.split() or bool(
        not is_unknown and _pattern(own, "patterns").fullmatch(label)
    )


def is_pause(label: str) -> bool:
    """By the bundled marks."""
    return _is_pause(USUAL.own, label, False)
