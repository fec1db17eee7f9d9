"""Settings and repairs of the F0 measurement."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QWidget

from prosody_studio.analyses.melody.repairs import repair
from prosody_studio.corpus.edits import Edit, Setting
from prosody_studio.gui.dialogs.pitch_range import set_range
from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.state.session import Session


class PitchMenu(Menu):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__("&Pitch", parent, session)
        self.add("F0 range…", partial(set_range, parent, session), "Ctrl+R")
        self.addSeparator()
        self.add("Octave up\t+", partial(self.repair, "up"))
        self.add("Octave down\t−", partial(self.repair, "down"))
        self.add("Unvoice\tX", partial(self.repair, "unvoice"))
        self.add("Back to measured F0\tR", partial(self.repair, "restore"))
        self.addSeparator()
        self._channels = self.addMenu("Channel")
        self._channels.aboutToShow.connect(self._list_channels)

    def repair(self, how: str) -> None:
        if self.state.viewport.has_selection:
            self.session.commit(repair(self.state.document, *self.state.viewport.selection, how))
        else:
            self.state.said.emit("Select the stretch of F0 to repair first.")

    def _list_channels(self) -> None:
        self._channels.clear()
        if (sound := self.state.sound) is None:
            return
        channels = {str(i): f"Channel {i + 1}" for i in range(sound.file.channels)}
        current = "" if sound.file.channel is None else str(sound.file.channel)

        def choose(value: str) -> None:
            channel = int(value) if value else None
            self.session.commit(self.state.document.set("Choose channel", channel=channel))

        self.add_choice(
            self._channels,
            {"": "Automatic: each speaker's, or all mixed", **channels},
            current,
            choose,
        )
        self._channels.addSeparator()
        title = f"Use this choice in all {len(self.session.listed)} listed recordings"
        self.add(title, self._spread_channel, into=self._channels)

    def _spread_channel(self) -> None:
        corpus, wanted = (
            self.session.corpus,
            self.state.document.corrections.settings.get("channel"),
        )
        known = (
            (own, corpus.corrections(own).settings.get("channel")) for own in self.session.listed
        )
        step = [
            (own, Edit("", (), (Setting("channel", old, wanted),)))
            for own, old in known
            if old != wanted
        ]
        self.session.commit_all("Choose channel", step)
