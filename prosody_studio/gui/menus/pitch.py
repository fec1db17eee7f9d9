"""Settings and repairs of the F0 measurement."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QComboBox, QSpinBox, QWidget

from prosody_studio.corpus.edits import Edit, Setting
from prosody_studio.gui import dialogs
from prosody_studio.gui.menus.menu import Menu
from prosody_studio.pipeline.repairs import repair
from prosody_studio.pitch.tracking import WIDE_RANGE, PitchRange

if TYPE_CHECKING:
    from prosody_studio.gui.window import MainWindow


class PitchMenu(Menu):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window, "&Pitch")
        self.add("F0 range…", self._set_range, "Ctrl+R")
        self.addSeparator()
        self.add("Octave up", partial(self._repair, "up"), "Ctrl+U")
        self.add("Octave down", partial(self._repair, "down"), "Ctrl+D")
        self.add("Unvoice", partial(self._repair, "unvoice"), "Ctrl+0")
        self.add("Back to measured F0", partial(self._repair, "restore"))
        self.addSeparator()
        self._channels = self.addMenu("Channel")
        self._channels.aboutToShow.connect(self._list_channels)

    def _repair(self, how: str) -> None:
        if self.stage.viewport.has_selection:
            self.session.commit(repair(self.stage.document, *self.stage.viewport.selection, how))
        else:
            self.stage.said.emit("Select the stretch of F0 to repair first.")

    def _list_channels(self) -> None:
        self._channels.clear()
        if (sound := self.stage.sound) is None:
            return
        channels = {str(i): f"Channel {i + 1}" for i in range(sound.file.channels)}
        current = "" if sound.file.channel is None else str(sound.file.channel)

        def choose(value: str) -> None:
            channel = int(value) if value else None
            self.session.commit(self.stage.document.set("Choose channel", channel=channel))

        self.add_choice(self._channels, {"": "All, mixed", **channels}, current, choose)

    def _set_range(self) -> None:
        pitch, session = self.stage.annotated.pitch, self.session
        ranges = pitch.ranges if pitch and self.stage.sound else {"": WIDE_RANGE}
        speaker, scope, automatic = QComboBox(), QComboBox(), QCheckBox("Find it automatically")
        floor, ceiling = (QSpinBox(minimum=20, maximum=2000, suffix=" Hz") for _ in range(2))

        def show(index: int) -> None:
            for box, value in zip((floor, ceiling), list(ranges.values())[index], strict=True):
                box.setValue(round(value))
                automatic.toggled.connect(box.setDisabled)

        speaker.addItems(list(ranges))
        speaker.currentIndexChanged.connect(show)
        show(0)
        assert session.recording is not None
        chosen, listed = self.main.panels.files.chosen(), self.main.panels.files.model.recordings
        groups = [[session.recording], chosen, listed]
        scope.addItems(
            ["This recording", f"The {len(chosen)} selected", f"All {len(listed)} in the list"]
        )
        advice = "To set one speaker's range over many files, filter the list by name first."
        rows: list[tuple[str, QWidget]] = [("Speaker", speaker)] if len(ranges) > 1 else []
        rows += [("Floor", floor), ("Ceiling", ceiling), ("", automatic), ("Apply to", scope)]
        if not dialogs.fill_in(
            self.main, "F0 range", [*rows, ("", dialogs.plain_label(advice, True))]
        ):
            return
        limits = list(PitchRange(floor.value(), ceiling.value()).checked())
        name, step = speaker.currentText(), []
        for recording in groups[scope.currentIndex()]:
            old = session.corpus.corrections(recording).settings.get("pitch_range")
            new = {key: value for key, value in (old or {}).items() if key != name}
            new |= {} if automatic.isChecked() else {name: limits}
            step.append(
                (recording, Edit("F0 range", (), (Setting("pitch_range", old, new or None),)))
            )
        session.commit_all("F0 range", step)
