"""Playing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prosody_studio.errors import ProsodyError
from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.player import Clip

if TYPE_CHECKING:
    from prosody_studio.gui.window import MainWindow


class ListenMenu(Menu):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window, "&Listen")
        self.player = window.player
        view = self.stage.viewport
        self.play = self.add("Play or stop", self._play_or_stop, "Tab")
        self.play.setIconText("▶ Play")
        self.add("Play the window", lambda: self.hear(view.start, view.end), "Shift+Tab Backtab")
        self.add("Stop", self._stop, "Esc")
        self.player.position.connect(self._show_state)

    def hear(self, start: float, end: float) -> None:
        try:
            if self.stage.sound is None:
                raise ProsodyError("This recording has no audio to play.")
            self.player.play(Clip.of_file(self.stage.sound.file, start, end))
        except ProsodyError as error:
            self.stage.said.emit(str(error))

    def _play_or_stop(self) -> None:
        """As in Praat: the selection, or from the cursor to the end of the window."""
        view = self.stage.viewport
        start, end = view.selection
        if self.player.playing:
            self.player.stop()
        elif view.has_selection:
            self.hear(start, end)
        else:
            self.hear(start if view.start < start < view.end else view.start, view.end)

    def _stop(self) -> None:
        self.player.stop()
        self.timeline.mouse.cancel()
        self.timeline.setFocus()

    def _show_state(self, time: float | None) -> None:
        self.play.setIconText("▶ Play" if time is None else "■ Stop")
