"""CSV that R reads as it is, and in which a spreadsheet takes no label for a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence

Cell = str | float | None
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")


def format_rows(rows: Iterable[Sequence[Cell]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\r\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: Cell) -> str:
    """Text that would start a formula gets an apostrophe in front.

    So does such text behind apostrophes of its own, which is what makes it reversible.
    """
    if isinstance(value, str):
        return "'" + value if _FORMULA.match(value) else value
    return (
        "" if value is None or not math.isfinite(value) else repr(float(value)).removesuffix(".0")
    )
