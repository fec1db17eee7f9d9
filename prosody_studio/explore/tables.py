"""Hits as tidy tables, whose column names R and pandas take as they are."""

import re
from collections.abc import Mapping
from itertools import count

import numpy as np

from prosody_studio.explore.hits import Cells, Hits
from prosody_studio.explore.measures import MEASURES
from prosody_studio.formats.table import format_rows


def wide_table(hits: Hits) -> dict[str, Cells]:
    """A row for each hit."""
    table = _plain_columns(hits)
    for prefix, values in (("f0", hits.contours.round(2)), ("st", hits.tones.round(3))):
        table |= {f"{prefix}_{point}": column for point, column in enumerate(values.T, 1)}
    return table


def long_table(hits: Hits) -> dict[str, Cells]:
    """A row for each point of each contour."""
    size, points = hits.contours.shape
    return {name: column.repeat(points) for name, column in _plain_columns(hits).items()} | {
        "point": np.tile(np.arange(1.0, points + 1), size),
        "time": hits.times.round(4).ravel(),
        "f0": hits.contours.round(2).ravel(),
        "st": hits.tones.round(3).ravel(),
    }


def table_text(table: Mapping[str, Cells]) -> str:
    return format_rows(
        [list(table), *zip(*(column.tolist() for column in table.values()), strict=True)]
    )


def _plain_columns(hits: Hits) -> dict[str, Cells]:
    table: dict[str, Cells] = {}
    for title, column in hits.columns.items():
        name = stem = re.sub(r"\W+", "_", title).strip("_")
        for number in count(2):
            if name not in table:
                break
            name = f"{stem}_{number}"
        table[name] = column.round(4) if title in MEASURES else column
    return table | {"hit": np.arange(1.0, len(hits) + 1)}
