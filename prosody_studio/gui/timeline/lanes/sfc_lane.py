"""The SFC decomposition: the skeleton and its prediction, a lane for each level, and the residual."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from prosody_studio.analyses.sfc.decomposition import SEGMENTS, Decomposition, Level
from prosody_studio.annotation.tiers import AUTO, Interval
from prosody_studio.annotation.tracks import Floats, hertz
from prosody_studio.gui.painting import (
    DASHED,
    LEFT,
    RIGHT,
    SOLID,
    curve,
    font,
    pen,
    round_ticks,
    text_width,
    write,
)
from prosody_studio.gui.state.timeline_state import TimelineState
from prosody_studio.gui.theme import tint
from prosody_studio.gui.timeline.lanes.lane import Facts, Lane
from prosody_studio.gui.timeline.lanes.tier_lane import AutoTierLane, SourceTierLane
from prosody_studio.sfc.derivation import FUNCTION_NAMES
from prosody_studio.sfc.flesh import SHORTEST_PAUSE
from prosody_studio.sfc.scopes import Scope

_PIXELS_A_SYLLABLE = 6


class SfcLane(Lane):
    """Draws skeleton values over time: F0 as a line, or lengthening as bars."""

    group = "sfc"
    computed = True
    prefix = ""

    @property
    def decomposition(self) -> Decomposition:
        return next(
            d
            for d in self.state.annotated.decompositions
            if d.skeleton.speech.prefix == self.prefix
        )

    def rows_in_view(self) -> range:
        """No rows where there are too many to draw."""
        speech, view = self.decomposition.skeleton.speech, self.state.viewport
        first, last = speech.starts.searchsorted([view.start, view.end]).tolist()
        crowded = (last - first) * _PIXELS_A_SYLLABLE > self.width
        return range(0) if crowded else range(max(first - 2, 0), min(last + 1, len(speech.starts)))

    def shown(self, values: Floats) -> Floats:
        return values[:, 3:] if self.state.display.rhythm else values[:, :3]

    def y(self, values: Floats, reach: float) -> Floats:
        return np.asarray(self.height / 2 * (1 - 0.9 * values / reach))

    def reach(self, *parts: Floats) -> float:
        """The largest value of the scale."""
        least = 0.3 if self.state.display.rhythm else 2.0
        return max(
            least, *(float(np.nanmax(np.abs(self.shown(part)), initial=0)) for part in parts)
        )

    def level_reach(self, rows: range, *own: Floats) -> float:
        """One for all levels and the residual, unless each is to have its `own`."""
        if not self.state.display.own_scales:
            levels = self.decomposition.levels
            own = (
                self.residual(rows),
                *(shape for level in levels for _, shape in self.in_view(level, rows)),
            )
        return self.reach(np.vstack([np.zeros((1, 4)), *own]))

    def residual(self, rows: range) -> Floats:
        own = slice(rows.start, rows.stop)
        return self.decomposition.observed[own] - self.decomposition.predicted(self.state.mix)[own]

    def in_view(self, level: Level, rows: range) -> list[tuple[Scope, Floats]]:
        """Each scope has the function that it is supposed to."""
        heard = (
            (level.scopes[i], *self.decomposition.contour(level, i, self.state.mix))
            for i in level.over(rows)
        )
        return [(scope._replace(function=function), contour) for scope, function, contour in heard]

    def paint_zero(self, painter: QPainter) -> None:
        painter.fillRect(
            QRectF(0, self.height // 2, self.width, 1), tint(self.state.theme.line, 0.8)
        )

    def paint_values(
        self,
        painter: QPainter,
        first: int,
        values: Floats,
        reach: float,
        colour: QColor,
        predicted: bool = False,
    ) -> None:
        skeleton, rows = self.decomposition.skeleton, slice(first, first + len(values))
        y = self.y(self.shown(values), reach)
        if not self.state.display.rhythm:
            # The line breaks at pauses, where a fourth, unknown point is put in.
            paused = (
                np.append(skeleton.speech.starts[rows][1:] - skeleton.speech.ends[rows][:-1], 0)
                > SHORTEST_PAUSE
            )
            x, gaps = self.x(skeleton.times[rows]).ravel(), 3 * np.flatnonzero(paused) + 3
            stroke = pen(colour, 1.6, DASHED if predicted else SOLID)
            curve(painter, np.insert(x, gaps, np.nan), np.insert(y.ravel(), gaps, np.nan), stroke)
            return
        lefts, rights = (
            self.x(edges[rows]).tolist() for edges in (skeleton.speech.starts, skeleton.speech.ends)
        )
        for left, right, top in zip(lefts, rights, y[:, 0].tolist(), strict=True):
            if np.isfinite(top):
                bar = QRectF(
                    QPointF(left + 2, top), QPointF(right - 2, self.height / 2)
                ).normalized()
                if predicted:
                    painter.setPen(pen(colour, 1.5, DASHED))
                    painter.drawRect(bar)
                else:
                    painter.fillRect(bar, tint(colour.name(), 0.5 * colour.alphaF()))

    def paint_reach(self, painter: QPainter, reach: float) -> None:
        """In the gutter."""
        painter.setClipping(False)
        painter.setFont(font(9))
        painter.setPen(pen(self.state.theme.muted))
        text = f"×{np.exp(reach):.1f}" if self.state.display.rhythm else f"±{reach:.0f} st"
        write(painter, (-64, self.height - 13, 58, 12), text, RIGHT)


class SkeletonLane(SfcLane):
    group = "skeleton"
    least_height = 70
    most_height = 240
    stretch = 1.6
    hint = "Solid: spoken. Dashed: the sum of the functional contours · F7 switches between the two sounds"

    def __init__(self, state: TimelineState, prefix: str) -> None:
        super().__init__(state, f"{prefix}sfc skeleton", f"{prefix}SFC")
        self.prefix = prefix

    def _series(self) -> tuple[range, Floats, Floats]:
        rows, decomposition = self.rows_in_view(), self.decomposition
        own = slice(rows.start, rows.stop)
        return rows, decomposition.observed[own], decomposition.predicted(self.state.mix)[own]

    def paint(self, painter: QPainter) -> None:
        (rows, observed, predicted), theme = self._series(), self.state.theme
        if not rows:
            self.paint_notice(painter, "Zoom in to see the decomposition")
            return
        reach, decomposition = self.reach(observed, predicted), self.decomposition
        self.paint_zero(painter)
        self.paint_values(painter, rows.start, observed, reach, QColor(theme.sound))
        self.paint_values(
            painter, rows.start, predicted, reach, QColor(theme.model), predicted=True
        )
        notes = ["solid: spoken", "dashed: model" + " of other speakers" * decomposition.foreign]
        notes += ["with a hypothesis"] * bool(self.state.mix.hypotheses)
        notes += [f"without {', '.join(sorted(self.state.mix.muted))}"] * bool(self.state.mix.muted)
        painter.setFont(font(10))
        painter.setPen(pen(theme.muted))
        write(painter, (4, 1, self.width - 8, 13), " · ".join(notes), RIGHT)

    def paint_gutter(self, painter: QPainter) -> None:
        self.title = f"{self.prefix}SFC {'rhythm' if self.state.display.rhythm else 'melody'}"
        super().paint_gutter(painter)
        reach = self.reach(*self._series()[1:])
        if self.state.display.rhythm:
            ratios = np.array([0.5, 1, 2, 4])
            ticks = list(
                zip(self.y(np.log(ratios), reach), (f"×{r:g}" for r in ratios), strict=True)
            )
        else:
            values = round_ticks(-reach, reach, self.height / 24)
            ticks = list(zip(self.y(values, reach), (f"{v + 0:g} st" for v in values), strict=True))
        self.paint_scale(painter, ticks)

    def facts(self) -> list[Facts]:
        decomposition, time = self.decomposition, self.state.viewport.selection[0]
        fit = decomposition.fit(decomposition.utterance_at(time))
        rows = [("F0 fit", f"{fit['rms']:.1f} st RMS, r = {fit['r']:.2f}")] * bool(
            np.isfinite(fit["rms"])
        )
        registers = [
            ("Register", f"{hertz(own.means)[0]:.0f} Hz, span ×{own.span:.2f}, {own.origin}")
            for own in decomposition.registers
        ]
        return [
            Facts("SFC, this utterance", [*rows, ("Model", decomposition.model.source), *registers])
        ]


class ResidualLane(SfcLane):
    least_height = 34
    most_height = 90
    stretch = 0.8

    def __init__(self, state: TimelineState, prefix: str) -> None:
        super().__init__(state, f"{prefix}sfc residual", "residual")
        self.prefix = prefix

    def paint(self, painter: QPainter) -> None:
        if rows := self.rows_in_view():
            residual = self.residual(rows)
            reach = self.level_reach(rows, residual)
            self.paint_zero(painter)
            self.paint_values(painter, rows.start, residual, reach, QColor(self.state.theme.muted))
            self.paint_reach(painter, reach)


class _LevelLane(SfcLane):
    """The contours of one level."""

    least_height = 34
    most_height = 90
    stretch = 0.8
    level_name = ""

    def name_level(self, prefix: str, name: str) -> None:
        self.prefix, self.level_name, self.id = prefix, name, f"level {name}"
        self.title = name.removeprefix(prefix).removeprefix("sfc-").removeprefix("from-")

    @property
    def level(self) -> Level:
        return next(level for level in self.decomposition.levels if level.name == self.level_name)

    def paint(self, painter: QPainter) -> None:
        rows, theme, speech = (
            self.rows_in_view(),
            self.state.theme,
            self.decomposition.skeleton.speech,
        )
        if not rows:
            return
        own = self.in_view(self.level, rows)
        reach = self.level_reach(rows, *(contour for _, contour in own))
        self.paint_zero(painter)
        if self.level_name.endswith(SEGMENTS):
            total = np.zeros((len(rows), 4))
            for scope, contour in own:
                total[scope.start - rows.start] += contour[0] * (
                    scope.function not in self.state.mix.muted
                )
            self.paint_values(painter, rows.start, total, reach, QColor(theme.muted))
            own = []
        painter.setFont(font(10, bold=self.level.own is not None, italic=self.level.own is None))
        for number, (scope, contour) in enumerate(own):
            # Linked scopes share a unit, so neighbours take turns in colour and in their bracket's place.
            colour = tint(
                (theme.model, theme.text_model)[number % 2],
                0.25 if scope.function in self.state.mix.muted else 1,
            )
            left, right = (
                self.x(speech.starts[scope.start]) + 1,
                self.x(speech.ends[scope.end - 1]) - 1,
            )
            anchor = self.x(speech.ends[scope.anchor - 1]) if scope.anchor > scope.start else left
            base = self.height - 3.5 - 3 * (number % 2)
            painter.setPen(pen(tint(colour.name(), 0.55 * colour.alphaF())))
            painter.drawLine(QLineF(max(left, -9), base, min(right, self.width + 9), base))
            for x, rise in ((left, 4), (right, 4), (anchor, base)):
                painter.drawLine(QLineF(x, base, x, base - rise))
            self.paint_values(painter, scope.start, contour, reach, colour)
            painter.setPen(pen(colour))
            length = text_width(scope.function, 10, True) + 2
            if scope.anchor == scope.end:
                write(
                    painter,
                    (min(anchor, self.width) - length - 2, 0, length, 13),
                    scope.function,
                    RIGHT,
                )
            else:
                write(
                    painter,
                    (max(min(anchor + 3, right - length), left), 0, length, 13),
                    scope.function,
                    LEFT,
                )
        self.paint_reach(painter, reach)

    def scope_at(self, time: float) -> Scope | None:
        return self.decomposition.scope_at(self.level, time)

    def describe(self, scope: Scope) -> list[tuple[str, str]]:
        units = [
            self.decomposition.words(scope.start, scope.anchor),
            self.decomposition.words(scope.anchor, scope.end),
        ]
        model = self.decomposition.model
        count = sum(n for a, b, n in model.tokens.get(scope.function, ()) if (a, b) == scope.sizes)
        return [
            (scope.function, FUNCTION_NAMES.get(scope.function, "")),
            ("Words", "  |  ".join(filter(None, units))),
            ("Syllables", " + ".join(str(size) for size in scope.sizes if size)),
            (
                "Trained on",
                f"{count} of this size" if model.knows(scope.function) else "none of this function",
            ),
        ]

    def hover(self, at: QPointF) -> str:
        scope = self.scope_at(self.time(at.x()))
        return (
            "\n".join(f"{name}: {value}".rstrip(": ") for name, value in self.describe(scope)[:2])
            if scope
            else ""
        )

    def facts(self) -> list[Facts]:
        scope = self.scope_at(sum(self.state.viewport.selection) / 2)
        return [Facts("Function", self.describe(scope))] if scope else []

    def select_scope(self, time: float) -> None:
        speech, scope = self.decomposition.skeleton.speech, self.scope_at(time)
        span = (
            Interval(speech.starts[scope.start], speech.ends[scope.end - 1])
            if scope
            else Interval(time, time)
        )
        self.state.viewport.select(span.start, span.end)


class DerivedLevelLane(_LevelLane, AutoTierLane):
    hint = (
        "Scopes derived from the text · A accepts this level as your own tier, to drag and retype"
    )

    def __init__(self, state: TimelineState, prefix: str, level: Level) -> None:
        super().__init__(state, level.name + AUTO)
        self.name_level(prefix, level.name)

    @property
    def is_vacant(self) -> bool:
        speech, view = self.decomposition.skeleton.speech, self.state.viewport
        rows = range(
            int(speech.ends.searchsorted(view.start)), int(speech.starts.searchsorted(view.end))
        )
        return not self.level.over(rows)

    def click(self, at: QPointF) -> None:
        self.select_scope(self.time(at.x()))


class OwnLevelLane(_LevelLane, SourceTierLane):
    hint = "Drag a scope's edge or anchor · type to retag it (:DG, :FF) · Enter adds a point"

    def __init__(self, state: TimelineState, prefix: str, level: Level) -> None:
        assert level.own is not None
        super().__init__(state, level.own)
        self.name_level(prefix, level.name)

    def paint(self, painter: QPainter) -> None:
        super().paint(painter)
        tier = self.units()
        view, chosen = self.state.viewport, self.selected() if self.active else None
        for index in tier.indices(view.start, view.end) if self.rows_in_view() else ():
            size = 9 if tier.entries[index] == chosen else 5
            handle = QRectF(
                self.x(tier.entries[index].start) - size / 2, self.height - size - 2, size, size
            )
            painter.fillRect(handle, QColor(self.state.theme.annotated))
