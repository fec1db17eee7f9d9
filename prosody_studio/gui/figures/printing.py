"""Figures of a recording with no window: what the `figure` command draws."""

import os
import sys
from collections.abc import Sequence
from itertools import product

from prosody_studio.analyses.annotated import Annotated
from prosody_studio.analyses.result import Absence
from prosody_studio.errors import ProsodyError
from prosody_studio.gui.figures import sfc_plates
from prosody_studio.gui.figures.function_plots import Curve, comparison, losses
from prosody_studio.gui.figures.saving import Figure
from prosody_studio.gui.qt_setup import qt_application
from prosody_studio.gui.state.sound_cache import SoundCache
from prosody_studio.gui.state.timeline_state import Display, TimelineState
from prosody_studio.gui.timeline.arrangement import all_lanes
from prosody_studio.reading.recording import LoadedRecording


def start_qt() -> None:
    if sys.platform.startswith("linux"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    qt_application()


def state_for_print(
    recording: LoadedRecording, annotated: Annotated, display: Display, lanes: Sequence[str] = ()
) -> TimelineState:
    """`display.hidden` may name lanes by their titles. With `lanes`, only those are shown, in that order."""
    state, grid = TimelineState(), recording.document.source
    state.annotated, state.display = annotated, display
    if recording.sound is not None:
        state.sound = SoundCache(recording.sound)
        state.sound.summarise()
    state.viewport.reset(grid.start, grid.end)
    every = all_lanes(state)
    if lanes:
        named = {
            name: [lane.id for lane in every if name in (lane.id, lane.title)] for name in lanes
        }
        if unknown := [name for name, own in named.items() if not own]:
            raise ProsodyError(
                f"there is no lane {unknown[0]!r}; there are {', '.join(lane.title for lane in every)}"
            )
        display.order = [lane for own in named.values() for lane in own]
        for name in display.order:
            display.show(name, True)
    display.hidden += [
        lane.id
        for lane in every
        if lane.title in display.hidden or (lanes and lane.id not in display.order)
    ]
    return state


def sfc_figure(
    annotated: Annotated,
    view: str,
    functions: Sequence[str],
    speakers: Sequence[str],
    rhythm: bool,
    time: float,
    size: tuple[int, int] | None,
) -> Figure:
    if isinstance(outcome := annotated.outcomes["sfc"], Absence):
        raise ProsodyError(f"there is no SFC decomposition to draw: {outcome.reason}")
    decomposition = annotated.decompositions[0]
    model = decomposition.model
    if view == "learning":
        return Figure(sfc_plates.learning_curve(model))
    if view == "structure":
        return Figure(sfc_plates.structure_tree(decomposition, decomposition.utterance_at(time)))
    if model.findings is None and (view == "losses" or speakers):
        raise ProsodyError("this figure needs a model that was trained with --study")
    if model.findings and view == "losses":
        return Figure(losses(model, model.findings, rhythm), 130 + 22 * len(model.generators))
    known = {
        "function": model.generators,
        "speaker": model.findings.by_speaker if model.findings else {},
    }
    for kind, names in zip(known, (functions, speakers), strict=True):
        if unknown := [name for name in names if name not in known[kind]]:
            raise ProsodyError(
                f"the model has no {kind} {unknown[0]!r}; it has {', '.join(known[kind]) or 'none apart'}"
            )
    functions = functions or [model.foremost]
    if view == "compare":
        return Figure(
            comparison(
                model, [Curve(*own) for own in product(functions, speakers or [""])], size, rhythm
            )
        )
    return Figure(sfc_plates.expansion_grid(model, functions[-1], rhythm))
