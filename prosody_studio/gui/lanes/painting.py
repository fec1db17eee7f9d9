"""Drawing many things in one call, in pixels."""

import math
from functools import lru_cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from prosody_studio.annotation.tracks import Bools, Floats

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
SOLID, DASHED, DOTTED = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine
DASH_DOT = Qt.PenStyle.DashDotLine


def pen(colour: str | QColor, width: float = 1.0, style: Qt.PenStyle = SOLID) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap)


@lru_cache
def font(pixels: int = 13, bold: bool = False, italic: bool = False) -> QFont:
    chosen = QFont()
    chosen.setPixelSize(pixels)
    chosen.setBold(bold)
    chosen.setItalic(italic)
    return chosen


@lru_cache(maxsize=8192)
def text_width(text: str, pixels: int = 13, bold: bool = False) -> float:
    return QFontMetricsF(font(pixels, bold)).horizontalAdvance(text)


def write(
    painter: QPainter,
    box: tuple[float, float, float, float],
    text: str,
    align: Qt.AlignmentFlag = CENTRE,
) -> None:
    """One line of plain text in a box (left, top, width, height), shortened if it must be."""
    used = painter.font()
    if text_width(text, used.pixelSize(), used.bold()) > box[2]:
        if box[2] > 30:
            metrics = QFontMetricsF(used)
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, box[2])
        align = LEFT
    painter.drawText(QRectF(*box), align | Qt.TextFlag.TextSingleLine, text)


def curve(painter: QPainter, x: Floats, y: Floats, stroke: QPen, smooth: bool = True) -> None:
    """A line through the points, broken at NaN."""
    if len(x) > 1:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
        painter.strokePath(pg.arrayToQPath(x, y, connect="finite"), stroke)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


def uprights(
    painter: QPainter, x: Floats, top: Floats | float, bottom: Floats | float, stroke: QPen
) -> None:
    """Vertical lines."""
    if len(x):
        y = np.empty(2 * len(x))
        y[::2], y[1::2] = top, bottom
        painter.strokePath(pg.arrayToQPath(np.repeat(x, 2), y, connect="pairs"), stroke)


def shade(painter: QPainter, x: Floats, one: Floats, other: Floats, where: Bools, colour: QColor) -> None:
    """Fill between two curves."""
    for first, last in np.flatnonzero(np.diff(where, prepend=False, append=False)).reshape(-1, 2).tolist():
        own = slice(first, last)
        outline = pg.arrayToQPath(np.append(x[own], x[own][::-1]), np.append(one[own], other[own][::-1]))
        painter.fillPath(outline, colour)


def dots(painter: QPainter, x: Floats, y: Floats, colour: str | QColor, size: float) -> None:
    if not len(x):
        return
    polygon = pg.functions.create_qpolygonf(len(x))
    points = pg.functions.ndarray_from_qpolygonf(polygon)
    points[:, 0], points[:, 1] = x, y
    is_round = size > 2 and len(x) < 600
    stroke = pen(colour, size if is_round else 1)
    stroke.setCapStyle(Qt.PenCapStyle.RoundCap if is_round else Qt.PenCapStyle.SquareCap)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, is_round)
    painter.setPen(stroke)
    painter.drawPoints(polygon)
    if not is_round:
        for shift in ((1, 0), (0, 1), (-1, 0)):
            points += shift
            painter.drawPoints(polygon)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


def round_ticks(low: float, high: float, most: float) -> Floats:
    """Multiples of 1, 2 or 5 times a power of ten; about `most` of them at the most."""
    rough = max(high - low, 1e-9) / max(most, 1)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return np.arange(math.ceil(low / step), math.floor(high / step) + 1, dtype=np.float64) * step
