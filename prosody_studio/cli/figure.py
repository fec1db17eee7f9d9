"""The `figure` command."""

from functools import partial
from typing import Annotated, Literal

import typer

from prosody_studio.analyses.result import Absence
from prosody_studio.analyses.running import analyse
from prosody_studio.cli import arguments as shared
from prosody_studio.cli.inputs import Inputs, Reading
from prosody_studio.errors import ProsodyError
from prosody_studio.reading.batches import named
from prosody_studio.reading.doubts import doubts
from prosody_studio.reading.recording import LoadedRecording

View = Literal["all", "melody", "events", "sfc", "expansion", "learning", "structure"]
_USUAL_SECONDS = 10


def figure(
    reading: Reading,
    out: shared.OutFile,
    view: Annotated[
        View, typer.Option(help="A layout of the timeline, or a view of the SFC model.")
    ] = "all",
    start: Annotated[
        float | None, typer.Option(metavar="SECONDS", show_default="the beginning")
    ] = None,
    end: Annotated[float | None, typer.Option(metavar="SECONDS", show_default="10 s later")] = None,
    function: Annotated[str, typer.Option(metavar="NAME", help="For the expansion grid.")] = "DC",
    rhythm: Annotated[
        bool, typer.Option("--rhythm", help="In SFC views, lengthening instead of F0.")
    ] = False,
    semitones: Annotated[
        bool, typer.Option("--semitones", help="F0 in semitones instead of Hz.")
    ] = False,
    hide: Annotated[
        list[str] | None,
        typer.Option(metavar="LANE", help="Leave a lane out, by its name. Repeatable."),
    ] = None,
    width: Annotated[float, typer.Option(min=60, max=1000, metavar="MM")] = 180,
    model: shared.Models = None,
) -> None:
    """Draw a stretch of the timeline, or the SFC model, as PDF, SVG or PNG.

    Of several recordings, the first is drawn.
    """
    from prosody_studio.gui.figures import printing
    from prosody_studio.gui.figures.saving import SUFFIXES
    from prosody_studio.gui.state.timeline_state import Display

    with shared.usage("--out"):
        if out.suffix.lower() not in SUFFIXES:
            raise ProsodyError(f"the name must end in {', '.join(SUFFIXES)}")
    inputs = Inputs(reading, models=shared.loadable(model))
    recording = LoadedRecording(inputs.job(inputs.corpus.recordings[0]))
    grid = recording.document.source
    start = grid.start if start is None else max(start, grid.start)
    end = min(start + _USUAL_SECONDS if end is None else end, grid.end)
    with shared.usage("--start and --end"):
        if not start < end:
            raise ProsodyError(f"give a stretch within {grid.start:g} to {grid.end:g} s")
    annotated = analyse(recording)
    inputs.doubts[recording.name] = doubts(recording)
    for reason in {
        o.reason for o in annotated.outcomes.values() if isinstance(o, Absence) and o.failed
    }:
        inputs.fail(named(recording.files, reason))
    if view in ("expansion", "learning", "structure"):
        draw = partial(printing.print_plate, annotated, view, function, rhythm, start)
    else:
        display = Display(semitones, rhythm, view)
        display.hidden += hide or []
        draw = partial(printing.print_timeline, recording, annotated, display, (start, end))
    inputs.write(out, lambda path: draw(path, width), view=view)
    print(f"Wrote {out}")
    inputs.finish()
