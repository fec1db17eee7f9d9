"""The intensity curve."""

import math

import numpy as np
from PySide6.QtGui import QPainter

from prosody_studio.annotation.tracks import Floats
from prosody_studio.gui.painting import curve, pen, round_ticks
from prosody_studio.gui.state.timeline_state import TimelineState
from prosody_studio.gui.timeline.lanes.lane import Lane
from prosody_studio.gui.timeline.lanes.tiles import LONGEST_SECONDS, Tiles

_RANGE_DB = 45


class IntensityLane(Lane):
    group = "melody"
    least_height = 44
    most_height = 110
    stretch = 0.7

    def __init__(self, state: TimelineState) -> None:
        super().__init__(state, "intensity", "intensity")
        self._tiles: Tiles[Floats] = Tiles(self)

    @property
    def _top_db(self) -> float:
        """About that of a vowel at the recording's peak."""
        return (
            5 * math.ceil((20 * math.log10(self.state.sound.peak / 2e-5) - 5) / 5)
            if self.state.sound
            else 90
        )

    def y(self, decibels: Floats) -> Floats:
        return np.asarray((self._top_db - decibels) / _RANGE_DB * self.height).clip(
            1, self.height + 2
        )

    def paint(self, painter: QPainter) -> None:
        view, sound, theme = self.state.viewport, self.state.sound, self.state.theme
        if sound is None or view.span > LONGEST_SECONDS:
            self.paint_notice(painter, f"Zoom in to {LONGEST_SECONDS:.0f} s to see the intensity")
            return
        tiles = self._tiles.in_view(
            lambda times: np.column_stack([times, sound.decibels(times, rough=True)]),
            sound,
            max(2 * view.span / self.width, 0.002),
        )
        rows = np.vstack([np.empty((0, 2)), *(tile for *_, tile in tiles)])
        rows = rows[rows[:, 0].argsort()]
        first, last = rows[:, 0].searchsorted([view.start, view.end])
        times, levels = rows[max(first - 1, 0) : last + 1].T
        curve(
            painter,
            self.x(times),
            self.y(levels),
            pen(theme.model, 1.2 if self.state.for_print else 1),
        )
        ticks = round_ticks(self._top_db - _RANGE_DB, self._top_db, max(self.height / 14, 2.3))
        self.paint_right_scale(
            painter,
            [(y, f"{value:g} dB") for y, value in zip(self.y(ticks), ticks, strict=True)],
            theme.model,
        )
