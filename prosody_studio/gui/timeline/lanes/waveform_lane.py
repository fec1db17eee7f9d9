"""The waveform."""

import numpy as np
from PySide6.QtGui import QPainter

from prosody_studio.gui.painting import curve, pen
from prosody_studio.gui.state.timeline_state import TimelineState
from prosody_studio.gui.timeline.lanes.lane import Lane


class WaveformLane(Lane):
    group = "waveform"
    least_height = 44
    most_height = 150
    stretch = 0.8

    def __init__(self, state: TimelineState) -> None:
        super().__init__(state, "waveform", "waveform")

    def paint(self, painter: QPainter) -> None:
        view, sound = self.state.viewport, self.state.sound
        if sound is None:
            return
        columns = int(self.width * (3 if self.state.for_print else 1))
        times, low, high = sound.extremes(view.start, view.end, columns)
        if not len(times) and view.start < sound.file.duration and view.end > 0:
            self.paint_notice(painter, "Reading the sound…")
        # One stroke that runs up and down each column, which leaves no gap between columns.
        swings = np.column_stack([low, high]).astype(float)
        swings[1::2] = swings[1::2, ::-1]
        y = self.height / 2 * (1 - 0.92 * swings.ravel() / sound.peak)
        stroke = pen(self.state.theme.sound, 0.5 if self.state.for_print else 1)
        curve(painter, np.repeat(self.x(times), 2), y, stroke, smooth=self.state.for_print)
