"""The command palette: find any command, run it, or give it another key."""

from collections.abc import Sequence

from PySide6.QtCore import QKeyCombination, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QKeySequenceEdit,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from prosody_studio.gui.dialogs.common import button, fill_in, row_of
from prosody_studio.gui.keys import Command, assign, holder_of, restore
from prosody_studio.gui.plain_text import plain_label


class CommandPalette(QDialog):
    def __init__(self, parent: QWidget, commands: Sequence[Command]) -> None:
        super().__init__(parent)
        self._commands, self._listed = commands, list[Command]()
        self.setWindowTitle("Commands")
        self.resize(640, 460)
        self.search = QLineEdit(placeholderText="Type part of a command, a menu or a key")
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setHeaderLabels(["Command", "Menu", "Keys"])
        self.list.setColumnWidth(0, 340)
        self.list.setColumnWidth(1, 70)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        hint = plain_label("Enter runs it.", muted=True)
        layout = QVBoxLayout(self)
        layout.addWidget(self.search)
        layout.addWidget(self.list)
        layout.addLayout(
            row_of(
                hint,
                button("Change its key…", self._change),
                button("Restore all keys", self._restore),
                growing=[hint],
            )
        )
        self.search.textChanged.connect(self._fill)
        self.search.returnPressed.connect(self._run)
        self.list.itemDoubleClicked.connect(self._run)
        self._fill()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    @property
    def _chosen(self) -> Command | None:
        return self._listed[self.list.currentIndex().row()] if self._listed else None

    def _fill(self) -> None:
        """Those in whose own names the words stand come first."""
        words, chosen = self.search.text().casefold().split(), self._chosen
        found = (
            own
            for own in self._commands
            if all(word in f"{own.title} {own.menu} {own.shown_keys}".casefold() for word in words)
        )
        self._listed = sorted(
            found, key=lambda own: not all(word in own.title.casefold() for word in words)
        )
        self.list.clear()
        for command in self._listed:
            self.list.addTopLevelItem(
                item := QTreeWidgetItem([command.title, command.menu, command.shown_keys])
            )
            if not command.action.isEnabled():
                item.setForeground(0, self.palette().placeholderText())
        row = (
            self._listed.index(chosen)
            if chosen in self._listed and self.sender() is not self.search
            else 0
        )
        self.list.setCurrentIndex(self.list.model().index(row, 0))

    def _run(self) -> None:
        if (command := self._chosen) and command.action.isEnabled():
            self.accept()
            QTimer.singleShot(0, command.action.trigger)

    def _change(self) -> None:
        if (command := self._chosen) is None:
            return
        keys, note = (
            QKeySequenceEdit(),
            plain_label("Press the keys. With none, the command has no key.", True),
        )
        keys.setMaximumSequenceLength(1)
        keys.setFinishingKeyCombinations(
            [
                QKeyCombination(key)
                for key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape, Qt.Key.Key_Tab)
            ]
        )

        def warn(wanted: QKeySequence) -> None:
            holder = holder_of(wanted, self._commands)
            note.setText(
                f"“{holder.title}” will lose this key." if holder and holder is not command else ""
            )

        keys.keySequenceChanged.connect(warn)
        if fill_in(self, command.title, [("Keys", keys), ("", note)]):
            assign(command, keys.keySequence(), self._commands)
            self._fill()

    def _restore(self) -> None:
        restore(self._commands)
        self._fill()
