"""Opening the Explore view, and stepping through its hits."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDockWidget, QWidget

from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.state.session import Session


class ExploreMenu(Menu):
    opened = Signal()
    step_wanted = Signal(int)

    def __init__(self, parent: QWidget, session: Session, dock: QDockWidget) -> None:
        super().__init__("E&xplore", parent, session)
        self._dock = dock
        self.toggle = self.add(
            "Explore the corpus: find, measure, compare", self._toggle, "Ctrl+Shift+E"
        )
        self.toggle.setIconText("Explore")
        self.toggle.setCheckable(True)
        dock.toggleViewAction().toggled.connect(self.toggle.setChecked)
        self.add("Next hit", partial(self.step_wanted.emit, 1), "Ctrl+Shift+J")
        self.add("Previous hit", partial(self.step_wanted.emit, -1), "Ctrl+Shift+K")

    def _toggle(self) -> None:
        self._dock.setVisible(self._dock.isHidden())
        if not self._dock.isHidden():
            self.opened.emit()
