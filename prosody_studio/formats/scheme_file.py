"""Scheme files: TOML with a name, and a `[[row]]` for each choice that is made on a unit."""

import json
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, get_args

from prosody_studio.annotation.schemes import Label, LabelRow, Place, Scheme, Unit
from prosody_studio.errors import ProsodyError, file_error
from prosody_studio.formats.files import stamp
from prosody_studio.formats.text import read_text

SUFFIX = ".scheme.toml"
_BUNDLED = Path(__file__).parent / "schemes"
_EVENTS = ("events", "syllables", False)
OUR_TIERS = ("momel", "intsint", "words", "syllables", "phones")


def bundled_schemes() -> list[str]:
    return sorted(path.name.removesuffix(SUFFIX) for path in _BUNDLED.glob(f"*{SUFFIX}"))


def scheme_path(name: str) -> Path:
    """From a bundled scheme's name, or a path."""
    return _BUNDLED / f"{name.lower()}{SUFFIX}" if name.lower() in bundled_schemes() else Path(name)


def read_scheme(name: str) -> Scheme:
    return _read(path := scheme_path(name), stamp(path))


@lru_cache(maxsize=16)
def _read(path: Path, _: object) -> Scheme:
    text = read_text(path)
    if text.guessed:
        raise file_error(path, "not in UTF-8, so its labels could be misread; save it as UTF-8")
    try:
        return parse_scheme(text.content)
    except ProsodyError as error:
        raise file_error(path, str(error)) from error


def parse_scheme(text: str) -> Scheme:
    try:
        data = tomllib.loads(text)
        rows = [_row(own) for own in data.get("row", ())]
    except tomllib.TOMLDecodeError as error:
        raise ProsodyError(f"not a scheme file: {error}") from error
    except (KeyError, TypeError, AttributeError) as error:
        raise ProsodyError(
            f"each [[row]] needs a tier, a unit and a list of labels ({error})"
        ) from error
    return checked(str(data.get("name", "")), rows)


def _row(data: Mapping[str, Any]) -> LabelRow:
    labels = tuple(Label(*map(str, [x] if isinstance(x, str) else x)) for x in data["labels"])
    tier, place = str(data["tier"]), data.get("place", "whole")
    name = str(data.get("name", tier)) if place != "whole" else tier
    also = tuple(data.get("also", "").split())
    return LabelRow(name, tier, data["unit"], labels, place, bool(data.get("phrasing")), also)


def checked(name: str, rows: list[LabelRow]) -> Scheme:
    """Each row learns the labels of the others in its tier."""
    if not rows or len({row.name for row in rows}) < len(rows):
        raise ProsodyError("a scheme needs one row or more, each with a name of its own")
    for row in rows:
        keys = [label.key for label in row.labels if label.key]
        for is_wrong, why in (
            (
                "events" in (row.name, row.tier.lower())
                and (row.tier, row.unit, row.points) != _EVENTS,
                "events are intervals on syllables, in the tier `events`",
            ),
            (row.unit not in get_args(Unit), "its unit must be syllables, words or utterances"),
            (row.place not in get_args(Place), "its place must be whole, middle or end"),
            (
                not row.labels or len(set(row.texts)) < len(row.texts),
                "its labels must differ, and not be empty",
            ),
            (
                any(text != text.strip() for text in row.texts),
                "a label starts or ends with a space",
            ),
            (
                len(set(keys)) < len(keys) or any(len(k) > 1 for k in keys),
                "each key must be one character of its own",
            ),
            (
                any(key in "aAoO" for key in keys),
                "the keys A and O are for accepting and for no label",
            ),
            (
                not row.tier.strip() or row.tier.endswith(("-auto", "-reviewed")),
                "its tier needs another name",
            ),
            (
                row.tier.lower() in OUR_TIERS or row.name in OUR_TIERS,
                "that name is one of the program's own tiers",
            ),
            (
                any(
                    o is not row and o.tier == row.tier and not (o.points and row.points)
                    for o in rows
                ),
                "only rows of points can share a tier",
            ),
        ):
            if is_wrong:
                raise ProsodyError(f"row {row.name!r}: {why}")

    def others(row: LabelRow) -> tuple[str, ...]:
        kin = (other for other in rows if other.tier == row.tier)
        return tuple(
            dict.fromkeys(x for o in kin for x in (*o.siblings, *o.texts[1:]) if x not in row.texts)
        )

    return Scheme(name or rows[0].tier, tuple(replace(row, siblings=others(row)) for row in rows))


def format_scheme(scheme: Scheme) -> str:
    def quoted(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    lines = [
        "# Each label: its text, its key, its meaning, and the event that drafts it.",
        f"name = {quoted(scheme.name)}",
    ]
    for row in scheme.rows:
        used = {text for other in scheme.rows for text in other.texts}
        fields = {"name": row.name, "tier": row.tier, "unit": row.unit, "place": row.place}
        more = {
            "phrasing": row.phrasing,
            "also": " ".join(x for x in row.siblings if x not in used),
        }
        lines += ["", "[[row]]", *(f"{k} = {quoted(v)}" for k, v in (fields | more).items() if v)]
        lines += ["labels = [", *(f"    {quoted(label)}," for label in row.labels), "]"]
    return "\n".join(lines) + "\n"
