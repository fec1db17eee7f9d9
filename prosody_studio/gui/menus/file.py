"""Opening corpora and exporting."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from prosody_studio.corpus.preferences import prefer, preferences
from prosody_studio.gui import dialogs, figures
from prosody_studio.gui.export_dialog import export
from prosody_studio.gui.menus.menu import Menu, literal
from prosody_studio.gui.praat_visit import PraatVisits, find_praat
from prosody_studio.pipeline.demo import demo_folder
from prosody_studio.pipeline.outputs import save_over_source

if TYPE_CHECKING:
    from prosody_studio.gui.window import MainWindow


class FileMenu(Menu):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window, "&File")
        self.open_folder = self.add("Open folder…", self._open_folder, "Ctrl+Shift+O", always=True)
        self.add("Open recording…", self._open_file, always=True)
        self._recent = self.addMenu("Open recent")
        self._recent.aboutToShow.connect(self._list_recent)
        self.open_demo = self.add("Open the demo", lambda: window.open(demo_folder()), always=True)
        self.addSeparator()
        self.add("Next recording", partial(window.panels.files.step, 1), "Ctrl+PgDown", always=True)
        self.add(
            "Previous recording", partial(window.panels.files.step, -1), "Ctrl+PgUp", always=True
        )
        self.addSeparator()
        self.export = self.add("Export…", partial(export, window), "Ctrl+S")
        self.add("Save figure…", self._save_figure)
        self.add("Save over the source TextGrid…", self._save_over_source)
        self.praat = PraatVisits(self.session)
        self.add("Open in Praat", self._open_in_praat, "Ctrl+P")
        self.addSeparator()
        self.add("Quit", window.close, "Ctrl+Q", always=True)

    def _open_folder(self) -> None:
        if folder := dialogs.choose_folder(self.main, "Open a corpus", self.session.path):
            self.main.open(folder)

    def _open_file(self) -> None:
        if path := dialogs.choose_file(self.main, "Open audio or a TextGrid", self.session.path):
            self.main.open(path)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences().get("recent", []):
            self.add(
                literal(path), partial(self.main.open, Path(path)), always=True, into=self._recent
            )

    def _open_in_praat(self) -> None:
        if not find_praat() and (path := dialogs.choose_file(self.main, "Where is Praat?", None)):
            prefer(praat=str(path / "Contents/MacOS/Praat" if path.suffix == ".app" else path))
        if praat := find_praat():
            self.praat.open(praat)

    def _save_figure(self) -> None:
        assert self.session.recording is not None
        name = Path.home() / f"{self.session.recording.main_path.stem}.pdf"
        if path := dialogs.choose_new_file(self.main, "Save what is in view", name, figures.FILTER):
            figures.save_timeline(self.stage, path)
            self.stage.said.emit(f"Saved {path}")

    def _save_over_source(self) -> None:
        recording = self.session.recording
        assert recording is not None
        question = (
            f"Write your corrections into {recording.main_path.with_suffix('.TextGrid').name}?\n\n"
            "The file as it is now is kept beside it, as a dated .bak file. "
            "Machine tiers are not written."
        )
        if dialogs.confirm(self.main, question, "Save over it"):
            self.session.catch_up()
            backup = save_over_source(self.stage.annotated, recording)
            if backup is None and self.session.path:
                self.main.open(self.session.path)
            self.session.catch_up()
            self.stage.said.emit(f"Saved. The earlier file is {backup}" if backup else "Saved.")
