"""A broad-band spectrogram with Praat's usual settings, made of cached tiles, under the F0."""

import math
from collections import OrderedDict

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QTimer
from PySide6.QtGui import QColor, QImage, QPainter

from prosody_studio.gui.painting import round_ticks
from prosody_studio.gui.state.sound_cache import SoundCache
from prosody_studio.gui.state.timeline_state import TimelineState
from prosody_studio.gui.theme import Theme
from prosody_studio.gui.timeline.lanes.lane import Lane
from prosody_studio.gui.timeline.lanes.pitch_scale import PitchScale, paint_f0

LONGEST_SECONDS = 30.0
_TOP_HZ = 5000
_WINDOW_SECONDS = 0.01
"""Of a Gaussian window whose effective length is 5 ms."""
_RANGE_DB = 55
_COLUMNS = 192
_FINEST_STEP = 0.0005
_TILES_A_FRAME = 2
_TILES_KEPT = 400


class SpectrogramLane(Lane):
    group = "spectrogram"
    least_height = 64
    most_height = 320
    stretch = 1.6

    def __init__(self, state: TimelineState) -> None:
        super().__init__(state, "spectrogram", "spectrogram")
        self._tiles: OrderedDict[tuple[int, int], QImage] = OrderedDict()
        self._made_for: object = None

    def paint(self, painter: QPainter) -> None:
        view, sound = self.state.viewport, self.state.sound
        if sound is None:
            return
        if view.span > LONGEST_SECONDS:
            self.paint_notice(painter, f"Zoom in to {LONGEST_SECONDS:.0f} s to see the spectrogram")
            return
        if self._made_for != (state := (sound, sound.peak, self.state.theme)):
            self._tiles.clear()
            self._made_for = state
        fineness = 4 if self.state.for_print else 1
        level = max(0, math.ceil(math.log2(view.span / self.width / fineness / _FINEST_STEP)))
        missing = [key for key in self._keys(level) if key not in self._tiles]
        for key in missing if self.state.for_print else missing[:_TILES_A_FRAME]:
            self._tiles[key] = _tile(sound, self.state.theme, *key)
        if len(missing) > _TILES_A_FRAME and not self.state.for_print:
            # The rest comes in the next frames; meanwhile tiles of other zooms stand in.
            QTimer.singleShot(0, self.state, lambda: self.repaint())
            for other in (level + 2, level - 1, level + 1):
                self._paint_tiles(painter, other)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        self._paint_tiles(painter, level)
        while len(self._tiles) > _TILES_KEPT:
            self._tiles.popitem(last=False)
        paint_f0(self, painter, PitchScale.of(self), self.state.theme.annotated)

    def paint_gutter(self, painter: QPainter) -> None:
        super().paint_gutter(painter)
        ticks = round_ticks(0, _TOP_HZ, self.height / 22).tolist()
        self.paint_scale(
            painter, [(self.height * (1 - f / _TOP_HZ), f"{f / 1e3:g} kHz") for f in ticks]
        )

    def _keys(self, level: int) -> list[tuple[int, int]]:
        view, seconds = self.state.viewport, _tile_seconds(level)
        return [(level, i) for i in range(int(view.start // seconds), int(view.end // seconds) + 1)]

    def _paint_tiles(self, painter: QPainter, level: int) -> None:
        for key in self._keys(level):
            if key in self._tiles:
                self._tiles.move_to_end(key)
                left, right = (
                    round(self.x(i * _tile_seconds(level))) for i in (key[1], key[1] + 1)
                )
                painter.drawImage(QRectF(left, 0, right - left, self.height), self._tiles[key])


def _tile_seconds(level: int) -> float:
    return _COLUMNS * _FINEST_STEP * 2.0**level


def _tile(sound: SoundCache, theme: Theme, level: int, index: int) -> QImage:
    rate, length = sound.file.rate, max(8, round(_WINDOW_SECONDS * sound.file.rate))
    times = (index + (np.arange(_COLUMNS) + 0.5) / _COLUMNS) * _tile_seconds(level)
    starts = np.round(times * rate).astype(int) - length // 2
    samples = sound.samples(starts[0] - 1, starts[-1] + length)
    emphasised = samples[1:] - 0.97 * samples[:-1]
    frames = np.lib.stride_tricks.sliding_window_view(emphasised, length)[starts - starts[0]]
    window = np.exp(-12 * np.linspace(-1, 1, length, dtype=np.float32) ** 2)
    size = 1 << (2 * length - 1).bit_length()
    rows = round(_TOP_HZ * size / rate)
    spectra = np.abs(np.fft.rfft(frames * window, size)[:, :rows])
    # Pre-emphasis leaves less of the signal at higher rates; the reference follows it.
    loudest = sound.peak * window.sum() * 1200 / rate
    darkness = np.zeros((_COLUMNS, rows))
    darkness[:, : spectra.shape[1]] = 1 + 20 * np.log10(spectra / loudest + 1e-9) / _RANGE_DB
    shades = (darkness.clip(0, 1) ** 1.3 * 255).astype(np.uint8).T[::-1]
    paper, ink = (np.array(QColor(colour).getRgb()) for colour in (theme.paper, theme.ink))
    colours = np.linspace(paper, ink, 256).astype(np.uint8)
    image = pg.functions.ndarray_to_qimage(
        colours[np.ascontiguousarray(shades)], QImage.Format.Format_RGBX8888
    )
    return QImage(image.convertToFormat(QImage.Format.Format_RGB32))
