"""Figures of a recording with no window: what the `figure` command draws."""

import os
import sys
from pathlib import Path

from prosody_studio.analyses.annotated import Annotated
from prosody_studio.analyses.result import Absence
from prosody_studio.errors import ProsodyError
from prosody_studio.gui.figures import sfc_plates
from prosody_studio.gui.figures.saving import save_plate, save_timeline
from prosody_studio.gui.qt_setup import qt_application
from prosody_studio.gui.state.sound_cache import SoundCache
from prosody_studio.gui.state.timeline_state import Display, TimelineState
from prosody_studio.gui.timeline.arrangement import all_lanes
from prosody_studio.reading.recording import LoadedRecording


def _start_qt() -> None:
    if sys.platform.startswith("linux"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    qt_application()


def print_timeline(
    recording: LoadedRecording,
    annotated: Annotated,
    display: Display,
    span: tuple[float, float],
    out: Path,
    width_mm: float,
) -> None:
    """`display.hidden` may name lanes by their titles."""
    _start_qt()
    state, grid = TimelineState(), recording.document.source
    state.annotated, state.display = annotated, display
    if recording.sound is not None:
        state.sound = SoundCache(recording.sound)
        state.sound.summarise()
    display.hidden += [lane.id for lane in all_lanes(state) if lane.title in display.hidden]
    state.viewport.reset(grid.start, grid.end)
    state.viewport.show(*span)
    save_timeline(state, out, width_mm)


def print_plate(
    annotated: Annotated,
    view: str,
    function: str,
    rhythm: bool,
    time: float,
    out: Path,
    width_mm: float,
) -> None:
    _start_qt()
    if isinstance(outcome := annotated.outcomes["sfc"], Absence):
        raise ProsodyError(f"there is no SFC decomposition to draw: {outcome.reason}")
    decomposition = annotated.decompositions[0]
    model = decomposition.model
    if view == "expansion":
        if not model.knows(function):
            raise ProsodyError(
                f"the model has no function {function!r}; it has {', '.join(model.generators)}"
            )
        plate = sfc_plates.expansion_grid(model, function, rhythm)
    elif view == "learning":
        plate = sfc_plates.learning_curve(model)
    else:
        plate = sfc_plates.structure_tree(decomposition, decomposition.utterance_at(time))
    save_plate(plate, out, width_mm)
