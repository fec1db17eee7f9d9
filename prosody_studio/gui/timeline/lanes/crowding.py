"""Finding room for labels that stand close together. None is left out without a mark."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter

from prosody_studio.annotation.tracks import Floats
from prosody_studio.gui.painting import Box, dots, font, pen, text_width, write_all
from prosody_studio.gui.theme import tint
from prosody_studio.gui.timeline.lanes.lane import Lane

_GAP = 4


def spread(centres: Floats, widths: Floats, room: float) -> Floats:
    """The middles nearest to the `centres` at which no two labels overlap, within the room if it can be."""
    lefts, rights = centres - widths / 2, centres + widths / 2
    if not len(centres) or (
        lefts[0] >= 0 and rights[-1] <= room and (lefts[1:] - rights[:-1] >= _GAP).all()
    ):
        return centres.copy()
    packed = (widths + _GAP).cumsum() - (widths + _GAP) / 2
    blocks: list[tuple[float, int]] = []
    for wanted in (centres - packed).tolist():
        total, count = wanted, 1
        while blocks and blocks[-1][0] / blocks[-1][1] > total / count:
            earlier = blocks.pop()
            total, count = total + earlier[0], count + earlier[1]
        blocks.append((total, count))
    shifts = np.repeat([total / count for total, count in blocks], [count for _, count in blocks])
    spare = room - (widths + _GAP).sum()
    return np.asarray(packed + (shifts.clip(0, spare) if spare >= 0 else shifts))


def thinned(centres: Floats, widths: Floats, room: float, reach: float) -> Floats:
    """As `spread`, but NaN for those that must go, so that none is further than `reach` from its place."""
    middles = spread(centres, widths, room)
    if (np.abs(middles - centres) <= reach).all():
        return middles
    end = -_GAP * 1.0
    for index, (centre, width) in enumerate(zip(centres.tolist(), widths.tolist(), strict=True)):
        middle = max(min(centre, room - width / 2), end + _GAP + width / 2)
        middles[index], end = (
            (middle, middle + width / 2) if middle - centre <= reach else (np.nan, end)
        )
    return middles


class PlacedLabels(NamedTuple):
    size: int
    rows: int
    """Labels take turns in them."""
    middles: Floats
    widths: Floats


def place_labels(centres: Floats, texts: Sequence[str], room: float, height: float) -> PlacedLabels:
    """In one row if they fit with little shifting; else smaller; else staggered in two."""
    for size, rows, reach in ((13, 1, 8), (11, 1, 12), (11, 2 if height >= 24 else 1, 36)):
        widths, middles = (
            np.array([min(text_width(text, size) + 2, 160) for text in texts]),
            np.empty(len(texts)),
        )
        for row in range(rows):
            middles[row::rows] = thinned(centres[row::rows], widths[row::rows], room, reach)
        if np.isfinite(middles).all():
            break
    return PlacedLabels(size, rows, middles, widths)


def free_place(wanted: Iterable[Box], taken: Sequence[Box], within: Box) -> Box | None:
    for box in wanted:
        left, top, right, bottom = box[0], box[1], box[0] + box[2], box[1] + box[3]
        if (
            left < within[0]
            or top < within[1]
            or right > within[0] + within[2]
            or bottom > within[1] + within[3]
        ):
            continue
        for x, y, width, height in taken:
            if x < right and left < x + width and y < bottom and top < y + height:
                break
        else:
            return box
    return None


def paint_point_labels(
    lane: Lane, painter: QPainter, labels: Sequence[tuple[float, str, str, bool]]
) -> None:
    """Each is a time, a text, a colour, and whether it is the machine's. One that has moved gets a leader."""
    if not labels:
        return
    x, theme = lane.x(np.array([label[0] for label in labels])), lane.state.theme
    size, rows, middles, widths = place_labels(
        x, [label[1] for label in labels], lane.width, lane.height
    )
    tall, styled = (lane.height - 6) / rows, defaultdict(list)
    leaders = []
    for index, (place, middle, width) in enumerate(
        zip(x.tolist(), middles.tolist(), widths.tolist(), strict=True)
    ):
        (_, text, ink, italic), top = labels[index], 3 + index % rows * tall
        if not math.isnan(middle):
            styled[ink, italic].append(((middle - width / 2, top, width, tall), text))
        if abs(middle - place) > max(width / 3, 5):
            edge, inner = (
                (lane.height - 1, top + tall - 1)
                if index % rows
                else (0, top + max(tall / 2 - 7, 1))
            )
            leaders.append(QLineF(place, edge, middle, inner))
    painter.setPen(pen(tint(theme.muted, 0.6)))
    painter.drawLines(leaders)
    for (ink, italic), lines in styled.items():
        painter.setPen(pen(ink))
        painter.setFont(font(size, italic=italic))
        write_all(painter, lines)
    hidden = x[np.isnan(middles)]
    dots(painter, hidden, np.full(len(hidden), lane.height - 4), theme.alarm, 4)
