"""Resynthesised recordings as files: the SFC prediction, and the sets of a perception test."""

import zlib

import numpy as np

from prosody_studio.annotation.tracks import Audio, Track
from prosody_studio.errors import Skipped
from prosody_studio.formats.real_tier import format_real_tier
from prosody_studio.intonation.model import at_random, from_labels
from prosody_studio.pipeline.annotated import Annotated
from prosody_studio.pipeline.intonation_analysis import curve, example_of, expected_voices
from prosody_studio.pipeline.listening import Request, render, score_of
from prosody_studio.pipeline.material import Material
from prosody_studio.pitch.resynthesis import Score


def sfc_files(material: Material, annotated: Annotated) -> dict[str, str | Audio]:
    """The two tiers are on the original's time axis, ready for a Praat Manipulation."""
    grid = annotated.document.source
    score = score_of(annotated, "sfc", grid.start, grid.end)
    files: dict[str, str | Audio] = {
        ".sfc.PitchTier": format_real_tier(score.f0_hz, "PitchTier", grid.start, grid.end),
        ".sfc.DurationTier": format_real_tier(score.stretch, "DurationTier", grid.start, grid.end),
    }
    return files | ({".sfc.wav": _whole(material, annotated, score)} if material.sound else {})


def perception_files(material: Material, annotated: Annotated) -> dict[str, str | Audio]:
    """The four sets of Véronis et al. (1997, section 5), all through the same resynthesis."""
    if material.sound is None:
        raise Skipped("there is no audio")
    end = material.sound.duration
    stylised, text = (
        score_of(annotated, name, 0, end).f0_hz for name in ("corrected", "intonation")
    )
    random = np.random.default_rng(zlib.crc32(material.recording.key.encode(errors="replace")))
    parts = expected_voices(material)
    contours: dict[str, Track] = {
        "stylised": stylised,
        "labels": curve(
            [(t, from_labels(t, example_of(material, t).labels(v), v)) for t, v in parts]
        ),
        "text": text,
        "random": curve([(t, at_random(t, voices, random)) for t, voices in parts]),
    }
    return {f".{name}.wav": _whole(material, annotated, Score(f0)) for name, f0 in contours.items()}


def _whole(material: Material, annotated: Annotated, score: Score) -> Audio:
    assert material.sound is not None
    return render(Request.of(annotated, material.sound, score, 0, material.sound.duration))
