"""Playing sound through miniaudio, which brings its own drivers and needs no system library."""

import time
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from prosody_studio.annotation.tracks import Audio, Samples, Track
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.audio import AudioFile

_FADE_SECONDS = 0.004
_PERIOD_MS = 30
_PERIODS = 3
_LOOP_GAP_SECONDS = 0.3
_READ_SECONDS = 2


@dataclass(frozen=True)
class Clip:
    """What to play. `clock` gives the time on the timeline at each second of it."""

    read: Callable[[int, int], Samples]
    frames: int
    rate: int
    clock: Track

    @classmethod
    def of_file(cls, file: AudioFile, start: float, end: float) -> "Clip":
        start, end = (min(max(time, 0), file.duration) for time in (start, end))
        offset = round(start * file.rate)

        def read(first: int, last: int) -> Samples:
            return file.read((offset + first) / file.rate, (offset + last) / file.rate).samples

        clock = Track(np.array([0, end - start]), np.array([start, end]))
        return cls(read, round(end * file.rate) - offset, file.rate, clock)

    @classmethod
    def of_audio(cls, audio: Audio, clock: Track) -> "Clip":
        return cls(lambda a, b: audio.samples[a:b], len(audio.samples), audio.rate, clock)


class Player(QObject):
    position = Signal(object)
    """The time being heard, or None once playing has stopped."""

    def __init__(self) -> None:
        super().__init__()
        self.looping = False
        self._device: Any = None
        self._clip: Clip | None = None
        self._began: float | None = None
        self._rounds = 0
        self._timer = QTimer(self, interval=16)
        self._timer.timeout.connect(self._tick)

    @property
    def playing(self) -> bool:
        return self._clip is not None

    def play(self, clip: Clip) -> None:
        self.stop()
        if clip.frames <= 0:
            return
        self._device = open_device(clip.rate)
        self._clip, self._began, self._rounds = clip, None, 0
        stream = self._stream(clip)
        next(stream)
        self._device.start(stream)
        self._timer.start()

    def stop(self) -> None:
        if self._clip is None:
            return
        self._timer.stop()
        self._device.close()
        self._device = self._clip = None
        self.position.emit(None)

    def _blocks(self, clip: Clip) -> Generator[Samples, None, None]:
        """The clip, with edges faded so that they do not click, as often as it loops."""
        fade, size = max(1, round(_FADE_SECONDS * clip.rate)), _READ_SECONDS * clip.rate
        while self.looping or not self._rounds:
            self._rounds += 1
            for first in range(0, clip.frames, size):
                try:
                    block = clip.read(first, min(first + size, clip.frames))
                except ProsodyError:
                    return
                place = first + np.arange(len(block))
                gain = np.minimum(np.minimum(place, clip.frames - 1 - place) / fade, 1)
                yield (block * gain).astype(np.float32)
            yield np.zeros(round(_LOOP_GAP_SECONDS * clip.rate), np.float32)

    def _stream(self, clip: Clip) -> Generator[bytes, int, None]:
        """Runs in the device's thread, which asks for so many frames at a time."""
        blocks, ready, sent = self._blocks(clip), np.empty(0, np.float32), 0
        wanted = yield b""
        while True:
            while len(ready) < wanted:
                ready = np.concatenate([ready, next(blocks, np.zeros(wanted, np.float32))])
            # The device asks whenever a period has been played, so each request tells the time.
            queued = (_PERIODS - 1) * _PERIOD_MS / 1000
            if sent / clip.rate >= queued + _PERIOD_MS / 1000:
                self._began = time.perf_counter() + queued - sent / clip.rate
            chunk, ready, sent = ready[:wanted], ready[wanted:], sent + wanted
            wanted = yield chunk.tobytes()

    def _tick(self) -> None:
        clip = self._clip
        if clip is None or self._began is None:
            return
        length = clip.frames / clip.rate
        rounds, heard = divmod(
            max(time.perf_counter() - self._began, 0), length + _LOOP_GAP_SECONDS
        )
        if not self.looping and (rounds + 1, heard) > (self._rounds, length + 0.1):
            self.stop()
        else:
            self.position.emit(float(np.interp(heard, clip.clock.times, clip.clock.values)))


def open_device(rate: int) -> Any:
    import miniaudio

    # miniaudio's null device would play in silence, and leave the user wondering.
    backends = [b for b in miniaudio.get_enabled_backends() if b.name not in ("NULL", "CUSTOM")]
    try:
        return miniaudio.PlaybackDevice(
            miniaudio.SampleFormat.FLOAT32,
            nchannels=1,
            sample_rate=rate,
            buffersize_msec=_PERIOD_MS,
            callback_periods=_PERIODS,
            backends=sorted(backends, key=lambda backend: backend.value),
            app_name="Prosody Studio",
        )
    except miniaudio.MiniaudioError as error:
        raise ProsodyError("No sound device was found, so nothing can be played.") from error
