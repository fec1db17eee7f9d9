"""Undoing, accepting, and editing tiers."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.plain_text import literal
from prosody_studio.gui.state.session import Session
from prosody_studio.gui.timeline.timeline import Timeline


class EditMenu(Menu):
    ipa_wanted = Signal()

    def __init__(self, parent: QWidget, session: Session, timeline: Timeline) -> None:
        super().__init__("&Edit", parent, session)
        self.undo = self.add("Undo", session.undo, "Ctrl+Z", always=True)
        self.redo = self.add("Redo", session.redo, "Ctrl+Y Ctrl+Shift+Z", always=True)
        session.history_changed.connect(self._name_steps)
        self._name_steps()
        self.addSeparator()
        self.accept = self.add(
            "Accept selection", timeline.accept_selection, "Ctrl+Return Ctrl+Enter"
        )
        self.accept.setIconText("Accept")
        self.add("Accept whole recording", timeline.accept_whole, "Ctrl+Shift+Return")
        self.addSeparator()
        self.add("Edit label", timeline.edit_label, "F2 Ctrl+Shift+A")
        self.add("IPA symbols", self.ipa_wanted.emit, "Ctrl+Shift+I")
        self.add(
            "Add boundary, point or target\tEnter",
            lambda: timeline.lane.insert() if timeline.lane else None,
        )
        self.add(
            "Remove boundary, point or target",
            lambda: timeline.lane.remove() if timeline.lane else None,
            "Alt+Backspace",
        )

    def _name_steps(self) -> None:
        history = self.session.corpus.history
        for action, verb, steps in (
            (self.undo, "Undo", history.done),
            (self.redo, "Redo", history.undone),
        ):
            action.setText(literal(f"{verb}: {steps[-1].title}") if steps else verb)
            action.setIconText(verb)
            action.setEnabled(bool(steps))
