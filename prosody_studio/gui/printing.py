"""Figures of a recording with no window: what the `figure` command draws."""

import os
import sys
from pathlib import Path

from prosody_studio.errors import ProsodyError
from prosody_studio.gui import figures, plates
from prosody_studio.gui.application import qt_application
from prosody_studio.gui.lanes.arrangement import all_lanes
from prosody_studio.gui.sound_cache import SoundCache
from prosody_studio.gui.stage import Display, Stage
from prosody_studio.pipeline.annotated import Annotated
from prosody_studio.pipeline.material import Material
from prosody_studio.pipeline.result import Absence


def _start_qt() -> None:
    if sys.platform.startswith("linux"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    qt_application()


def print_timeline(
    material: Material,
    annotated: Annotated,
    display: Display,
    span: tuple[float, float],
    out: Path,
    width_mm: float,
) -> None:
    """`display.hidden` may name lanes by their titles."""
    _start_qt()
    stage, grid = Stage(), material.document.source
    stage.annotated, stage.display = annotated, display
    if material.sound is not None:
        stage.sound = SoundCache(material.sound)
        stage.sound.summarise()
    display.hidden += [lane.id for lane in all_lanes(stage) if lane.title in display.hidden]
    stage.viewport.reset(grid.start, grid.end)
    stage.viewport.show(*span)
    figures.save_timeline(stage, out, width_mm)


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
        plate = plates.expansion_grid(model, function, rhythm)
    elif view == "learning":
        plate = plates.learning_curve(model)
    else:
        plate = plates.structure_tree(decomposition, decomposition.utterance_at(time))
    figures.save_plate(plate, out, width_mm)
