"""Figures of an SFC model: expansion grids, the learning curve, and the performance structure."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from prosody_studio.analyses.sfc.decomposition import Decomposition
from prosody_studio.annotation.tracks import Floats
from prosody_studio.gui.figures.axes import Axes, Plate, heading, padded, small
from prosody_studio.gui.painting import (
    DOTTED,
    LEFT,
    RIGHT,
    SOLID,
    curve,
    font,
    pen,
    write,
)
from prosody_studio.gui.theme import Theme
from prosody_studio.sfc.derivation import FUNCTION_NAMES
from prosody_studio.sfc.model import SfcModel
from prosody_studio.sfc.skeleton import SAMPLED_AT
from prosody_studio.sfc.structure import performance_structure

_GRID = 5


def expansion_grid(model: SfcModel, function: str, rhythm: bool) -> Plate:
    """The paper's figure 5: a function's contour as its units grow."""
    counts = {(first, second): count for first, second, count in model.tokens.get(function, ())}
    is_linking = 2 * sum(n for (a, b), n in counts.items() if a and b) > sum(counts.values())
    longest = max((a for a, _ in counts), default=1)
    if is_linking:
        cells = [[(a, b) for a in range(1, min(longest, _GRID) + 1)] for b in range(1, _GRID + 1)]
    else:
        sizes = list(range(1, min(longest + 1, 20) + 1)) if longest > 1 else [1]
        cells = [
            [(a, 0) for a in sizes[first : first + _GRID]] for first in range(0, len(sizes), _GRID)
        ]
    contours = {
        size: model.contour(function, *size)[:, slice(3, 4) if rhythm else slice(3)]
        for row in cells
        for size in row
    }
    reach = max(max(float(np.abs(contour).max()) for contour in contours.values()), 0.05)

    def paint(painter: QPainter, width: float, height: float, theme: Theme) -> None:
        scale = (
            f"lengthening, ×{np.exp(-reach):.2f} to ×{np.exp(reach):.2f}"
            if rhythm
            else f"F0, ±{reach:.1f} semitones"
        )
        title = (
            f"{function}: {FUNCTION_NAMES[function]}" if function in FUNCTION_NAMES else function
        )
        heading(
            painter,
            width,
            theme,
            title,
            f"Each cell: {scale}; its syllables, and n tokens in training. Dotted: extrapolated.",
        )
        cell_width, cell_height = (width - 16) / len(cells[0]), (height - 54) / len(cells)
        for row, sizes in enumerate(cells):
            for column, size in enumerate(sizes):
                box = QRectF(
                    12 + column * cell_width,
                    50 + row * cell_height,
                    cell_width - 8,
                    cell_height - 6,
                )
                _paint_cell(painter, theme, box, size, contours[size] / reach, counts.get(size, 0))

    return paint


def _paint_cell(
    painter: QPainter, theme: Theme, box: QRectF, size: tuple[int, int], contour: Floats, count: int
) -> None:
    step, middle = (box.width() - 12) / len(contour), box.center().y() + 6
    painter.setPen(pen(theme.line))
    painter.drawRect(box)
    painter.drawLine(QLineF(box.left(), middle, box.right(), middle))
    for syllable in range(len(contour) + 1):
        x, half = (
            box.left() + 6 + syllable * step,
            box.height() / 2 - 10 if syllable == size[0] and size[1] else 2,
        )
        painter.setPen(pen(theme.muted if half > 2 else theme.line))
        painter.drawLine(QLineF(x, middle - half, x, middle + half))
    places = SAMPLED_AT if contour.shape[1] > 1 else np.array([0.1, 0.9])
    x = box.left() + 6 + step * (np.arange(len(contour))[:, None] + places)
    y = middle - np.broadcast_to(contour, x.shape) * (box.height() / 2 - 12)
    curve(painter, x.ravel(), y.ravel(), pen(theme.model, 1.8, SOLID if count else DOTTED))
    label = (box.left() + 4, box.top() + 1, box.width() - 8, 14)
    small(painter, theme, label, " + ".join(str(n) for n in size if n), align=LEFT)
    small(painter, theme, label, f"n = {count}", align=RIGHT)


def learning_curve(model: SfcModel) -> Plate:
    """The paper's figure 6b."""

    def paint(painter: QPainter, width: float, height: float, theme: Theme) -> None:
        heading(painter, width, theme, "Learning curve", model.source)
        passes = np.arange(1.0, len(model.learning_curve) + 1)
        for side, title in enumerate(("F0: RMS error in semitones", "Log lengthening: RMS error")):
            box, errors = (
                QRectF(56 + side * width / 2, 76, width / 2 - 76, height - 122),
                model.learning_curve[:, side],
            )
            axes = Axes(box, (0, len(passes)), padded(errors.min(), errors.max()))
            axes.paint_levels(painter, theme)
            axes.paint_ticks(painter, theme)
            curve(painter, axes.x(passes), axes.y(errors), pen(theme.model, 2))
            small(painter, theme, (box.left(), 54, box.width(), 16), title, align=LEFT)
            small(painter, theme, (box.left(), box.bottom() + 22, box.width(), 16), "pass")

    return paint


def structure_tree(decomposition: Decomposition, rows: range) -> Plate:
    """The paper's figure 9: words group first where the syllable between them is least lengthened."""
    speech = decomposition.skeleton.speech
    finals = [row for row in rows if speech.ends_word[row] or row == rows[-1]]
    words = [
        speech.words[speech.word_of[row]].text or speech.syllables[row].label for row in finals
    ]
    spoken = np.nan_to_num(np.exp(decomposition.observed[:, 3] + decomposition.means[:, 3]), nan=1)
    series = [values[finals[:-1]] for values in (spoken, decomposition.lengthening())]

    def paint(painter: QPainter, width: float, height: float, theme: Theme) -> None:
        note = (
            "Height: lengthening factor of the word's last syllable. Solid: spoken. Dotted: model."
        )
        heading(painter, width, theme, "Performance structure", note)
        box = QRectF(56, 56, width - 72, height - 96)
        low = 0.8 * min(values.min(initial=1) for values in series)
        axes = Axes(
            box, (0, len(words)), (low, 1.05 * max(values.max(initial=1) for values in series))
        )
        axes.paint_levels(painter, theme)
        step = box.width() / len(words)
        strokes = (pen(theme.sound, 1.6), pen(theme.model, 1.8, DOTTED))
        for shift, values, stroke in zip((0.47, 0.53), series, strokes, strict=True):
            for join in performance_structure(values, low):
                x = box.left() + step * (shift + np.repeat([join.left, join.right], 2))
                curve(
                    painter,
                    x,
                    axes.y(
                        np.array([join.left_height, join.height, join.height, join.right_height])
                    ),
                    stroke,
                )
        painter.setFont(font(12))
        painter.setPen(pen(theme.ink))
        for index, word in enumerate(words):
            write(painter, (box.left() + index * step, box.bottom() + 6, step, 20), word)

    return paint
