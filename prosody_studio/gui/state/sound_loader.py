"""Opening the recording's sound for the timeline, and decoding it first where that is needed."""

import threading
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from prosody_studio.formats.audio import AudioFile, open_audio, open_if_ready
from prosody_studio.formats.folders import cache_folder
from prosody_studio.gui.state.background import Background, Task
from prosody_studio.gui.state.sound_cache import SoundCache
from prosody_studio.gui.state.timeline_state import TimelineState


class SoundLoader(QObject):
    decoded = Signal()
    """`open` would now succeed."""
    failed = Signal(str)
    _summarised = Signal()

    def __init__(self, state: TimelineState) -> None:
        super().__init__()
        self._state = state
        self.background = Background()
        self._summarised.connect(state.changed)

    def open(self, path: Path | None, channel: int | None) -> bool:
        """Whether the sound is there now."""
        self.background.forget()
        self._show(None)
        if path is None:
            return False
        if file := open_if_ready(path, cache_folder(), channel):
            self._show(file)
        else:
            arguments = (path, cache_folder())
            self.background.run(
                Task(open_audio, arguments, lambda _: self.decoded.emit(), self.failed.emit)
            )
        return file is not None

    def close(self) -> None:
        self.background.close()
        self._show(None)

    def _show(self, file: AudioFile | None) -> None:
        if self._state.sound is not None:
            self._state.sound.abandoned = True
        self._state.sound = sound = SoundCache(file) if file else None
        if sound is None:
            return

        def summarise() -> None:
            sound.summarise()
            if not sound.abandoned:
                self._summarised.emit()

        if sound.file.duration < 30:
            sound.summarise()
        else:
            threading.Thread(target=summarise, daemon=True).start()
