"""The one time axis, cursor and selection that every lane shares."""

import math

from PySide6.QtCore import QObject, Signal

SHORTEST_WINDOW = 0.005


class Viewport(QObject):
    moved = Signal()
    selected = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.domain = (0.0, 1.0)
        self.start, self.end = self.domain
        self._before = self.domain
        self.selection = (0.0, 0.0)
        """Where both ends are equal, it is the cursor."""
        self.lane = ""
        """The id of the lane that keys act on."""

    @property
    def span(self) -> float:
        return self.end - self.start

    @property
    def has_selection(self) -> bool:
        return self.selection[1] > self.selection[0]

    def reset(self, start: float, end: float) -> None:
        self.domain = (start, max(end, start + SHORTEST_WINDOW))
        self.select(start, start)
        self.show(start, end if end - start <= 12 else start + 8)
        self._before = (self.start, self.end)

    def show(self, start: float, end: float) -> None:
        first, last = self.domain
        span = min(max(end - start, SHORTEST_WINDOW), last - first)
        if not math.isclose(span, self.span):
            self._before = (self.start, self.end)
        self.start = min(max(start, first), last - span)
        self.end = self.start + span
        self.moved.emit()

    def show_selection(self) -> None:
        if self.has_selection:
            self.show(*self.selection)

    def zoom_back(self) -> None:
        self.show(*self._before)

    def zoom(self, factor: float, around: float | None = None) -> None:
        """Scale the window, keeping `around`, or else the selection if it is in view, in place."""
        if around is None:
            around = sum(self.selection) / 2
            if not self.start < around < self.end:
                around = (self.start + self.end) / 2
        factor = max(factor, SHORTEST_WINDOW / self.span)
        self.show(around - (around - self.start) * factor, around + (self.end - around) * factor)

    def pan(self, windows: float) -> None:
        self.show(self.start + windows * self.span, self.end + windows * self.span)

    def select(self, start: float, end: float, lane: str | None = None) -> None:
        first, last = self.domain
        low, high = sorted(float(min(max(time, first), last)) for time in (start, end))
        self.selection = (low, high)
        self.lane = self.lane if lane is None else lane
        self.selected.emit()

    def reveal(self) -> None:
        """Scroll, if need be, so that the selection is in view with some context."""
        start, end = self.selection
        margin = 0.05 * self.span
        if start < self.start + margin or end > self.end - margin:
            centre = min((start + end) / 2, start + 0.4 * self.span)
            self.show(centre - self.span / 2, centre + self.span / 2)
