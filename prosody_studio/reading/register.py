"""A speaker's register and span, to judge by their recordings together, and not by one short one."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Floats, semitones
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.audio import open_audio
from prosody_studio.formats.files import stamp
from prosody_studio.formats.folders import cache_folder
from prosody_studio.formats.real_tier import read_real_tier
from prosody_studio.learning.voices import Stretch, same_voices
from prosody_studio.pitch.robust import track_robustly
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.reading.speakers import named_speaker
from prosody_studio.runtime import cache

_ENOUGH_FRAMES = 2000
"""Voiced ones, from which a recording tells its speaker's median by itself."""
_ASKED = 24


class UsualVoice(NamedTuple):
    level: float
    """In semitones."""
    spread: float
    """The deviation of F0 within a recording, in semitones."""
    recordings: int


def register_of(recording: LoadedRecording) -> float:
    """In semitones; 0 where the recording is long, is alone, or has several speakers."""
    own, others = _among_others(recording)
    return float(np.median(own - others[:, 0]).clip(-8, 8)) if len(others) else 0.0


def usual_voice(recording: LoadedRecording) -> UsualVoice | None:
    """The same for all of a speaker's short recordings. None where there is only this one to go by."""
    own, others = _among_others(recording)
    if len(others) < 2:
        return None
    voices = same_voices([Stretch("", level) for level in others[:, 0]])
    others = others[voices == voices[np.abs(others[:, 0] - own).argmin()]]
    level, spread = float(others[:, 0].mean()), float(np.sqrt(np.mean(others[:, 1] ** 2)))
    return UsualVoice(level, spread, len(others)) if len(others) > 1 else None


def _among_others(recording: LoadedRecording) -> tuple[float, Floats]:
    """The recording's median, and what `_heard` gives for its speaker."""
    path, pitch = recording.pitch_tier or recording.files.path("audio"), recording.pitch
    voiced = pitch.frames.known().values if pitch else np.empty(0)
    if path is None or recording.turns.entries or not 0 < len(voiced) < _ENOUGH_FRAMES:
        return np.nan, np.empty((0, 2))
    options = recording.options
    speaker = named_speaker(recording.files.main_path, options.speakers)
    others = _heard(
        path.parent, stamp(path.parent), path.suffix, options.speakers, speaker, options.channel
    )
    return float(np.median(semitones(voiced))), others


@lru_cache(maxsize=64)
def _heard(
    folder: Path, _: object, suffix: str, pattern: str | None, speaker: str, channel: int | None
) -> Floats:
    """The median and deviation, in semitones, of the first seconds of a few of the speaker's files."""
    names = (
        path for path in sorted(folder.iterdir()) if path.suffix == suffix and path.name[0] != "."
    )
    paths = [path for path in names if named_speaker(path, pattern) == speaker]
    paths = paths[:: max(len(paths) // _ASKED, 1)][:_ASKED]

    def compute() -> cache.Arrays:
        rows = []
        for path in paths:
            with suppress(ProsodyError):  # It is reported as a recording of its own.
                if suffix.lower() == ".pitchtier":
                    f0 = read_real_tier(path, "PitchTier")
                else:
                    f0 = track_robustly(
                        open_audio(path, cache_folder(), channel and channel - 1).read(0, 10), None
                    )[0]
                if len(pitch := semitones(f0.known().values)):
                    rows.append([np.median(pitch), (pitch - np.median(pitch)).clip(-9, 9).std()])
        return {"rows": np.array(rows).reshape(-1, 2)}

    return np.asarray(
        cache.cached("voices", ([(p, stamp(p)) for p in paths], channel), compute)["rows"]
    )
