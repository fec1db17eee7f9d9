"""Measurements of the sound in pieces that are tied to the file, so that panning reuses them."""

import math
from collections import OrderedDict
from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np
from PySide6.QtCore import QTimer

from prosody_studio.annotation.tracks import Floats
from prosody_studio.gui.timeline.lanes.lane import Lane

LONGEST_SECONDS = 30.0
_COLUMNS = 192
_FINEST_STEP = 0.0005
_KEPT = 400
_NEXT_FRAME_MS = 20
Tile = TypeVar("Tile")


class Tiles(Generic[Tile]):
    def __init__(self, lane: Lane) -> None:
        self._lane = lane
        self._tiles: OrderedDict[tuple[int, int], Tile] = OrderedDict()
        self._made_for: object = None

    def in_view(
        self, make: Callable[[Floats], Tile], settings: object, step: float
    ) -> list[tuple[float, float, Tile]]:
        """The start, the end and the content of each. `make` gets times at least `step` apart.

        Only one is made at once. The rest come in the next frames, and meanwhile those of
        other zooms stand in, ahead of the right ones in the list.
        """
        state = self._lane.state
        if self._made_for != settings:
            self._tiles.clear()
            self._made_for = settings
        level = max(0, math.ceil(math.log2(step / _FINEST_STEP)))
        missing = [key for key in self._keys(level) if key not in self._tiles]
        for key in missing if state.for_print else missing[:1]:
            self._tiles[key] = make(
                (key[1] + (np.arange(_COLUMNS) + 0.5) / _COLUMNS) * _seconds(level)
            )
        levels = [level]
        if len(missing) > 1 and not state.for_print:
            QTimer.singleShot(_NEXT_FRAME_MS, state, lambda: self._lane.repaint())
            levels = [level + 2, level - 1, level + 1, level]
        keys = [key for own in levels for key in self._keys(own) if key in self._tiles]
        for key in keys:
            self._tiles.move_to_end(key)
        found = [
            (key[1] * _seconds(key[0]), (key[1] + 1) * _seconds(key[0]), self._tiles[key])
            for key in keys
        ]
        while len(self._tiles) > _KEPT:
            self._tiles.popitem(last=False)
        return found

    def _keys(self, level: int) -> list[tuple[int, int]]:
        view, seconds = self._lane.state.viewport, _seconds(level)
        return [(level, i) for i in range(int(view.start // seconds), int(view.end // seconds) + 1)]


def _seconds(level: int) -> float:
    return _COLUMNS * _FINEST_STEP * 2.0**level
