"""Contours laid over each other, with the mean and confidence band of each group."""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from prosody_studio.annotation.tracks import Bools, Ints
from prosody_studio.explore.comparing import (
    SCALES,
    PlotChoices,
    groups,
    mean_band,
    scaled,
    time_axis,
)
from prosody_studio.explore.hits import TIER, Hits
from prosody_studio.gui.figures.axes import Axes, Limits, legend, padded, upright_title
from prosody_studio.gui.painting import (
    DOTTED,
    LEFT,
    bundle,
    font,
    pen,
    series_pen,
    shade,
    small,
    text_width,
    uprights,
    write,
)
from prosody_studio.gui.theme import Theme, tint

_LEFT, _GAP, _TITLE = 50, 14, 17


class ContourPlot:
    """A plate. It remembers where it last drew each contour, so that the mouse can find them."""

    def __init__(self, hits: Hits, comparison: PlotChoices, tokens: bool = True) -> None:
        self._of_points = not hits.columns["duration"].any()
        comparison = comparison._replace(landmark=comparison.landmark or "start" * self._of_points)
        self._comparison, self._tokens, self._speakers = comparison, tokens, hits.columns["speaker"]
        self._is_aligned = comparison.landmark in hits.landmarks
        self._x, self._y = time_axis(hits, comparison.landmark), scaled(hits, comparison.scale)
        self.drawn: Bools = np.isfinite(self._x[:, 0]) & np.isfinite(self._y[:, 0])
        self._colours, self._panels = (
            groups(hits, comparison.colour),
            groups(hits, comparison.panels, True),
        )
        self._by_speaker = len(set(self._speakers[self.drawn].tolist())) > 1
        self._means = {
            (panel, code): mean_band(
                self._x[rows], self._y[rows], self._speakers[rows], self._by_speaker
            )
            for panel, code in set(
                zip(
                    *(own.codes[self.drawn].tolist() for own in (self._panels, self._colours)),
                    strict=True,
                )
            )
            for rows in [self.drawn & (self._panels.codes == panel) & (self._colours.codes == code)]
        }
        self.pixels = np.full((2, *self._y.shape), np.nan)
        self.boxes: list[QRectF] = []

    def __call__(self, painter: QPainter, width: float, height: float, theme: Theme) -> None:
        if not self.drawn.any():
            small(
                painter,
                theme,
                (0, 0, width, height),
                "No hit has F0" + " and this landmark" * self._is_aligned,
            )
            return
        counts, is_coloured = (
            np.bincount(self._colours.codes[self.drawn], minlength=len(self._colours.names)),
            self._comparison.colour,
        )
        names = [
            f"{name} ({count:,})" for name, count in zip(self._colours.names, counts, strict=True)
        ]
        top = (
            legend(
                painter,
                theme,
                4,
                width,
                names if is_coloured not in ("", self._comparison.panels) else (),
            )
            + 4
        )
        size, bottom = len(self._panels.names), height - 50
        columns = min(
            range(1, size + 1),
            key=lambda n: -min(width / n / 1.3, (bottom - top) / math.ceil(size / n)),
        )
        across, down = (width - _LEFT) / columns, (bottom - top + 8) / math.ceil(size / columns)
        limits, self.boxes = self._limits(), []
        for panel, name in enumerate(self._panels.names):
            row, column = divmod(panel, columns)
            title = _TITLE * bool(name)
            box = QRectF(
                _LEFT + column * across, top + row * down + title, across - _GAP, down - 8 - title
            )
            axes, own = Axes(box, *limits), self.drawn & (self._panels.codes == panel)
            axes.paint_levels(painter, theme, column == 0)
            axes.paint_ticks(
                painter, theme, panel + columns >= size and row == (size - 1) // columns
            )
            painter.setFont(font(12, bold=True))
            painter.setPen(pen(theme.ink))
            if name:
                write(
                    painter,
                    (box.left(), box.top() - title, box.width(), title),
                    f"{name} ({own.sum():,})",
                    LEFT,
                )
            self.boxes.append(box)
            self._paint_panel(painter, theme, axes, panel, own)
        self._paint_titles(painter, theme, width, top, bottom)

    def _limits(self) -> tuple[Limits, Limits]:
        x, y = self._x[self.drawn], self._y[self.drawn]
        stray = 0.2 * (len(y) > 200)  # A few wild contours must not flatten all the others.
        low, high = np.percentile(y, [stray, 100 - stray])
        bands = np.hstack(
            [
                mean + side * margin
                for _, mean, margin in self._means.values()
                for side in (-1, 0, 1)
            ]
        )
        bands = bands.clip(
            1.4 * low - 0.4 * high, 1.4 * high - 0.4 * low
        )  # Nor must the band of two tokens.
        up = padded(np.nanmin(bands, initial=low), np.nanmax(bands, initial=high))
        return padded(*np.percentile(x, [5 * stray, 100 - 5 * stray])) if self._is_aligned else (
            0,
            1,
        ), up

    def _paint_panel(
        self, painter: QPainter, theme: Theme, axes: Axes, panel: int, own: Bools
    ) -> None:
        painter.save()
        painter.setClipRect(axes.box)
        self.pixels[:, own] = axes.x(self._x[own]), axes.y(self._y[own].clip(*axes.up))
        if self._is_aligned:
            uprights(
                painter,
                axes.x(np.zeros(1)),
                axes.box.top(),
                axes.box.bottom(),
                pen(theme.muted, 1, DOTTED),
            )
        cells = [
            (code, own & (self._colours.codes == code))
            for code in np.unique(self._colours.codes[own]).tolist()
        ]
        opacity = float(np.clip(2.2 / math.sqrt(max(own.sum(), 1)), 0.05, 0.55))
        for code, rows in cells if self._tokens else ():
            bundle(
                painter,
                self.pixels[0, rows],
                self.pixels[1, rows],
                tint(theme.series[code % len(theme.series)], opacity),
            )
        means = [(code, self._means[panel, code]) for code, _ in cells]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for code, (x, mean, margin) in means:
            colour = tint(theme.series[code % len(theme.series)], min(0.22, 0.7 / len(means)))
            shade(
                painter,
                axes.x(x),
                axes.y(mean - margin),
                axes.y(mean + margin),
                np.isfinite(mean + margin),
                colour,
            )
        for code, (x, mean, _) in means:
            path = pg.arrayToQPath(axes.x(x), axes.y(mean), connect="finite")
            painter.strokePath(path, pen(tint(theme.paper, 0.8), 4.6))
            painter.strokePath(path, series_pen(theme.series, code, 2.4))
        painter.restore()

    def _paint_titles(
        self, painter: QPainter, theme: Theme, width: float, top: float, bottom: float
    ) -> None:
        landmark, scale = self._comparison.landmark, self._comparison.scale
        anchor = (
            f"the start of {landmark.removeprefix(TIER)}"
            if landmark.startswith(TIER)
            else f"the {landmark}"
        )
        anchor = "the point" if self._of_points and landmark in ("start", "end") else anchor
        small(
            painter,
            theme,
            (_LEFT, bottom + 17, width - _LEFT, 15),
            f"seconds from {anchor}" if self._is_aligned else "normalised time",
        )
        is_tall = bottom - top > text_width(SCALES[scale], 11)
        upright_title(
            painter, theme, top, bottom, SCALES[scale] if is_tall else SCALES[scale].split()[0]
        )
        missing = (
            f" Not drawn: {(~self.drawn).sum():,} with no F0{' or landmark' * self._is_aligned}."
            * (not self.drawn.all())
        )
        units = "speakers" if self._by_speaker else "the tokens of one speaker"
        note = f"Mean and 95% band over {units}.{missing}"
        small(painter, theme, (_LEFT, bottom + 33, width - _LEFT, 15), note, LEFT)

    def nearest(self, at: QPointF, reach: float = 8) -> int | None:
        x = self.pixels[0]
        with np.errstate(all="ignore"):
            place = ((at.x() - x[:, 0]) / (x[:, 1] - x[:, 0])).clip(0, x.shape[1] - 1)
            left, rows = (
                np.nan_to_num(place).clip(max=x.shape[1] - 2).astype(np.intp),
                np.arange(len(x)),
            )
            near = self.pixels[:, rows, left] + np.diff(
                [self.pixels[:, rows, left + k] for k in (0, 1)], axis=0
            )[0] * (place - left)
        distances = np.where(
            self._in_panel(at),
            np.nan_to_num(np.hypot(near[0] - at.x(), near[1] - at.y()), nan=np.inf),
            np.inf,
        )
        return int(distances.argmin()) if distances.min(initial=np.inf) <= reach else None

    def crossing(self, loop: Sequence[QPointF]) -> Ints:
        """The contours that pass through a loop, in the panel where most of it lies."""
        corners = np.array([(point.x(), point.y()) for point in loop[:: len(loop) // 80 + 1]])
        rows = np.flatnonzero(self._in_panel(QPointF(*corners.mean(axis=0))))
        ends = self.pixels[:, rows, :, None]
        x, y = (ends[:, :, :-1] + np.diff(ends, axis=2) * np.linspace(0, 1, 6)).reshape(
            2, len(rows), 6 * (ends.shape[2] - 1)
        )
        (left, top), (right, bottom) = corners.min(axis=0), corners.max(axis=0)
        owner, step = np.nonzero((x >= left) & (x <= right) & (y >= top) & (y <= bottom))
        x, y, inside = x[owner, step], y[owner, step], np.zeros(len(owner), dtype=bool)
        for (x1, y1), (x2, y2) in zip(corners, np.roll(corners, 1, axis=0), strict=True):
            inside ^= ((y1 > y) != (y2 > y)) & (x < x1 + (y - y1) * (x2 - x1) / (y2 - y1 or 1))
        return rows[np.unique(owner[inside])]

    def _in_panel(self, at: QPointF) -> Bools:
        panel = next(
            (n for n, box in enumerate(self.boxes) if box.adjusted(-6, -6, 6, 6).contains(at)), -1
        )
        return np.asarray(self.drawn & (self._panels.codes == panel))
