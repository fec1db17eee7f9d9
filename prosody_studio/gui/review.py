"""The review loop: go to the next finding, play it, and move on once it has a verdict."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, Signal

from prosody_studio.pipeline.findings import Finding

if TYPE_CHECKING:
    from prosody_studio.gui.window import MainWindow

_SHOWN_SECONDS = 4.0
_HEARD_BEFORE, _HEARD_AFTER = 1.2, 0.7


class Review(QObject):
    moved = Signal()

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window, self._session, self._survey = window, window.session, window.survey
        self.kind = ""
        """Of the findings to queue; empty for all."""
        self.in_time_order = False
        self.plays = True
        self.current: Finding | None = None
        self._visited: list[Finding] = []
        stage = self._session.stage
        stage.viewport.selected.connect(self._notice_selection)
        self._session.committed.connect(self._after_edit)
        self._session.corpus_opened.connect(self._visited.clear)
        self._survey.changed.connect(self._mark_overview)

    def queue(self) -> Iterator[Finding]:
        found = self._by_time() if self.in_time_order else self._survey.by_rank()
        return (finding for finding in found if self.kind in ("", finding.kind))

    def next(self) -> None:
        self._survey.start()
        passed = {finding.place for finding in self._visited}
        following = next((finding for finding in self.queue() if finding.place not in passed), None)
        if following is not None:
            self.review(following)
            return
        self.current, self._session.stage.reviewing = None, False
        if self._session.blind:
            message = "There is no review queue in blind mode."
        elif self._survey.busy:
            message = "Nothing to review yet; the corpus is still being analysed."
        else:
            self._visited.clear()
            left = sum(1 for _ in self.queue())
            message = (
                f"End of the queue. {left} were skipped; Ctrl+J goes round again."
                if left
                else "Nothing is left to review."
            )
        self._session.stage.said.emit(message)

    def previous(self) -> None:
        if len(self._visited) > 1:
            self._visited.pop()
            self.review(self._visited.pop())

    def review(self, finding: Finding) -> None:
        self._visited.append(finding)
        self.go_to(finding)
        self.current, self._session.stage.reviewing = finding, True
        if self.plays and self._session.stage.sound:
            self._window.listener.hear(finding.start - _HEARD_BEFORE, finding.end + _HEARD_AFTER)
        self.moved.emit()

    def go_to(self, finding: Finding) -> None:
        """Show it in its context, with its lane ready for the keys."""
        session, view = self._session, self._session.stage.viewport
        if finding.recording != session.recording:
            session.open_recording(finding.recording)
        if finding.kind in ("doubt", "disagreement", "f0"):
            self._window.menus.view.make_visible(
                finding.lane, "melody" if finding.kind == "f0" else "events"
            )
        middle, half = (
            (finding.start + finding.end) / 2,
            max(_SHOWN_SECONDS, 1.2 * (finding.end - finding.start)) / 2,
        )
        view.select(finding.start, finding.end, finding.lane or None)
        view.show(middle - half, middle + half)
        self._window.timeline.setFocus()
        self._window.timeline.reveal_lane()

    def _by_time(self) -> Iterator[Finding]:
        """From the cursor on, and round to it again."""
        recordings, time = (
            self._session.corpus.recordings,
            self._session.stage.viewport.selection[0],
        )
        first = (
            recordings.index(self._session.recording)
            if self._session.recording in recordings
            else 0
        )
        for recording in (*recordings[first:], *recordings[:first]):
            is_open = recording == self._session.recording
            yield from sorted(
                self._survey.of(recording), key=lambda f: (is_open and f.start < time, f.start)
            )

    def _notice_selection(self) -> None:
        stage, current = self._session.stage, self.current
        stage.reviewing = bool(
            current
            and current.recording == self._session.recording
            and stage.viewport.lane == current.lane
            and np.allclose(stage.viewport.selection, (current.start, current.end), rtol=0)
        )

    def _after_edit(self) -> None:
        if self.current is not None and self._session.stage.reviewing:
            is_settled = all(finding.place != self.current.place for finding in self._survey.live())
            if is_settled or self.current.kind != "f0":
                self.next()

    def _mark_overview(self) -> None:
        overview = self._window.timeline.overview
        overview.marks = np.array([finding.start for finding in self._survey.live()])
        overview.repaint()
