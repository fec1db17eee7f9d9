"""Reviewing, searching, and accepting in bulk."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QSpinBox, QWidget

from prosody_studio.errors import ProsodyError, counted
from prosody_studio.gui.dialogs.common import fill_in
from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.bulk import edit_many
from prosody_studio.gui.state.long_task import LongTask
from prosody_studio.gui.state.review import Review
from prosody_studio.gui.state.session import Session
from prosody_studio.review.survey import acceptance


class ReviewMenu(Menu):
    panel_wanted = Signal(str)
    match_wanted = Signal(int)
    """The next match of the search, or the previous one."""

    def __init__(
        self, parent: QWidget, session: Session, review: Review, long_task: LongTask
    ) -> None:
        super().__init__("&Review", parent, session)
        self._review, self._long_task = review, long_task
        self.next = self.add("Next to review", self._next, "Ctrl+J")
        self.next.setIconText("Review next")
        self.add("Previous reviewed", review.previous, "Ctrl+K")
        self.add_switch("Play each item", lambda on: setattr(review, "plays", on), review.plays)
        self.add("Accept all above a confidence…", self._accept_confident)
        self.addSeparator()
        self.add("Mark as done", partial(self._toggle, "Mark as done", "done"), "Ctrl+Shift+D")
        self.add("Flag", partial(self._toggle, "Flag", "flag"), "Ctrl+Shift+F")
        self.add(
            "Write a note",
            partial(self.panel_wanted.emit, "notes"),
            "Ctrl+Shift+N",
        )
        self.addSeparator()
        self.add(
            "Find in the corpus",
            partial(self.panel_wanted.emit, "search"),
            "Ctrl+F",
        )
        self.add("Find next", partial(self.match_wanted.emit, 1), "Ctrl+G")
        self.add("Find previous", partial(self.match_wanted.emit, -1), "Ctrl+Shift+G")

    def _next(self) -> None:
        self.panel_wanted.emit("queue")
        self._review.next()

    def _toggle(self, title: str, mark: str) -> None:
        document = self.state.document
        is_set = document.corrections.settings.get(mark)
        self.session.commit(document.set(title, **{mark: None if is_set else True}))
        left = [
            own.name for own in self.state.annotated.labels if 0 < own.judged.covered.mean() < 1
        ]
        left += ["melody"] * bool(
            0
            < self.state.annotated.melody.annotated.sum()
            < len(self.state.annotated.melody.targets)
        )
        if mark == "done" and not is_set and left:
            self.state.said.emit(
                f"Marked as done, but only a part of {', '.join(left)} is reviewed, and so exported."
            )

    def _accept_confident(self) -> None:
        session = self.session
        if session.blind or session.rival:
            raise ProsodyError(
                "This accepts the machine's predictions, which are not on show: see the Corpus menu."
            )
        least, scope = QSpinBox(minimum=1, maximum=100, suffix=" %"), QComboBox()
        least.setValue(95)
        drafts = QCheckBox("Also drafts and clusters, which have no confidence")
        scope.addItems(["This recording", f"All {len(session.corpus.recordings)} recordings"])
        note = plain_label(
            "Hidden and locked lanes are left alone, and so is what a person has labelled. "
            "One Undo takes it all back.",
            True,
        )
        rows: list[tuple[str, QWidget]] = [
            ("Confidence at least", least),
            ("In", scope),
            ("", drafts),
            ("", note),
        ]
        if not fill_in(self.owner, "Accept confident predictions", rows, "Accept"):
            return
        recordings = session.corpus.recordings if scope.currentIndex() else [session.recording]
        jobs = [
            session.job(recording, ("events", "prominence", "labels")) for recording in recordings
        ]
        closed = self.state.display.hidden + self.state.display.locked
        edit_many(
            session,
            self._long_task,
            "Accept confident predictions",
            jobs,
            partial(acceptance, least.value() / 100, closed, drafts.isChecked()),
            lambda found: f"Accepted {counted(sum(own[2] for own in found), 'prediction')}.",
        )
