"""Retraining the scheme's model in the background as verdicts come."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from prosody_studio.errors import ProsodyError
from prosody_studio.formats.files import stamp
from prosody_studio.formats.scheme_file import read_scheme
from prosody_studio.gui.state.background import Background, Task
from prosody_studio.gui.state.session import Session
from prosody_studio.review.teaching import Standing, teach

_SETTLE_MS = 1200
_SOURCES = 1500
"""Of the recordings that nobody has edited, how many are searched for labels."""


class Learner(QObject):
    learnt = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.background = session, Background()
        self.standings: dict[str, Standing] = {}
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._timer.timeout.connect(self._start)
        self._is_due = False
        for signal in (session.corpus_opened, session.outlook_changed):
            signal.connect(self._start_over)
        session.stored.connect(lambda _: self._soon())

    @property
    def busy(self) -> bool:
        return self._timer.isActive() or self.background.busy

    def curve(self, row: str) -> list[tuple[int, float]]:
        """Held-out accuracy against the number of labels, at each training so far."""
        return [
            (count, accuracy)
            for count, accuracy in self._session.place.get("curves", {}).get(row, ())
        ]

    def close(self) -> None:
        self._timer.stop()
        self.background.close()

    def _start_over(self) -> None:
        self.background.forget()
        self.standings = {}
        self._soon()
        self.learnt.emit()

    def _soon(self) -> None:
        corpus = self._session.corpus
        self._is_due = bool(
            corpus.recordings
            and corpus.settings(self._session.recording or corpus.recordings[0]).get("scheme")
        )
        if self._is_due and not self.busy:
            self._timer.start()

    def _start(self) -> None:
        session, self._is_due = self._session, False
        if session.recording is None or not (scheme := session.job().options.scheme):
            return
        recordings = dict.fromkeys(
            [*session.corpus.edited(), *session.corpus.recordings[:_SOURCES]]
        )
        try:
            path = session.learnt_model(session.recording)
            work = (read_scheme(scheme).rows, list(map(session.job, recordings)), path)
        except (OSError, ProsodyError) as error:
            session.state.said.emit(str(error))
            return
        self.background.run(
            Task(teach, work, partial(self._finish, path, stamp(path)), session.state.said.emit)
        )

    def _finish(self, model: Path | None, before: object, standings: list[Standing]) -> None:
        self.standings = {own.row: own for own in standings}
        for own in (own for own in standings if not own.trouble):
            earlier = [point for point in self.curve(own.row) if point[0] < 0.97 * own.examples]
            self._session.place.setdefault("curves", {})[own.row] = [
                *earlier,
                (own.examples, own.accuracy),
            ]
        if stamp(model) != before:
            self._session.take_new_model()
        self.learnt.emit()
        if self._is_due:
            self._timer.start()
