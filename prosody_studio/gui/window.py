"""The main window: it lays the parts out, and remembers how and where the user left them."""

from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import (
    QMainWindow,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
)

from prosody_studio.corpus.preferences import own_name, prefer, preferences
from prosody_studio.errors import ProsodyError
from prosody_studio.gui import dialogs
from prosody_studio.gui.listener import Listener
from prosody_studio.gui.menus.bar import MenuBar
from prosody_studio.gui.panels.banner import Banner
from prosody_studio.gui.panels.sides import SidePanels
from prosody_studio.gui.panels.welcome import Welcome
from prosody_studio.gui.progress import LongTask
from prosody_studio.gui.review import Review
from prosody_studio.gui.session import Session
from prosody_studio.gui.survey import Survey
from prosody_studio.gui.theme import DARK, LIGHT, apply_theme
from prosody_studio.gui.timeline import Timeline

_RECENT = 10


class MainWindow(QMainWindow):
    def __init__(self, annotator: str | None = None) -> None:
        super().__init__()
        liked = preferences()
        self.session = session = Session(annotator or own_name())
        self.place: dict[str, Any] = {}
        """Where the user is in this corpus, and where they export it to."""
        for name, value in liked.get("display", {}).items():
            if hasattr(session.stage.display, name):
                setattr(session.stage.display, name, value)
        self.set_theme(liked.get("theme", "system"))
        self.listener = Listener(session.stage)
        self.timeline = Timeline(session.stage)
        self.survey = Survey(session)
        self.review = Review(self)
        self.panels = SidePanels(self)
        self.banner = Banner(session)
        self.long_task = LongTask()
        self.welcome = Welcome(liked.get("recent", []))
        self._lay_out()
        self.menus = MenuBar(self)
        self._connect()
        self.setAcceptDrops(True)
        self.resize(self.screen().availableSize().boundedTo(QSize(1640, 1000)) - QSize(8, 30))
        self.restoreGeometry(QByteArray.fromBase64(liked.get("geometry", "").encode()))
        self._splitter.setSizes(liked.get("panels", [230, 900, 236]))
        self._show_state()

    def _lay_out(self) -> None:
        centre = dialogs.column(self.banner, self.timeline, growing=self.timeline)
        self._splitter = QSplitter(handleWidth=1, childrenCollapsible=False)
        for part in (self.panels.left, centre, self.panels.right):
            self._splitter.addWidget(part)
        self._splitter.setStretchFactor(1, 1)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self._splitter)
        self.setCentralWidget(self._pages)
        self._hint = dialogs.plain_label(muted=True, wrap=False)
        self._hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._state = dialogs.plain_label(muted=True, wrap=False)
        self.statusBar().addWidget(self._hint, 1)
        self.statusBar().addPermanentWidget(self.long_task)
        self.statusBar().addPermanentWidget(self._state)

    def _connect(self) -> None:
        session, stage = self.session, self.session.stage
        self.welcome.folder_wanted.connect(self.menus.file.open_folder.trigger)
        self.welcome.demo_wanted.connect(self.menus.file.open_demo.trigger)
        self.welcome.recent_wanted.connect(self.open)
        self.listener.player.position.connect(self.timeline.show_playing)
        for leave in (self.timeline.editor.finish, self.timeline.mouse.cancel, self.listener.stop):
            session.leaving.connect(leave)
        session.recording_opened.connect(self.timeline.setFocus)
        session.predictions.finished.connect(self.listener.prepare)
        stage.said.connect(lambda text: self.statusBar().showMessage(text, 8000))
        for change in (
            stage.changed,
            stage.viewport.selected,
            session.predictions.background.busy_changed,
        ):
            change.connect(self._show_state)

    def open(self, path: Path, annotator: str | None = None) -> None:
        """Open a corpus where it was left."""
        session = self.session
        self._remember()
        self.long_task.background.cancel()
        try:
            session.open_corpus(path, annotator)
        except ProsodyError as error:
            self.complain(str(error))
            return
        self._pages.setCurrentWidget(self._splitter)
        self.place = dict(preferences().get("places", {}).get(str(session.path), {}))
        recordings = session.corpus.recordings
        last = next((r for r in recordings if r.name == self.place.get("recording")), None)
        session.open_recording(last or recordings[0])
        view = session.stage.viewport
        view.select(*view.selection, "melody")
        if last and session.document:
            view.show(*self.place["window"])
            start, end = self.place["selection"]
            view.select(start, end, self.place["lane"])
        if others := set(session.corpus.annotators()) - {session.annotator}:
            session.stage.said.emit(
                f"You are {session.annotator}. There are corrections by {', '.join(sorted(others))} "
                "too: see the Corpus menu."
            )
        self._remember()

    def complain(self, message: str) -> None:
        dialogs.tell(self, message)

    def set_theme(self, name: str) -> None:
        is_night = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        stage, self.theme_name = self.session.stage, name
        stage.theme = DARK if name == "dark" or (name == "system" and is_night) else LIGHT
        apply_theme(stage.theme)
        stage.changed.emit()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open(Path(next(u for u in event.mimeData().urls() if u.isLocalFile()).toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.session.leaving.emit()
        self.session.catch_up()
        warning = "Some edits could not be saved, and closing will lose them. Export them first?"
        if self.session.corpus.unsaved and not dialogs.confirm(self, warning, "Lose them", "Stay"):
            event.ignore()
            return
        self._remember()
        for part in (
            self.long_task.background,
            self.panels.search.background,
            self.listener,
            self.session,
            self.survey,
        ):
            part.close()

    def _show_state(self) -> None:
        session, lane = self.session, self.timeline.lane
        name = f"{session.recording.name} — " if session.recording else ""
        self.setWindowTitle(f"{name}Prosody Studio".replace("[*]", "[*][*]"))
        self._hint.setText(lane.hint if lane else "")
        saved = "NOT SAVED" if session.corpus.unsaved else "all edits saved"
        busy = "Analysing… · " if session.predictions.busy else ""
        busy += "blind · " * session.blind
        self._state.setText(f"{busy}{session.annotator} · {saved} " if session.recording else "")

    def _remember(self) -> None:
        session, view = self.session, self.session.stage.viewport
        # Preferences are a convenience: a full disk must not keep the window from closing.
        with suppress(ProsodyError):
            liked: dict[str, Any] = {
                "theme": self.theme_name,
                "display": asdict(session.stage.display),
            }
            liked["geometry"] = self.saveGeometry().toBase64().toStdString()
            if session.recording is not None:
                key, known = str(session.path), preferences()
                self.place |= {"recording": session.recording.name, "lane": view.lane}
                self.place |= {"window": [view.start, view.end], "selection": view.selection}
                liked["places"] = known.get("places", {}) | {key: self.place}
                liked["recent"] = list(dict.fromkeys([key, *known.get("recent", [])]))[:_RECENT]
                if self.isVisible() and all(self._splitter.sizes()):
                    liked["panels"] = self._splitter.sizes()
            prefer(**liked)
