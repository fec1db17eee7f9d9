"""Functions side by side: their contours on one plot, and what is lost without each."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter, QPen

from prosody_studio.annotation.tracks import Floats
from prosody_studio.gui.figures.axes import (
    Axes,
    Limits,
    Plate,
    heading,
    legend,
    padded,
    upright_title,
)
from prosody_studio.gui.painting import (
    DOTTED,
    LEFT,
    RIGHT,
    curve,
    dots,
    pen,
    series_pen,
    shade,
    small,
    text_width,
    uprights,
)
from prosody_studio.gui.theme import Theme, tint
from prosody_studio.sfc.derivation import FUNCTION_NAMES
from prosody_studio.sfc.findings import Findings
from prosody_studio.sfc.model import SfcModel
from prosody_studio.sfc.skeleton import SAMPLED_AT

ASPECTS = ("F0 (semitones)", "log lengthening")
Size = tuple[int, int]


class Curve(NamedTuple):
    function: str
    speaker: str = ""
    """Empty for the contour that all speakers share."""


def function_title(function: str) -> str:
    return f"{function}: {FUNCTION_NAMES[function]}" if function in FUNCTION_NAMES else function


def size_title(size: Size) -> str:
    return " + ".join(str(n) for n in size if n)


def shared_sizes(model: SfcModel, curves: Sequence[Curve]) -> list[Size]:
    """First those at which even the rarest of the functions has most tokens."""
    counts = [model.counts(own.function) for own in curves]
    sizes = sorted({size for own in counts for size in own})
    return sorted(sizes, key=lambda size: sorted(own.get(size, 0) for own in counts), reverse=True)


def _shown(contour: Floats, rhythm: bool) -> Floats:
    return (contour[:, [3, 3, 3]] if rhythm else contour[:, :3]).ravel()


def contour_limits(contours: Sequence[Floats], rhythm: bool) -> Limits:
    values = np.concatenate(
        [np.array([-1, 1]) * (0.05 if rhythm else 0.5), *(_shown(own, rhythm) for own in contours)]
    )
    return padded(values.min(), values.max())


def syllable_axes(
    painter: QPainter, theme: Theme, box: QRectF, size: Size, limits: Limits, numbered: bool = True
) -> Axes:
    """With a dotted line at the anchor."""
    count = sum(size)
    axes = Axes(box, (0, count), limits)
    axes.paint_levels(painter, theme, numbered)
    uprights(
        painter,
        axes.x(np.arange(count + 1.0)),
        box.bottom() - 3,
        box.bottom() + 2,
        pen(theme.muted),
    )
    painter.setPen(pen(theme.muted))
    painter.drawLine(QLineF(box.bottomLeft(), box.bottomRight()))
    if all(size):
        uprights(
            painter,
            axes.x(np.array(size[:1], dtype=float)),
            box.top(),
            box.bottom(),
            pen(theme.muted, 1, DOTTED),
        )
    step = math.ceil(16 * count / max(box.width(), 1))
    for number in range(step, count + 1, step):
        small(
            painter,
            theme,
            (box.left() + (number - 0.5) * box.width() / count - 10, box.bottom() + 1, 20, 13),
            str(number),
        )
    return axes


def paint_contour(
    painter: QPainter,
    axes: Axes,
    contour: Floats,
    band: tuple[Floats, Floats] | None,
    rhythm: bool,
    stroke: QPen,
) -> None:
    x = axes.x((np.arange(len(contour))[:, None] + SAMPLED_AT).ravel())
    if band:
        low, high = (axes.y(_shown(side, rhythm)) for side in band)
        shade(painter, x, low, high, np.isfinite(x), tint(stroke.color().name(), 0.18))
    curve(painter, x, axes.y(_shown(contour, rhythm)), stroke)


def comparison(model: SfcModel, curves: Sequence[Curve], size: Size | None, rhythm: bool) -> Plate:
    size = size or shared_sizes(model, curves)[0]
    drawn, names = [], []
    for function, speaker in curves:
        contour = (
            model.contour_of(speaker, function, *size)
            if speaker
            else model.contour(function, *size)
        )
        count = model.counts(function).get(size, 0)
        names.append(
            f"{function}, {speaker}" + " (never used)" * (contour is None)
            if speaker
            else f"{function} (n = {count} of {model.count(function)})"
        )
        drawn.append((contour, None if speaker else model.band(function, *size)))
    limits = contour_limits(
        [own for shape, band in drawn for own in (shape, *(band or ())) if own is not None], rhythm
    )

    def paint(painter: QPainter, width: float, height: float, theme: Theme) -> None:
        top = legend(painter, theme, 6, width, names) + 8
        axes = syllable_axes(
            painter, theme, QRectF(56, top, width - 70, height - top - 52), size, limits
        )
        for index, (contour, band) in enumerate(drawn):
            if contour is not None:
                paint_contour(
                    painter, axes, contour, band, rhythm, series_pen(theme.series, index, 2.4)
                )
        upright_title(painter, theme, top, axes.box.bottom(), ASPECTS[rhythm])
        small(
            painter,
            theme,
            (56, height - 36, width - 70, 15),
            "syllable" + " (dotted: the anchor)" * all(size),
        )
        note = "n: tokens of this length. " * any(not own.speaker for own in curves)
        if model.findings and note:
            note += f"Band: 95%, by a bootstrap of {model.findings.held_out}."
        small(painter, theme, (12, height - 19, width - 20, 15), note, LEFT)

    return paint


def losses(model: SfcModel, findings: Findings, rhythm: bool) -> Plate:
    names = findings.ranked(rhythm)
    values = np.array(
        [[own[name][rhythm] for name in names] for own in (findings.silenced, findings.losses)]
    )
    limits = padded(np.nanmin(values, initial=0), np.nanmax(values, initial=0.01))
    titles = [f"{function_title(name)} ({model.count(name):,})" for name in names]

    def paint(painter: QPainter, width: float, height: float, theme: Theme) -> None:
        note = f"On its own syllables, with {findings.held_out} held out, and 95% intervals."
        heading(painter, width, theme, "What is lost without each function", note)
        top = (
            legend(
                painter,
                theme,
                44,
                width,
                ["silenced", "retrained without it"],
            )
            + 4
        )
        left = min(max(text_width(title, 11) for title in titles) + 22, width / 2)
        axes = Axes(QRectF(left, top, width - left - 16, height - top - 42), limits, (0, 1))
        axes.paint_ticks(painter, theme)
        uprights(painter, axes.x(np.zeros(1)), top, axes.box.bottom(), pen(theme.muted))
        step = axes.box.height() / len(names)
        for place, title in enumerate(titles):
            middle = top + (place + 0.5) * step
            painter.fillRect(
                QRectF(left, middle - step / 2, axes.box.width(), step),
                tint(theme.line, 0.25 * (place % 2)),
            )
            small(painter, theme, (4, middle - 7, left - 12, 14), title, RIGHT)
            if np.isnan(values[0, place, 0]):
                small(
                    painter,
                    theme,
                    (left, middle - 7, axes.box.width(), 14),
                    "too rare to test",
                    RIGHT,
                )
                continue
            for kind, own in enumerate(values[:, place]):
                x, y = axes.x(own), np.full(3, middle + (kind - 0.5) * min(step / 2.5, 8))
                curve(painter, x[1:], y[1:], pen(theme.series[kind], 1.6))
                dots(painter, x[:1], y[:1], theme.series[kind], 6)
        small(
            painter,
            theme,
            (left, height - 22, axes.box.width(), 15),
            f"growth of the RMS error in {ASPECTS[rhythm]}",
        )

    return paint
