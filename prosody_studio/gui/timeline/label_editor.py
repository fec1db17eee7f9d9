"""The box in which a label is typed, over its interval."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit

from prosody_studio.annotation.tiers import Interval
from prosody_studio.gui.timeline.lane_stack import LaneStack
from prosody_studio.gui.timeline.lanes.lane import Lane

_NEWLINE = "␤"
"""Stands for a line break, which a one-line box would turn into a space."""


class LabelEditor(QLineEdit):
    def __init__(self, stack: LaneStack) -> None:
        super().__init__(stack)
        self._stack = stack
        self._editing: tuple[Lane, Interval] | None = None
        self.setMaxLength(2**30)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hide()

    def begin(self, lane: Lane, typed: str = "") -> None:
        """As in Praat, typing adds to the end of the label. With nothing typed it is selected."""
        entry = lane.selected()
        if entry is None or lane.locked:
            lane.state.said.emit(f"{lane.title} is locked." if entry else "Select a point first.")
            return
        self._editing = (lane, entry)
        left, right = max(lane.x(entry.start), 0), min(lane.x(entry.end), lane.width)
        width = min(max(right - left, 150), lane.width)
        left = min(max((left + right - width) / 2, 0), lane.width - width)
        corner = self._stack.origin(lane)
        self.setGeometry(int(corner.x() + left), int(corner.y()), int(width), int(lane.height))
        self.setText(entry.label.replace("\n", _NEWLINE))
        self.show()
        self.setFocus()
        if not typed:
            self.selectAll()
        elif typed == "\b":
            self.backspace()
        else:
            self.insert(typed)

    def finish(self, keep: bool = True) -> None:
        if self._editing is None:
            return
        (lane, entry), self._editing = self._editing, None
        if self.hasFocus():
            self._stack.setFocus()
        self.hide()
        if keep and self.text() != entry.label.replace("\n", _NEWLINE):
            lane.relabel(entry, self.text().replace(_NEWLINE, "\n"))

    def event(self, event: QEvent) -> bool:
        is_key = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        if is_key and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape):
            self.finish(keep=event.key() != Qt.Key.Key_Escape)
        else:
            super().keyPressEvent(event)
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.finish()
