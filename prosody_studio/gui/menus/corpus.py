"""The corpus's settings, and its annotators."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from prosody_studio.corpus.storage.annotators import checked_annotator
from prosody_studio.corpus.storage.preferences import prefer
from prosody_studio.errors import ProsodyError
from prosody_studio.gui.dialogs.agreement import show_agreement
from prosody_studio.gui.dialogs.common import fill_in, narrow_choice
from prosody_studio.gui.dialogs.corpus_settings import edit_settings
from prosody_studio.gui.dialogs.doubts import show_doubts
from prosody_studio.gui.dialogs.orphans import attach_orphans
from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.doubting import Doubting
from prosody_studio.gui.state.long_task import LongTask
from prosody_studio.gui.state.session import Session
from prosody_studio.reading.job import Options
from prosody_studio.review.agreement import compare_all, within_corpus


class CorpusMenu(Menu):
    annotator_chosen = Signal(str)

    def __init__(
        self, parent: QWidget, session: Session, doubting: Doubting, long_task: LongTask
    ) -> None:
        super().__init__("&Corpus", parent, session)
        self.settings = self.add("Settings…", partial(edit_settings, parent, session))
        self.doubts = self.add(
            "Doubts about the files…", partial(show_doubts, parent, session, doubting)
        )
        self.attach = self.add(
            "Corrections with no recording…", partial(attach_orphans, parent, session), always=True
        )
        self.addSeparator()
        self.add("Work as another annotator…", self._change_annotator)
        self._others = self.addMenu("Overlay")
        self._others.aboutToShow.connect(self._list_others)
        self._long_task = long_task
        self.add("Agreement…", self._measure_agreement)
        self.add_switch("Blind mode: hide predictions", self._go_blind, self.state.display.blind)

    def _change_annotator(self) -> None:
        session = self.session
        name = narrow_choice(
            {own: own for own in (session.annotator, *session.corpus.annotators())}, 20, True
        )
        note = plain_label(
            f"You are {session.annotator}. Choose a colleague, or type a new name.", True
        )
        if fill_in(self.owner, "Annotator", [("Name", name), ("", note)]) and session.path:
            prefer(annotator=(chosen := checked_annotator(name.currentText().strip())))
            self.annotator_chosen.emit(chosen)

    def _list_others(self) -> None:
        self._others.clear()
        others = {
            name: name
            for name in self.session.corpus.annotators()
            if name != self.session.annotator
        }
        if self.session.document is not None:
            choices = {"": "The machine's predictions", **others}
            self.add_choice(
                self._others,
                choices,
                self.state.rival,
                self._overlay,
            )

    def _overlay(self, name: str) -> None:
        if name and self.session.blind:
            raise ProsodyError("Blind mode hides a colleague's labels too. Turn it off first.")
        self.session.overlay(name or None)

    def _measure_agreement(self) -> None:
        comparisons = within_corpus(self.session.corpus, Options())
        self._long_task.run(compare_all, (comparisons,), partial(show_agreement, self.owner))

    def _go_blind(self, on: bool) -> None:
        self.state.display.blind = on
        self.session.publish()
