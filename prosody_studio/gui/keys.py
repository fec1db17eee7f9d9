"""Keys: those that the user has changed, and those of keyboards whose top row has no digits."""

import re
import sys
from collections.abc import Iterable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence

from prosody_studio.corpus.storage.preferences import prefer
from prosody_studio.errors import ProsodyError
from prosody_studio.gui.plain_text import plain_tip

_AZERTY = dict(zip("&é\"'(-è_çà§!", "123456789068", strict=True))
"""French, then where the Belgian and the Mac's differ."""
_MAC_DIGITS = dict(zip((18, 19, 20, 21, 23, 22, 26, 28, 25, 29), "1234567890", strict=True))
_FIRST_DIGIT = {"win32": 2, "linux": 10}
"""Its scan code."""


def digit_of(event: QKeyEvent, platform: str = sys.platform) -> str:
    """The digit that Shift would give on this key of the top row, if it is one."""
    if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
        return ""
    if platform == "darwin" and event.nativeVirtualKey():
        return _MAC_DIGITS.get(event.nativeVirtualKey(), "")
    if not event.nativeScanCode():
        return _AZERTY.get(event.text(), "")
    place = event.nativeScanCode() - _FIRST_DIGIT.get(platform, 10)
    return "1234567890"[place] if 0 <= place < 10 else ""


def native(keys: QKeySequence | str) -> str:
    return QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)


class Command:
    """An action of a menu, whose keys the user may change."""

    def __init__(
        self, menu: str, action: QAction, keys: Sequence[str], own: Mapping[str, list[str]]
    ) -> None:
        self.menu, self.action, self.usual = menu, action, list(keys)
        self.name = f"{menu}/{self.title}"
        """As it is stored. The action's text may change."""
        self.bind(own.get(self.name, keys))

    @property
    def title(self) -> str:
        return self.action.text().partition("\t")[0].replace("&&", "&")

    @property
    def shown_keys(self) -> str:
        """With the one that works on a lane, which follows a tab in the action's text."""
        keys = [native(key) for key in self.keys if key not in ("Backtab", "Ctrl+Enter")]
        return ", ".join(keys + self.action.text().split("\t")[1:])

    def bind(self, keys: Sequence[str]) -> None:
        self.keys = list(keys)
        unshifted = [f"Ctrl+{sign}" for sign, digit in _AZERTY.items() if f"Ctrl+{digit}" in keys]
        self.action.setShortcuts([QKeySequence(key) for key in (*keys, *unshifted)])
        self.action.setToolTip(plain_tip(self.title + f" ({self.shown_keys})" * bool(keys)))


def holder_of(keys: QKeySequence, commands: Iterable[Command]) -> Command | None:
    return next((command for command in commands if keys in command.action.shortcuts()), None)


def assign(command: Command, keys: QKeySequence, commands: Sequence[Command]) -> None:
    """Any other command loses them. An empty sequence leaves the command with no key."""
    text, first = keys.toString(), keys[0] if not keys.isEmpty() else None  # type: ignore[index]
    held = (
        Qt.KeyboardModifier.ControlModifier
        | Qt.KeyboardModifier.AltModifier
        | Qt.KeyboardModifier.MetaModifier
    )
    if (
        first
        and not first.keyboardModifiers() & held
        and not re.fullmatch(r"(Shift\+)?(F\d+|Pg\w+|Home|End|Ins)", text)
    ):
        raise ProsodyError(
            f"{native(keys)} is needed for labels and for moving about. Hold Ctrl or Alt too."
        )
    if text and (holder := holder_of(keys, commands)) and holder is not command:
        kept = [key for key in holder.keys if QKeySequence(key) != keys]
        if kept == holder.keys:
            raise ProsodyError(
                f"On AZERTY keyboards, {native(keys)} is the key of “{holder.title}”."
            )
        holder.bind(kept)
    command.bind([text] if text else [])
    _remember(commands)


def restore(commands: Sequence[Command]) -> None:
    for command in commands:
        command.bind(command.usual)
    _remember(commands)


def _remember(commands: Sequence[Command]) -> None:
    prefer(
        keys={command.name: command.keys for command in commands if command.keys != command.usual}
    )
