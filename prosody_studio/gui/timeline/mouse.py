"""The mouse on a stack of lanes: selecting, dragging, scrolling and zooming."""

from dataclasses import dataclass
from html import escape

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip

from prosody_studio.gui.timeline.lane_stack import LaneStack
from prosody_studio.gui.timeline.lanes.lane import GUTTER, Drag, Lane

_LEAST_HEIGHT, _MOST_HEIGHT = 20, 1200
_SLACK = 3
"""Pixels that a click may wander before it is a drag."""


@dataclass
class _Press:
    lane: Lane
    at: QPointF
    anchor: float
    drag: Drag | None
    moved: bool = False


class Mouse(QObject):
    edit_requested = Signal()
    menu_requested = Signal(object)
    pointed = Signal(object, QPointF)
    """At this place of a lane; with None, the mouse has left them."""

    def __init__(self, stack: LaneStack, activates: bool) -> None:
        super().__init__(stack)
        self._stack = stack
        self._state = stack.state
        self._activates = activates
        self._press: _Press | None = None
        stack.viewport().installEventFilter(self)

    def cancel(self) -> None:
        if self._press is not None:
            self._press.lane.end_preview()
            self._press = None
            self._stack.redraw()

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if isinstance(event, QWheelEvent):
            self._wheel(event)
        elif isinstance(event, QHelpEvent):
            lane, at = self._stack.locate(QPointF(event.pos()))
            text = "" if lane is None else lane.hover(at) if at.x() >= 0 else lane.title
            tip = f"<p style='white-space:pre-wrap'>{escape(text)}</p>" if text else ""
            QToolTip.showText(event.globalPos(), tip, self._stack)
        elif not isinstance(event, QMouseEvent):
            if event.type() == QEvent.Type.Leave:
                self.pointed.emit(None, QPointF())
            return False
        elif event.type() == QEvent.Type.MouseMove:
            self._move(event)
        elif event.type() == QEvent.Type.MouseButtonRelease:
            self._release(event)
        else:
            self._push(event)
        return True

    def _push(self, event: QMouseEvent) -> None:
        self._stack.setFocus()
        if event.button() == Qt.MouseButton.LeftButton and (above := self._border(event)):
            self._resize(above, event)
            return
        lane, at = self._stack.locate(event.position())
        view = self._state.viewport
        if lane is None:
            return
        if self._activates:
            view.select(*view.selection, lane.id)
        shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if event.button() == Qt.MouseButton.RightButton:
            self.menu_requested.emit(event.globalPosition().toPoint())
        elif event.button() != Qt.MouseButton.LeftButton or at.x() < 0:
            return
        elif event.type() == QEvent.Type.MouseButtonDblClick:
            lane.double_click(at)
            if lane.free_text:
                self.edit_requested.emit()
        elif drag := (None if lane.locked else lane.grab(at, shift)):
            self._press = _Press(lane, at, drag.time, drag)
        elif shift:
            far = max(view.selection, key=lambda time: abs(time - lane.time(at.x())))
            self._press = _Press(lane, at, far, None, moved=True)
            self._move(event)
        else:
            self._press = _Press(lane, at, self._snapped(lane, at), None)

    def _border(self, event: QMouseEvent) -> Lane | None:
        return self._stack.border_at(event.position()) if self._activates else None

    def _resize(self, lane: Lane, event: QMouseEvent) -> None:
        """A double click gives the lane its usual height back."""
        display, at = self._state.display, event.position() - self._stack.origin(lane)
        others = {name: height for name, height in display.heights.items() if name != lane.id}
        height, held = lane.height, event.position().y()

        def follow(to: QPointF) -> None:
            wanted = height + self._stack.origin(lane).y() + to.y() - held
            self._state.set_display(
                heights=others | {lane.id: int(min(max(wanted, _LEAST_HEIGHT), _MOST_HEIGHT))}
            )

        if event.type() == QEvent.Type.MouseButtonDblClick:
            self._state.set_display(heights=others)
        else:
            # Lanes above keep their heights meanwhile, so that the edge stays under the mouse.
            above = self._stack.lanes[: self._stack.lanes.index(lane)]
            others |= {own.id: own.height for own in above if own.stretch > 0.5}
            self._press = _Press(lane, at, 0, Drag(Qt.CursorShape.SplitVCursor, 0, follow, follow))

    def _move(self, event: QMouseEvent) -> None:
        press = self._press
        if press is None or press.lane.id not in self._stack.rows:
            lane, at = self._stack.locate(event.position())
            drag = lane.grab(at, False) if lane and at.x() >= 0 and not lane.locked else None
            shape = drag.cursor if drag else Qt.CursorShape.ArrowCursor
            self._stack.viewport().setCursor(
                Qt.CursorShape.SplitVCursor if self._border(event) else shape
            )
            self.pointed.emit(lane if at.x() >= 0 else None, at)
            return
        at = event.position() - self._stack.origin(press.lane)
        press.moved |= (at - press.at).manhattanLength() > _SLACK
        if press.moved and press.drag:
            press.drag.preview(at)
        elif press.moved:
            self._state.viewport.select(press.anchor, self._snapped(press.lane, at))

    def _release(self, event: QMouseEvent) -> None:
        press = self._press
        self.cancel()
        if press is None or press.lane.id not in self._stack.rows:
            return
        if press.drag and press.moved:
            press.drag.drop(event.position() - self._stack.origin(press.lane))
        elif press.drag and press.drag.cursor == Qt.CursorShape.SplitVCursor:
            return
        elif press.drag and self._activates:
            self._state.viewport.select(press.anchor, press.anchor)
        elif not press.moved:
            press.lane.click(press.at)

    def _snapped(self, lane: Lane, at: QPointF) -> float:
        return float(self._state.snapped(lane.time(at.x()), lane.width))

    def _wheel(self, event: QWheelEvent) -> None:
        view, turn, keys = self._state.viewport, event.angleDelta(), event.modifiers()
        overflows = self._stack.height() > self._stack.parentWidget().height()
        if keys & Qt.KeyboardModifier.ControlModifier:
            share = (event.position().x() - GUTTER) / max(self._stack.width() - GUTTER, 1)
            view.zoom(2 ** (-turn.y() / 360), view.start + max(share, 0) * view.span)
        elif overflows and abs(turn.y()) > abs(turn.x()) and not keys:
            event.ignore()  # The scroll area takes it, to reach the lanes below.
        else:
            view.pan(-max(turn.x(), turn.y(), key=abs) / 1200)
