"""Time, frequency, F0 and intensity: under the mouse while it is on a lane, and else at the cursor."""

import math

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QLabel

from prosody_studio.gui.state.timeline_state import TimelineState
from prosody_studio.gui.timeline.lanes.lane import Lane


def readings(state: TimelineState, time: float) -> list[tuple[str, str]]:
    voiced = state.annotated.f0.between(time - 0.005, time + 0.005).known().values
    rows = [("F0", f"{voiced[0]:.1f} Hz" if len(voiced) else "unvoiced")] * bool(
        state.annotated.pitch
    )
    if state.sound is not None:
        rows.append(("Intensity", f"{state.sound.decibels(np.array([time]))[0]:.1f} dB"))
    return rows


def formant_readings(state: TimelineState, time: float) -> list[tuple[str, str]]:
    if state.sound is None or not state.display.shows("formants"):
        return []
    near = state.formants_between(time - 0.0032, time + 0.0032)[:1, 1:].ravel()
    return [
        (f"F{number}", f"{hz:.0f} Hz")
        for number, hz in enumerate(near.tolist(), 1)
        if math.isfinite(hz)
    ]


class Readout(QLabel):
    def __init__(self, state: TimelineState) -> None:
        super().__init__()
        self._state = state
        for change in (state.viewport.selected, state.changed):
            change.connect(self.follow_cursor)

    def follow_cursor(self) -> None:
        view = self._state.viewport
        self._show("Start" if view.has_selection else "Cursor", view.selection[0], None)

    def follow_mouse(self, lane: Lane | None, at: QPointF) -> None:
        if lane is None:
            self.follow_cursor()
        else:
            self._show("Mouse", lane.time(at.x()), lane.frequency(at.y()))

    def _show(self, title: str, time: float, frequency: float | None) -> None:
        parts = [f"{title} {time:.3f} s" + (f", {frequency:.0f} Hz" if frequency else "")]
        parts += [
            f"{name} {value}".removeprefix("Intensity ")
            for name, value in readings(self._state, time)
        ]
        self.setText(
            " · ".join(parts) + "  " if len(parts) > 1 or self._state.document.tiers else ""
        )
