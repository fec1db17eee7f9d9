"""Praat's formants for the stretch in view, measured in a worker a few seconds at a time."""

from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from prosody_studio.annotation.tracks import Floats
from prosody_studio.formats.audio import AudioFile
from prosody_studio.gui.state.background import Background, Task
from prosody_studio.pitch.formants import SHOWN_FORMANTS, track_formants

LONGEST_SECONDS = 10.0
_PIECE = 5.0
_KEPT = 60
Request = tuple[AudioFile, float, float]
"""The sound, the ceiling in Hz, and the number of formants."""


def measure(request: Request, piece: int) -> Floats:
    sound, ceiling_hz, count = request
    rows = track_formants(
        sound.read(piece * _PIECE - 0.1, (piece + 1) * _PIECE + 0.1), ceiling_hz, count
    )
    return np.asarray(rows[rows[:, 0] // _PIECE == piece])


class Formants(QObject):
    arrived = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.background = Background()
        self._pieces: dict[tuple[Request, int], Floats] = {}

    def between(self, request: Request, start: float, end: float, wait: bool = False) -> Floats:
        """Rows of a time and its formants. Unless it is to `wait`, those that are known so far."""
        keys = [(request, piece) for piece in range(int(start // _PIECE), int(end // _PIECE) + 1)]
        for key in (key for key in keys if key not in self._pieces):
            if wait:
                self._pieces[key] = measure(*key)
            elif not self.background.busy:
                self.background.run(
                    Task(measure, key, partial(self._keep, key), partial(self._give_up, key))
                )
        rows = np.vstack(
            [
                np.empty((0, SHOWN_FORMANTS + 1)),
                *(self._pieces[key] for key in keys if key in self._pieces),
            ]
        )
        return np.asarray(rows[(rows[:, 0] >= start) & (rows[:, 0] <= end)])

    def _give_up(self, key: tuple[Request, int], _: str) -> None:
        """The analyses report what is wrong with the sound."""
        self._keep(key, np.empty((0, SHOWN_FORMANTS + 1)))

    def _keep(self, key: tuple[Request, int], rows: Floats) -> None:
        self._pieces = dict([*self._pieces.items(), (key, rows)][-_KEPT:])
        self.arrived.emit()
