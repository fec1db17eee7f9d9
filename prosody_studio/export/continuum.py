"""Stimuli in equal steps from an SFC model's prediction to a hypothesis."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count, product
from pathlib import Path

import numpy as np

from prosody_studio.analyses.annotated import Annotated
from prosody_studio.analyses.listening import Request, render, score_of
from prosody_studio.analyses.running import analyse
from prosody_studio.analyses.sfc.decomposition import Mix
from prosody_studio.annotation.tracks import Track
from prosody_studio.errors import ProsodyError
from prosody_studio.export.clips import clip_name
from prosody_studio.export.safety import RecordedFolder
from prosody_studio.formats.audio import write_wav
from prosody_studio.formats.files import write_text
from prosody_studio.formats.output_record import tidy_record
from prosody_studio.formats.real_tier import format_real_tier
from prosody_studio.formats.table import Cell, format_rows
from prosody_studio.pitch.resynthesis import Score, heard_times
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.runtime.workers import Progress

ASPECTS = {
    "melody": "The melody, with the speaker's own timing",
    "rhythm": "The rhythm, with the speaker's own F0",
    "both": "Melody and rhythm",
}
_MARGIN = 0.15


def write_continuum(
    job: Job, mix: Mix, steps: int, aspect: str, folder: Path
) -> Iterator[Progress | str]:
    """A WAV for each step, its PitchTier, and a table of them. Yields what the user must be told."""
    recording = LoadedRecording(replace(job, options=replace(job.options, only=("sfc",))))
    annotated, target = analyse(recording), RecordedFolder(folder)
    start, end = _stretch(annotated, mix)
    changes = "; ".join(
        f"{own.scope.function} to {own.function} x {own.gain:g}" for own in mix.hypotheses
    )
    taken = (f"{clip_name(job.recording, start)}_series{number}" for number in count(1))
    stem = next(name for name in taken if not (folder / f"{name}_step01.wav").exists())
    rows: list[list[Cell]] = [
        ["file", "recording", "start", "end", "step", "share", "hypothesis", "changed"]
    ]
    for step, share in enumerate(np.linspace(0, 1, steps).tolist(), 1):
        yield Progress("Making stimuli", step - 1, steps)
        score, name = (
            score_of(annotated, "sfc", start, end, mix._replace(share=share)),
            f"{stem}_step{step:02}",
        )
        score = {"melody": Score(score.f0_hz), "rhythm": replace(score, f0_hz=Track())}.get(
            aspect, score
        )
        audio = render(Request.of(annotated, recording.sound, score, start, end))
        f0, clock = (
            (score.f0_hz or annotated.f0.known()).between(start, end),
            heard_times(score, start, end),
        )
        pitch = format_real_tier(
            Track(np.interp(f0.times, clock.values, clock.times), f0.values),
            "PitchTier",
            0,
            audio.duration,
        )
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
                aspect,
            ]
        )
    yield from target.write(f"{stem}.csv", partial(write_text, text=format_rows(rows)), {})
    tidy_record(folder)
    yield f"Wrote {steps} stimuli to {folder / stem}…" + " With no audio, they are hummed." * (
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
