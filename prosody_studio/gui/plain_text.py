"""Users' text stays text: Qt would take some of it for markup."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel


def plain_label(text: str = "", muted: bool = False, wrap: bool = True) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    label.setObjectName("muted" if muted else "")
    return label


def literal(text: str) -> str:
    """A user's text as a menu item, where `&` would mark a key and a tab a shortcut."""
    return " ".join(text.replace("&", "&&").split())


def plain_tip(text: str) -> str:
    """For a tooltip, which would take the text for HTML."""
    return f"<span>{escape(text)}</span>" if text else ""
