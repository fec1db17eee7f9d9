"""Resynthesised recordings as files: the SFC prediction, and the sets of a perception test."""

import zlib

import numpy as np

from prosody_studio.analyses.annotated import Annotated
from prosody_studio.analyses.intonation import curve, example_of, expected_voices
from prosody_studio.analyses.listening import Request, render, score_of
from prosody_studio.annotation.tracks import Audio, Track
from prosody_studio.errors import Skipped
from prosody_studio.formats.real_tier import format_real_tier
from prosody_studio.intonation.model import at_random, from_labels
from prosody_studio.pitch.resynthesis import Score
from prosody_studio.reading.recording import LoadedRecording


def sfc_files(recording: LoadedRecording, annotated: Annotated) -> dict[str, str | Audio]:
    """The two tiers are on the original's time axis, ready for a Praat Manipulation."""
    grid = annotated.document.source
    score = score_of(annotated, "sfc", grid.start, grid.end)
    files: dict[str, str | Audio] = {
        ".sfc.PitchTier": format_real_tier(score.f0_hz, "PitchTier", grid.start, grid.end),
        ".sfc.DurationTier": format_real_tier(score.stretch, "DurationTier", grid.start, grid.end),
    }
    return files | ({".sfc.wav": _whole(recording, annotated, score)} if recording.sound else {})


def perception_files(recording: LoadedRecording, annotated: Annotated) -> dict[str, str | Audio]:
    """The four sets of Véronis et al. (1997, section 5), all through the same resynthesis."""
    if recording.sound is None:
        raise Skipped("there is no audio")
    end = recording.sound.duration
    stylised, text = (
        score_of(annotated, name, 0, end).f0_hz for name in ("corrected", "intonation")
    )
    random = np.random.default_rng(zlib.crc32(recording.files.name.encode(errors="replace")))
    parts = expected_voices(recording)
    contours: dict[str, Track] = {
        "stylised": stylised,
        "labels": curve(
            [(t, from_labels(t, example_of(recording, t).labels(v), v)) for t, v in parts]
        ),
        "text": text,
        "random": curve([(t, at_random(t, voices, random)) for t, voices in parts]),
    }
    return {
        f".{name}.wav": _whole(recording, annotated, Score(f0)) for name, f0 in contours.items()
    }


def _whole(recording: LoadedRecording, annotated: Annotated, score: Score) -> Audio:
    assert recording.sound is not None
    return render(Request.of(annotated, recording.sound, score, 0, recording.sound.duration))
