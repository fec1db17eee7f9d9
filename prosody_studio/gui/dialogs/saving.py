"""Asking where one file is to go, and writing it there without harm."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from prosody_studio.export.safety import check_not_source, write_recorded
from prosody_studio.gui.dialogs.common import choose_new_file
from prosody_studio.gui.state.session import Session


def new_file(parent: QWidget, session: Session, title: str, name: str, kinds: str) -> Path | None:
    """The folder of the last one is offered."""
    path = choose_new_file(
        parent, title, Path(session.place.get("saved in", Path.home()), name), kinds
    )
    if path is not None:
        check_not_source([path], session.corpus.recordings)
        session.place["saved in"] = str(path.parent)
    return path


def save_as(
    parent: QWidget,
    session: Session,
    title: str,
    name: str,
    kinds: str,
    write: Callable[[Path], object],
) -> None:
    if path := new_file(parent, session, title, name, kinds):
        session.state.said.emit(" ".join([f"Saved {path}.", *write_recorded(path, write, {})]))
