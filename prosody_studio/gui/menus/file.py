"""Opening corpora and exporting."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from prosody_studio.corpus.demo import demo_folder
from prosody_studio.corpus.storage.preferences import prefer, preferences
from prosody_studio.errors import ProsodyError
from prosody_studio.export.clips import check_clip_folder, clip_name, write_clip
from prosody_studio.export.safety import RecordedFolder, check_not_source, own_textgrid
from prosody_studio.formats.output_record import tidy_record
from prosody_studio.gui.dialogs.common import choose_file, choose_folder, confirm
from prosody_studio.gui.dialogs.export import export
from prosody_studio.gui.dialogs.figure import offer_figure
from prosody_studio.gui.dialogs.importing import import_folder
from prosody_studio.gui.dialogs.saving import new_file
from prosody_studio.gui.figures.saving import timeline_figure
from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.plain_text import literal
from prosody_studio.gui.state.long_task import LongTask
from prosody_studio.gui.state.praat_visits import PraatVisits, find_praat
from prosody_studio.gui.state.session import Session
from prosody_studio.gui.timeline.arrangement import shown_lanes


class FileMenu(Menu):
    open_wanted = Signal(Path)
    step_wanted = Signal(int)
    """To the next recording in the list, or the previous one."""
    quit_wanted = Signal()

    def __init__(self, parent: QWidget, session: Session, long_task: LongTask) -> None:
        super().__init__("&File", parent, session)
        self.open_folder = self.add("Open folder…", self._open_folder, "Ctrl+Shift+O", always=True)
        self.add("Open recording…", self._open_file, always=True)
        self._recent = self.addMenu("Open recent")
        self._recent.aboutToShow.connect(self._list_recent)
        self.open_demo = self.add(
            "Open the demo", lambda: self.open_wanted.emit(demo_folder()), always=True
        )
        self.addSeparator()
        self.add("Next recording", partial(self.step_wanted.emit, 1), "Ctrl+PgDown", always=True)
        self.add("Previous recording", partial(self.step_wanted.emit, -1), "Ctrl+PgUp", always=True)
        self.addSeparator()
        self.export = self.add("Export…", partial(export, parent, session, long_task), "Ctrl+S")
        self.add("Import TextGrids…", partial(import_folder, parent, session, long_task))
        self.add("Save figure…", self._save_figure)
        self.add("Save the selection as WAV and TextGrid…", self._save_selection)
        self.add("Save over the source TextGrid…", self._save_over_source)
        self.praat = PraatVisits(self.session)
        self.add("Open in Praat", self._open_in_praat, "Ctrl+P")
        self.addSeparator()
        self.add("Quit", self.quit_wanted.emit, "Ctrl+Q", always=True).setMenuRole(
            QAction.MenuRole.QuitRole
        )

    def _open_folder(self) -> None:
        if folder := choose_folder(self.owner, "Open a corpus", self.session.path):
            self.open_wanted.emit(folder)

    def _open_file(self) -> None:
        if path := choose_file(self.owner, "Open audio or a TextGrid", self.session.path):
            self.open_wanted.emit(path)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences().get("recent", []):
            self.add(
                literal(path),
                partial(self.open_wanted.emit, Path(path)),
                always=True,
                into=self._recent,
            )

    def _open_in_praat(self) -> None:
        if not find_praat() and (path := choose_file(self.owner, "Where is Praat?", None)):
            prefer(praat=str(path / "Contents/MacOS/Praat" if path.suffix == ".app" else path))
        if praat := find_praat():
            self.praat.open(praat)

    def _save_figure(self) -> None:
        assert self.session.recording is not None
        lanes = {lane.id: lane.title for lane in shown_lanes(self.state)}
        offer_figure(
            self.owner,
            self.session,
            self.session.recording.main_path.stem,
            partial(timeline_figure, self.state),
            lanes,
        )

    def _save_selection(self) -> None:
        session, view, sound = self.session, self.state.viewport, self.state.sound
        if not view.has_selection or session.recording is None:
            raise ProsodyError("Select the stretch to save first.")
        name = Path(clip_name(session.recording, view.selection[0])).name + ".wav"
        if path := new_file(
            self.owner, session, "Save the selection", name, "Sound with its TextGrid (*.wav)"
        ):
            stem = path.name.removesuffix(".wav")
            check_not_source(
                [path.with_name(stem + suffix) for suffix in (".wav", ".TextGrid")],
                session.corpus.recordings,
            )
            check_clip_folder(path.parent, session.corpus.recordings)
            remarks = write_clip(
                session.placed_document().grid(),
                sound.file if sound else None,
                view.selection,
                RecordedFolder(path.parent),
                stem,
            )
            tidy_record(path.parent)
            self.state.said.emit(" ".join([f"Saved {stem} in {path.parent}.", *remarks]))

    def _save_over_source(self) -> None:
        recording = self.session.recording
        assert recording is not None
        is_there = own_textgrid(recording).exists()
        question = (
            f"Write your corrections into {own_textgrid(recording).name}?\n\n"
            f"{'The file as it is now is kept beside it, as a dated .bak file. ' * is_there}"
            "Machine tiers are not written."
        )
        if confirm(self.owner, question, "Save over it"):
            backup = self.session.save_over_source()
            self.state.said.emit(f"Saved. The earlier file is {backup}" if backup else "Saved.")
