"""Reviewing, searching, and accepting in bulk."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QComboBox, QSpinBox, QWidget

from prosody_studio.errors import ProsodyError
from prosody_studio.gui import dialogs
from prosody_studio.gui.menus.menu import Menu
from prosody_studio.pipeline.survey import acceptance, over_corpus

if TYPE_CHECKING:
    from prosody_studio.gui.window import MainWindow


class ReviewMenu(Menu):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window, "&Review")
        review, panels = window.review, window.panels
        self.next = self.add("Next to review", self._next, "Ctrl+J")
        self.next.setIconText("Review next")
        self.add("Previous reviewed", review.previous, "Ctrl+K")
        self.add_switch("Play each item", lambda on: setattr(review, "plays", on), review.plays)
        self.add("Accept all above a confidence…", self._accept_confident)
        self.addSeparator()
        self.add("Mark as done", panels.notes.done.click, "Ctrl+Shift+D")
        self.add("Flag", panels.notes.flag.click, "Ctrl+Shift+F")
        self.add(
            "Write a note",
            partial(panels.bring_up, panels.notes, panels.notes.note),
            "Ctrl+Shift+N",
        )
        self.addSeparator()
        self.add(
            "Find in the corpus",
            partial(panels.bring_up, panels.search, panels.search.query),
            "Ctrl+F",
        )
        self.add("Find next", partial(panels.search.step, 1), "Ctrl+G")
        self.add("Find previous", partial(panels.search.step, -1), "Ctrl+Shift+G")

    def _next(self) -> None:
        self.main.panels.bring_up(self.main.panels.queue)
        self.main.review.next()

    def _accept_confident(self) -> None:
        session = self.session
        if session.blind or session.rival:
            raise ProsodyError(
                "This accepts the machine's predictions, which are not on show: see the Corpus menu."
            )
        least, scope = QSpinBox(minimum=1, maximum=100, suffix=" %"), QComboBox()
        least.setValue(95)
        scope.addItems(["This recording", f"All {len(session.corpus.recordings)} recordings"])
        note = dialogs.plain_label(
            "Events that a person has labelled are never overruled. One Undo takes it all back.",
            True,
        )
        rows: list[tuple[str, QWidget]] = [
            ("Confidence at least", least),
            ("In", scope),
            ("", note),
        ]
        if not dialogs.fill_in(self.main, "Accept confident predictions", rows, "Accept"):
            return
        recordings = session.corpus.recordings if scope.currentIndex() else [session.recording]
        jobs = [session.job(recording, ("events",)) for recording in recordings]
        revisions = {job.recording: session.corpus.revision(job.recording) for job in jobs}

        def finish(found: list[Any]) -> None:
            # A recording that was edited meanwhile has other predictions by now.
            fresh = [
                entry for entry in found if session.corpus.revision(entry[0]) == revisions[entry[0]]
            ]
            session.commit_all("Accept confident predictions", [entry[:2] for entry in fresh])
            stale = f" {len(found) - len(fresh)} recordings were edited meanwhile, and left alone."
            self.stage.said.emit(
                f"Accepted {sum(entry[2] for entry in fresh):,} predictions."
                + stale * (len(fresh) < len(found))
            )

        self.main.long_task.run(
            over_corpus, ("Accepting", jobs, partial(acceptance, least.value() / 100)), finish
        )
