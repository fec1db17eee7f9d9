"""What the menus have in common."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from prosody_studio.gui.dialogs.common import guarded
from prosody_studio.gui.plain_text import literal
from prosody_studio.gui.state.session import Session


class Menu(QMenu):
    acting = Signal()
    """An action is about to run: the last moment to hand in what is being typed."""

    def __init__(self, title: str, parent: QWidget, session: Session) -> None:
        super().__init__(title, parent)
        self.owner = parent
        """What its dialogs belong to."""
        self.session = session
        self.state = session.state
        self._need_recording: list[QAction] = []
        self.state.changed.connect(self._enable)

    def add(
        self,
        text: str,
        do: Callable[[], object],
        keys: str = "",
        *,
        always: bool = False,
        into: QMenu | None = None,
    ) -> QAction:
        """An action; `keys` are separated by spaces. Unless `always`, it needs a recording."""
        action = (into or self).addAction(text)
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        action.triggered.connect(lambda: self._run(do))
        if keys:
            shown = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{action.iconText()} ({shown})")
        if not always:
            action.setEnabled(self.session.document is not None)
            if into is None or keys:
                self._need_recording.append(action)
        return action

    def add_switch(
        self,
        text: str,
        do: Callable[[bool], object],
        on: bool,
        keys: str = "",
        into: QMenu | None = None,
    ) -> QAction:
        action = self.add(text, lambda: do(action.isChecked()), keys, always=True, into=into)
        action.setCheckable(True)
        action.setChecked(on)
        return action

    def add_choice(
        self, menu: QMenu, choices: dict[str, str], current: str, do: Callable[[str], object]
    ) -> dict[str, QAction]:
        """Radio items, given as value: text."""
        group, actions = QActionGroup(menu), {}
        for value, text in choices.items():

            def choose(_: bool, value: str = value) -> None:
                do(value)

            actions[value] = self.add_switch(literal(text), choose, value == current, into=menu)
            group.addAction(actions[value])
        return actions

    def _run(self, do: Callable[[], object]) -> None:
        self.acting.emit()
        guarded(self.owner, do)

    def _enable(self) -> None:
        for action in self._need_recording:
            action.setEnabled(self.session.document is not None)
