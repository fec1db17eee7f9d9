"""Undoing, accepting, and editing tiers."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QWidget

from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.state.session import Session
from prosody_studio.gui.timeline.timeline import Timeline


class EditMenu(Menu):
    def __init__(self, parent: QWidget, session: Session, timeline: Timeline) -> None:
        super().__init__("&Edit", parent, session)
        history, self._timeline = session.history, timeline
        self.undo = self.add("Undo", history.undo, "Ctrl+Z", always=True)
        self.redo = self.add("Redo", history.redo, "Ctrl+Y Ctrl+Shift+Z", always=True)
        history.indexChanged.connect(self._name_steps)
        self._name_steps()
        self.addSeparator()
        self.accept = self.add(
            "Accept selection", timeline.accept_selection, "Ctrl+Return Ctrl+Enter"
        )
        self.accept.setIconText("Accept")
        self.add("Accept whole recording", self._accept_recording, "Ctrl+Shift+Return")
        self.addSeparator()
        self.add("Edit label", timeline.edit_label, "F2")
        self.add(
            "Add boundary, point or target\tEnter",
            lambda: timeline.lane.insert() if timeline.lane else None,
        )
        self.add(
            "Remove boundary, point or target",
            lambda: timeline.lane.remove() if timeline.lane else None,
            "Alt+Backspace",
        )
        self.addSeparator()
        self.add("Next interval", partial(timeline.step, 1), "Alt+Right")
        self.add("Previous interval", partial(timeline.step, -1), "Alt+Left")
        self.add("Next tier", partial(timeline.step_lane, 1), "Alt+Down")
        self.add("Previous tier", partial(timeline.step_lane, -1), "Alt+Up")

    def _accept_recording(self) -> None:
        grid = self.state.document.source
        self._timeline.accept_all(grid.start, grid.end)

    def _name_steps(self) -> None:
        history = self.session.history
        for action, verb, title, possible in (
            (self.undo, "Undo", history.undoText(), history.canUndo()),
            (self.redo, "Redo", history.redoText(), history.canRedo()),
        ):
            action.setText(f"{verb}: {title}".replace("&", "&&") if possible else verb)
            action.setIconText(verb)
            action.setEnabled(possible)
