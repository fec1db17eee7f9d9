"""F0 and intensity of a recording: from its audio, cached, or from the tiers that stand in."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from prosody_studio.annotation.tiers import Tier
from prosody_studio.annotation.tracks import Floats, Track
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.formats.audio import AudioFile
from prosody_studio.formats.files import stamp
from prosody_studio.formats.real_tier import read_real_tier
from prosody_studio.language.nuclei import FRAME, frame_scores
from prosody_studio.pitch import tracking
from prosody_studio.pitch.repair import as_frames, repaired
from prosody_studio.pitch.tracking import PitchRange
from prosody_studio.reading.job import Job
from prosody_studio.reading.turns import speakers_at
from prosody_studio.runtime.cache import Arrays, cached

_BLOCK, _MARGIN = 30, 2
"""Seconds."""
REPAIRS = "f0-repairs"


@dataclass(frozen=True)
class Pitch:
    """F0 in Hz, with the annotator's repairs."""

    measured: Track
    """As it came: frames from audio, or a PitchTier's points."""
    frames: Track
    """Every 10 ms."""
    ranges: dict[str, PitchRange]
    """By speaker."""

    @property
    def limits(self) -> PitchRange:
        floors, ceilings = zip(*self.ranges.values(), strict=True)
        return PitchRange(min(floors), max(ceilings))

    @cached_property
    def usual_hz(self) -> tuple[float, float]:
        """The lowest and highest F0, stray frames aside."""
        voiced = self.measured.known().values
        low, high = np.percentile(voiced, [2, 97]) if len(voiced) else (75, 300)
        return float(low), float(high)


def measure_pitch(
    job: Job, document: Document, sound: AudioFile | None, turns: Tier
) -> Pitch | None:
    repairs = document.tier(document.key_for(REPAIRS, points=False))
    if sound is not None:
        f0, ranges = _track_speakers(job, document, sound, turns)
        f0 = repaired(f0, repairs)
        shifted = f0.known().values
        if any(entry.label for entry in repairs.entries) and len(shifted):
            ranges = {
                s: PitchRange(min(a, shifted.min()), max(b, shifted.max()))
                for s, (a, b) in ranges.items()
            }
        return Pitch(f0, f0, ranges)
    if path := job.recording.path("pitch"):
        points = repaired(read_real_tier(path, "PitchTier"), repairs)
        frames = as_frames(points, document.source.start, document.source.end)
        return Pitch(points, frames, {"": PitchRange(30, 1200)})
    return None


def _track_speakers(
    job: Job, document: Document, sound: AudioFile, turns: Tier
) -> tuple[Track, dict[str, PitchRange]]:
    """Each speaker's turns are tracked in that speaker's range."""
    chosen = document.corrections.settings.get("pitch_range", {})
    ranges, f0 = {}, Track()
    for speaker in sorted({turn.label for turn in turns.entries}) or [""]:
        given = chosen.get(speaker) or chosen.get("") or job.options.pitch_range
        if given:
            ranges[speaker] = PitchRange(*given)
        else:
            wide = _track(sound, tracking.WIDE_RANGE, tracking.FIRST_PASS_STEP)
            own = speakers_at(turns, wide) == speaker
            ranges[speaker] = tracking.range_of(wide.select(own))
        track = _track(sound, ranges[speaker], tracking.STEP)
        if not len(f0):
            f0 = track
            continue
        frames = track.times.searchsorted(f0.times - tracking.STEP / 2).clip(max=len(track) - 1)
        own = speakers_at(turns, f0) == speaker
        f0 = Track(f0.times, np.where(own, track.values[frames], f0.values))
    return f0, ranges


def _track(sound: AudioFile, limits: PitchRange, step: float) -> Track:
    key = (sound, stamp(sound.path), limits, step)
    return Track(**cached("f0", key, lambda: _arrays(tracking.track_f0(sound, limits, step))))


def measure_intensity(recording: RecordingFiles, sound: AudioFile | None) -> Track | None:
    if sound is not None:
        key = (sound, stamp(sound.path))
        return Track(**cached("intensity", key, lambda: _arrays(tracking.track_intensity(sound))))
    path = recording.path("intensity")
    return read_real_tier(path, "IntensityTier") if path else None


def _arrays(track: Track) -> Arrays:
    return {"times": track.times, "values": track.values}


def measure_nuclei(sound: AudioFile) -> Floats:
    """The scores of `frame_scores`, a block at a time."""

    def compute() -> Arrays:
        parts, margin = [np.empty((0, 2), np.float32)], round(_MARGIN / FRAME)
        for start in range(0, math.ceil(sound.duration), _BLOCK):
            scores = frame_scores(sound.read(start - _MARGIN, start + _BLOCK + _MARGIN))
            parts.append(scores[margin * bool(start) :][: round(_BLOCK / FRAME)])
        return {"scores": np.vstack(parts)}

    is_long = sound.duration > _BLOCK
    found = cached("nuclei", (sound, stamp(sound.path)), compute) if is_long else compute()
    return np.asarray(found["scores"])


def why_not_hertz(path: Path) -> str:
    values = read_real_tier(path, "PitchTier").values
    voiced = values[np.isfinite(values)]
    if not len(voiced) or 40 <= np.median(voiced) <= 1500:
        return ""
    return (
        f"the values of {path.name} ({voiced.min():.3g} to {voiced.max():.4g}) cannot be Hz, "
        "so it is not used"
    )
