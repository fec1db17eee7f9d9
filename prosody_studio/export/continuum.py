"""Stimuli in equal steps from an SFC model's prediction to a hypothesis."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from prosody_studio.analyses.annotated import Annotated
from prosody_studio.analyses.listening import Request, render, score_of
from prosody_studio.analyses.running import analyse
from prosody_studio.analyses.sfc.decomposition import Mix
from prosody_studio.errors import ProsodyError
from prosody_studio.export.clips import clip_name
from prosody_studio.export.safety import RecordedFolder
from prosody_studio.formats.audio import write_wav
from prosody_studio.formats.files import write_text
from prosody_studio.formats.output_record import tidy_record
from prosody_studio.formats.real_tier import format_real_tier
from prosody_studio.formats.table import Cell, format_rows
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.runtime.workers import Progress

_MARGIN = 0.15


def write_continuum(job: Job, mix: Mix, steps: int, folder: Path) -> Iterator[Progress | str]:
    """A WAV and a PitchTier for each step, and a table of them. Yields what the user must be told."""
    recording = LoadedRecording(replace(job, options=replace(job.options, only=("sfc",))))
    annotated, target = analyse(recording), RecordedFolder(folder)
    start, end = _stretch(annotated, mix)
    stem = clip_name(job.recording, start)
    changes = "; ".join(
        f"{own.scope.function} to {own.function} x {own.gain:g}" for own in mix.hypotheses
    )
    rows: list[list[Cell]] = [["file", "recording", "start", "end", "step", "share", "hypothesis"]]
    for step, share in enumerate(np.linspace(0, 1, steps).tolist(), 1):
        yield Progress("Making stimuli", step - 1, steps)
        score, name = (
            score_of(annotated, "sfc", start, end, mix._replace(share=share)),
            f"{stem}_step{step:02}",
        )
        audio = render(Request.of(annotated, recording.sound, score, start, end))
        pitch = format_real_tier(score.f0_hz.between(start, end), "PitchTier", start, end)
        yield from target.write(f"{name}.wav", partial(write_wav, audio), {"hypothesis": changes})
        yield from target.write(f"{name}.PitchTier", partial(write_text, text=pitch), {})
        rows.append(
            [
                f"{name}.wav",
                recording.name,
                round(start, 3),
                round(end, 3),
                step,
                round(share, 4),
                changes,
            ]
        )
    yield from target.write(
        f"{stem}_continuum.csv", partial(write_text, text=format_rows(rows)), {}
    )
    tidy_record(folder)
    yield f"Wrote {steps} stimuli to {folder}." + " With no audio, they are hummed." * (
        recording.sound is None
    )


def _stretch(annotated: Annotated, mix: Mix) -> tuple[float, float]:
    """The utterances that hold the scopes."""
    times, grid = list[float](), annotated.document.source
    for found, (name, scope, *_) in product(annotated.decompositions, mix.hypotheses):
        speech = found.skeleton.speech
        if any(level.name == name and scope in level.scopes for level in found.levels):
            first, last = (
                found.utterance_at(speech.middles[row]) for row in (scope.start, scope.end - 1)
            )
            times += [speech.starts[first[0]], speech.ends[last[-1]]]
    if not times:
        raise ProsodyError("The scope of the hypothesis is no longer there; choose it again.")
    return float(max(min(times) - _MARGIN, grid.start)), float(min(max(times) + _MARGIN, grid.end))
