"""What the menus have in common."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from prosody_studio.errors import ProsodyError

if TYPE_CHECKING:
    from prosody_studio.gui.window import MainWindow


class Menu(QMenu):
    def __init__(self, window: MainWindow, title: str) -> None:
        super().__init__(title, window)
        self.main = window
        self.session = window.session
        self.stage = window.session.stage
        self.timeline = window.timeline
        self._need_recording: list[QAction] = []
        self.stage.changed.connect(self._enable)
        window.menuBar().addMenu(self)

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
        self.timeline.editor.finish()
        try:
            do()
        except ProsodyError as error:
            self.main.complain(str(error))

    def _enable(self) -> None:
        for action in self._need_recording:
            action.setEnabled(self.session.document is not None)


def literal(text: str) -> str:
    """A user's text as a menu item, where `&` would mark a key and a tab a shortcut."""
    return " ".join(text.replace("&", "&&").split())
