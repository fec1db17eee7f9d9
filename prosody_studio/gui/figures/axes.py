"""What plots have in common: a frame with scales, small print, and a legend."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from prosody_studio.annotation.tracks import Floats
from prosody_studio.gui.painting import (
    LEFT,
    RIGHT,
    font,
    pen,
    round_ticks,
    series_pen,
    small,
    text_width,
    uprights,
    write,
)
from prosody_studio.gui.theme import Theme, tint

Plate = Callable[[QPainter, float, float, Theme], None]
"""Paints itself in a width and a height."""
Limits = tuple[float, float]


class Axes(NamedTuple):
    box: QRectF
    across: Limits
    up: Limits

    def x(self, values: Floats) -> Floats:
        low, high = self.across
        return self.box.left() + (values - low) / max(high - low, 1e-9) * self.box.width()

    def y(self, values: Floats) -> Floats:
        low, high = self.up
        return self.box.bottom() - (values - low) / max(high - low, 1e-9) * self.box.height()

    def paint_levels(self, painter: QPainter, theme: Theme, numbered: bool = True) -> None:
        ticks = round_ticks(*self.up, max(self.box.height() / 20, 2.5))
        for value, level in zip(ticks.tolist(), self.y(ticks).tolist(), strict=True):
            painter.setPen(pen(tint(theme.muted, 0.6) if value == 0 else theme.line, 0.7))
            painter.drawLine(QLineF(self.box.left(), level, self.box.right(), level))
            if numbered:
                small(
                    painter, theme, (self.box.left() - 44, level - 7, 40, 14), _number(value), RIGHT
                )

    def paint_ticks(self, painter: QPainter, theme: Theme, numbered: bool = True) -> None:
        ticks, bottom = round_ticks(*self.across, max(self.box.width() / 50, 2)), self.box.bottom()
        painter.setPen(pen(theme.muted))
        painter.drawLine(QLineF(self.box.left(), bottom, self.box.right(), bottom))
        uprights(painter, self.x(ticks), bottom, bottom + 3, pen(theme.muted))
        for value, place in (
            zip(ticks.tolist(), self.x(ticks).tolist(), strict=True) if numbered else ()
        ):
            small(painter, theme, (place - 24, bottom + 3, 48, 14), _number(value))


def _number(value: float) -> str:
    return f"{round(value, 6) + 0:g}".replace("-", "−")


def padded(low: float, high: float) -> Limits:
    margin = 0.06 * (high - low) + 1e-3
    return float(low - margin), float(high + margin)


def upright_title(painter: QPainter, theme: Theme, top: float, bottom: float, text: str) -> None:
    """Along the left edge."""
    painter.save()
    painter.rotate(-90)
    small(painter, theme, (-bottom, 2, bottom - top, 16), text)
    painter.restore()


def heading(painter: QPainter, width: float, theme: Theme, title: str, note: str) -> None:
    painter.setFont(font(14, bold=True))
    painter.setPen(pen(theme.ink))
    write(painter, (12, 6, width - 24, 20), title, LEFT)
    small(painter, theme, (12, 26, width - 24, 16), note, LEFT)


def legend(
    painter: QPainter, theme: Theme, top: float, width: float, names: Sequence[str]
) -> float:
    """Of the theme's series. Returns where it ends."""
    left = 12.0
    painter.setFont(font(12))
    for index, name in enumerate(names):
        length = min(text_width(name, 12) + 2, 220)
        if left > 12 and left + length + 32 > width:
            left, top = 12, top + 17
        painter.setPen(series_pen(theme.series, index, 2.4))
        painter.drawLine(QLineF(left, top + 9, left + 24, top + 9))
        painter.setPen(pen(theme.ink))
        write(painter, (left + 28, top, length, 17), name, LEFT)
        left += length + 40
    return top + 20 * bool(names)
