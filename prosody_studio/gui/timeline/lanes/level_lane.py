"""The scopes and contours of one SFC level: derived, or on a function tier of the user's."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from prosody_studio.analyses.sfc.decomposition import SEGMENTS, Level
from prosody_studio.annotation.tiers import AUTO, Interval
from prosody_studio.gui.painting import (
    LEFT,
    RIGHT,
    font,
    pen,
    text_width,
    write,
)
from prosody_studio.gui.state.timeline_state import TimelineState
from prosody_studio.gui.theme import tint
from prosody_studio.gui.timeline.lanes.lane import Facts
from prosody_studio.gui.timeline.lanes.sfc_lane import SfcLane
from prosody_studio.gui.timeline.lanes.tier_lane import AutoTierLane, SourceTierLane
from prosody_studio.sfc.derivation import FUNCTION_NAMES
from prosody_studio.sfc.scopes import Scope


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
        number = 0
        for place, (scope, contour) in enumerate(own):
            number = number + 1 if place and own[place - 1][0].end > scope.start else 0
            # Linked scopes share a unit, so neighbours take turns in colour and in their bracket's place.
            colour = tint(
                (theme.model, theme.text_model)[number % 2],
                0.25 if scope.function in self.state.mix.muted else 1,
            )
            left, right = (
                self.x(speech.starts[scope.start]) + 1,
                self.x(speech.ends[scope.end - 1]) - 1,
            )
            if right < 0 or left > self.width:
                continue
            anchor = self.x(speech.ends[scope.anchor - 1]) if scope.anchor > scope.start else left
            base = self.height - 3.5 - 3 * (number % 2)
            painter.setPen(pen(tint(colour.name(), 0.55 * colour.alphaF())))
            painter.drawLine(QLineF(max(left, -9), base, min(right, self.width + 9), base))
            for x, rise in ((left, 4), (right, 4), (anchor, base)):
                painter.drawLine(QLineF(x, base, x, base - rise))
            self.paint_values(painter, scope.start, contour, reach, colour)
            painter.setPen(pen(colour))
            is_high = self.shown(contour)[max(scope.sizes[0] - 1, 0) :][:2].mean() > reach / 4
            top = self.height - 22 if is_high else 0
            length = text_width(scope.function, 10, True) + 2
            if scope.anchor == scope.end:
                write(
                    painter,
                    (min(anchor, self.width) - length - 2, top, length, 13),
                    scope.function,
                    RIGHT,
                )
            else:
                write(
                    painter,
                    (max(min(anchor + 3, right - length), left), top, length, 13),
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
        count = model.counts(scope.function).get(scope.sizes, 0)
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
    hint = "Scopes from the text or your labels · A accepts this level as your own tier, to drag and retype"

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
