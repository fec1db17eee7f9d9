"""The tree of a clustering, beside a guide to the number of clusters."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from prosody_studio.explore.clustering import Clustering
from prosody_studio.gui.figures.axes import Axes, Plate
from prosody_studio.gui.painting import DASHED, LEFT, curve, pen, small
from prosody_studio.gui.theme import Theme, tint


def cluster_guide(clustering: Clustering, count: int) -> Plate:
    def paint(painter: QPainter, width: float, height: float, theme: Theme) -> None:
        small(
            painter,
            theme,
            (12, 2, 0.55 * width, 16),
            "The last joins of the tree, and where it is cut",
            LEFT,
        )
        _paint_tree(
            painter, theme, QRectF(16, 24, 0.55 * width - 24, height - 40), clustering, count
        )
        small(
            painter,
            theme,
            (0.57 * width, 2, 0.43 * width, 16),
            "How well they part (silhouette), by number",
            LEFT,
        )
        _paint_scores(
            painter,
            theme,
            QRectF(0.57 * width + 34, 24, 0.43 * width - 46, height - 42),
            clustering,
            count,
        )

    return paint


def _paint_tree(
    painter: QPainter, theme: Theme, box: QRectF, clustering: Clustering, count: int
) -> None:
    branches = clustering.branches
    axes = Axes(box, (0, 1), (0, branches[0].height))
    for number, (places, (left, right), height, member) in enumerate(branches):
        code = clustering.members[count][member]
        stroke = (
            pen(theme.muted)
            if number < count - 1
            else pen(theme.series[code % len(theme.series)], 1.5)
        )
        curve(
            painter,
            axes.x(np.repeat(places, 2)),
            axes.y(np.array([left, height, height, right])),
            stroke,
        )
    cut = np.mean([branch.height for branch in branches[count - 2 : count]])
    curve(painter, axes.x(np.arange(2.0)), axes.y(np.full(2, cut)), pen(theme.ink, 1, DASHED))


def _paint_scores(
    painter: QPainter, theme: Theme, box: QRectF, clustering: Clustering, count: int
) -> None:
    scores = clustering.silhouettes
    axes = Axes(box, (1.5, max(scores) + 0.5), (0, 1.1 * max(*scores.values(), 0.1)))
    axes.paint_levels(painter, theme)
    for number, score in scores.items():
        (left, right), (top,) = (
            axes.x(number + np.array([-0.35, 0.35])),
            axes.y(np.array([max(score, 0)])),
        )
        painter.fillRect(
            QRectF(left, top, right - left, box.bottom() - top),
            tint(theme.annotated, 0.9 if number == count else 0.3),
        )
        small(painter, theme, (left - 6, box.bottom() + 2, right - left + 12, 14), str(number))
