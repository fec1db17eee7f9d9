"""A user's parse in CoNLL-U."""

from pathlib import Path
from typing import Any, NamedTuple

from prosody_studio.errors import file_error
from prosody_studio.formats.text import read_text


class ParsedWord(NamedTuple):
    """A syntactic word. `surface` is how it is written: `du` for both `de` and `le`."""

    form: str
    surface: str
    tag: str
    head: int
    """From 0 within the sentence; -1 for a root."""
    relation: str
    begin_ms: float | None


def read_conllu(path: Path, legacy_encoding: str | None = None) -> list[list[ParsedWord]]:
    """The sentences. Lines are parsed one by one, so that an error can name its line."""
    from conllu.exceptions import ParseException
    from conllu.parser import DEFAULT_FIELDS, parse_line

    sentences: list[list[ParsedWord]] = []
    contraction: tuple[int, str] = (0, "")
    for number, line in enumerate(read_text(path, legacy_encoding).content.split("\n"), 1):
        line = line.strip()
        if not line or line.startswith("#"):
            continue
        try:
            fields = parse_line(line, DEFAULT_FIELDS)
            place, form, tag, head = (fields[key] for key in ("id", "form", "upos", "head"))
            relation = fields["deprel"]
        except (ParseException, KeyError, ValueError) as error:
            cause = (
                "not a CoNLL-U line: expected ten columns with tabs between, ID and HEAD numbers"
            )
            raise file_error(path, cause, number) from error
        if isinstance(place, tuple):
            contraction = (place[2], form) if place[1] == "-" else contraction
            continue
        if place == 1:
            sentences.append([])
        if not sentences or place != len(sentences[-1]) + 1:
            raise file_error(path, f"word {place} is out of order: IDs count from 1", number)
        surface = contraction[1] if place <= contraction[0] else form
        contraction = contraction if place < contraction[0] else (0, "")
        governor = (head or 0) - 1
        sentences[-1].append(
            ParsedWord(form, surface, tag.strip(), governor, relation.strip(), _begin(fields))
        )
    return sentences


def _begin(fields: Any) -> float | None:
    try:
        return float(fields["misc"]["AlignBegin"])
    except (KeyError, TypeError, ValueError):
        return None
