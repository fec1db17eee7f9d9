"""Breaks and prominences: annotated above, predicted below, and how they differ in between."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from prosody_studio.analyses.events.overlay import Events, disagreement
from prosody_studio.annotation.event_labels import LABELS, MAJOR, MINOR, NONE, PROMINENCE, UNKNOWN
from prosody_studio.annotation.tiers import Tier
from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.corpus.edits import Edit
from prosody_studio.gui.painting import DASHED, RIGHT, SOLID, band, font, pen, uprights, write
from prosody_studio.gui.state.timeline_state import TimelineState
from prosody_studio.gui.theme import tint
from prosody_studio.gui.timeline.lanes.event_facts import event_facts
from prosody_studio.gui.timeline.lanes.lane import GUTTER, Facts, Lane

KEYS = {
    "m": MAJOR,
    "n": MINOR,
    "p": PROMINENCE,
    "o": NONE,
    "3": MAJOR,
    "2": MINOR,
    "1": PROMINENCE,
    "0": NONE,
}
_SIGNS = {"miss": "−", "insertion": "+", "confusion": "≠"}
_PIXELS_A_UNIT = 11
_GAUGE = 9
"""The height of the confidence bars."""


class EventsLane(Lane):
    group = "events"
    computed = True
    least_height = 66
    most_height = 80
    hint = "M major break · N minor break · P prominence · O none · A accepts the prediction"

    def __init__(self, state: TimelineState, name: str) -> None:
        super().__init__(state, name, name)

    @property
    def events(self) -> Events:
        return next(events for events in self.state.annotated.events if events.name == self.id)

    def units(self) -> Tier:
        return self.events.units

    @property
    def _row(self) -> float:
        """The height of each of the two rows."""
        return (self.height - 1 - _GAUGE) // 2

    def paint_gutter(self, painter: QPainter) -> None:
        theme, row = self.state.theme, self._row
        painter.setFont(font(12, bold=self.active, italic=self.locked))
        for top, title, colour in (
            (0.0, self.title, theme.annotated),
            (row, self.state.proposer, theme.predicted),
        ):
            painter.setPen(pen(colour))
            write(painter, (8 - GUTTER, top, GUTTER - 14, row), title, RIGHT)
        painter.setFont(font(9))
        painter.setPen(pen(theme.muted))
        write(painter, (8 - GUTTER, self.height - 14, GUTTER - 14, 12), "confidence", RIGHT)

    def paint(self, painter: QPainter) -> None:
        events, view, theme, row = self.events, self.state.viewport, self.state.theme, self._row
        shown = events.units.indices(view.start, view.end)
        span, decoding = slice(shown.start, shown.stop), events.decoding
        rows = events.rows[span]
        lefts, rights = (
            self.x(edges[span]).round() for edges in (events.units.starts, events.units.ends)
        )
        annotated = events.annotated[rows]
        predicted = decoding.events[rows] if decoding else np.full(len(rows), UNKNOWN)
        painter.fillRect(QRectF(0, row, self.width, 1), QColor(theme.line))
        if len(shown) * _PIXELS_A_UNIT > self.width:
            self._paint_from_afar(painter, rights, annotated, predicted)
            return
        chosen = set(events.within(*view.selection).tolist()) if self.active else set()
        unseen = QBrush(tint(theme.muted, 0.3), Qt.BrushStyle.BDiagPattern)
        confidence = (
            decoding.probabilities[rows, predicted] if decoding and not events.rival else None
        )
        for k, (left, right) in enumerate(zip(lefts.tolist(), rights.tolist(), strict=True)):
            left, width = max(left, -50), min(right, self.width + 50) - max(left, -50)
            if shown[k] in chosen:
                painter.fillRect(QRectF(left, 0, width, self.height), tint(theme.selection, 0.2))
            if annotated[k] == UNKNOWN and (other := events.judged.labels[shown[k]]):
                painter.setPen(pen(theme.alarm))
                write(painter, (left, 3, width, row), f"{other}?")
            elif annotated[k] == UNKNOWN:
                painter.fillRect(QRectF(left, 0, width, row), unseen)
            elif events.confirmed[rows[k]]:
                painter.fillRect(QRectF(left, 0, width, 3), QColor(theme.annotated))
            if confidence is not None:
                colour = (
                    tint(theme.predicted, 0.9) if confidence[k] < 0.7 else tint(theme.muted, 0.3)
                )
                height = max(1, round(confidence[k] * _GAUGE))
                painter.fillRect(
                    QRectF(left + 1, self.height - 1 - height, width - 1, height), colour
                )
        uprights(painter, np.union1d(lefts, rights), 0, self.height, pen(theme.line))
        self._paint_row(painter, lefts, rights, annotated, 0, theme.annotated)
        self._paint_row(painter, lefts, rights, predicted, row, theme.predicted)
        self._paint_differences(painter, lefts, rights, annotated, predicted)

    def _paint_row(
        self,
        painter: QPainter,
        lefts: Floats,
        rights: Floats,
        labels: Ints,
        top: float,
        colour: str,
    ) -> None:
        """A bar closes each phrase: double for a major one, dashed where it is only predicted."""
        stroke = pen(colour, 2, DASHED if top else SOLID)
        bars = np.concatenate([rights[labels >= MINOR], rights[labels == MAJOR] + 3])
        uprights(painter, bars, top + 1, top + self._row, stroke)
        painter.setFont(font(12, bold=not top, italic=bool(top)))
        painter.setPen(pen(colour))
        for k in np.flatnonzero(labels > NONE).tolist():
            right = min(rights[k], self.width + 9) - 2
            left = min(max(lefts[k], -9), right - 24)
            write(
                painter,
                (left, top + (3 if top else -2), right - left, self._row),
                LABELS[labels[k]],
                RIGHT,
            )

    def _paint_differences(
        self, painter: QPainter, lefts: Floats, rights: Floats, annotated: Ints, predicted: Ints
    ) -> None:
        theme = self.state.theme
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(font(11, bold=True))
        painter.setBrush(QColor(theme.alarm))
        for k in np.flatnonzero(annotated != predicted).tolist():
            if kind := disagreement(annotated[k], predicted[k]):
                x = (max(lefts[k], 0) + min(rights[k], self.width)) / 2
                painter.setPen(Qt.PenStyle.NoPen)
                painter.drawEllipse(QPointF(x, self._row + 0.5), 5.5, 5.5)
                painter.setPen(pen(theme.paper))
                write(painter, (x - 8, self._row - 8, 16, 16), _SIGNS[kind])

    def _paint_from_afar(
        self, painter: QPainter, rights: Floats, annotated: Ints, predicted: Ints
    ) -> None:
        theme, row = self.state.theme, self._row
        differs = (annotated != predicted) & (annotated != UNKNOWN) & (predicted != UNKNOWN)
        for which, top, bottom, colour in (
            (annotated == MAJOR, 3.0, row - 3, theme.annotated),
            (predicted == MAJOR, row + 4, 2 * row - 2, theme.predicted),
            (differs, 2 * row + 1, self.height, theme.alarm),
        ):
            band(painter, np.unique(rights[which]), top, bottom, tint(colour, 0.7))

    def hover(self, at: QPointF) -> str:
        events, time = self.events, self.time(at.x())
        for index in events.within(time, time).tolist():
            if (decoding := events.decoding) and not events.rival:
                row = events.rows[index]
                kind = disagreement(events.annotated[row], decoding.events[row])
                return f"confidence {decoding.confidence[row]:.0%}" + (f", {kind}" if kind else "")
        return ""

    def press(self, character: str) -> bool:
        """A label's key also clears it, except that it first upholds it against the prediction."""
        if (event := KEYS.get(character.lower())) is None:
            return False
        events = self.events
        chosen = events.within(*self.state.viewport.selection)
        rows = events.rows[chosen]
        undisputed = events.decoding is None or (events.decoding.events[rows] == event).all()
        undisputed |= events.confirmed[rows].all()
        if (events.annotated[rows] == event).all() and undisputed and not self.state.reviewing:
            event = NONE
        if not len(chosen):
            self.state.said.emit("Select a syllable first: click it, or press Alt+Right.")
        self.ask(events.label(chosen.tolist(), event))
        return True

    def remove(self) -> None:
        self.press("o")

    def accept(self, start: float, end: float) -> Edit:
        return self.events.accept(start, end)

    def facts(self) -> list[Facts]:
        chosen = self.events.within(*self.state.viewport.selection)
        return event_facts(self.events, int(chosen[0])) if len(chosen) == 1 else []
