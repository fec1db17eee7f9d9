"""How high a short recording is pitched for its speaker, to judge by their other recordings."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np

from prosody_studio.annotation.tracks import Floats, semitones
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.audio import open_audio
from prosody_studio.formats.files import stamp
from prosody_studio.formats.folders import cache_folder
from prosody_studio.formats.real_tier import read_real_tier
from prosody_studio.pitch.robust import track_robustly
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.reading.speakers import speaker_in
from prosody_studio.runtime import cache

_ENOUGH_FRAMES = 2000
"""Voiced ones, from which a recording tells its speaker's median by itself."""
_ASKED = 24


def register_of(recording: LoadedRecording) -> float:
    """In semitones; 0 where the recording is long, is alone, or has several speakers."""
    path, pitch = recording.pitch_tier or recording.files.path("audio"), recording.pitch
    voiced = pitch.frames.known().values if pitch else np.empty(0)
    if path is None or recording.turns.entries or not 0 < len(voiced) < _ENOUGH_FRAMES:
        return 0.0
    options = recording.options
    speaker = speaker_in(recording.files.name, options.speakers)
    others = _medians(
        path.parent, stamp(path.parent), path.suffix, options.speakers, speaker, options.channel
    )
    return (
        float(np.median(semitones(np.median(voiced) / others)).clip(-8, 8)) if len(others) else 0.0
    )


@lru_cache(maxsize=64)
def _medians(
    folder: Path, _: object, suffix: str, pattern: str | None, speaker: str, channel: int | None
) -> Floats:
    """Of the first seconds of a few of the speaker's files in a folder."""
    names = (
        path for path in sorted(folder.iterdir()) if path.suffix == suffix and path.name[0] != "."
    )
    paths = [path for path in names if speaker_in(path.stem, pattern) == speaker]
    paths = paths[:: max(len(paths) // _ASKED, 1)][:_ASKED]

    def compute() -> cache.Arrays:
        medians = []
        for path in paths:
            with suppress(ProsodyError):  # It is reported as a recording of its own.
                if suffix.lower() == ".pitchtier":
                    f0 = read_real_tier(path, "PitchTier")
                else:
                    f0 = track_robustly(
                        open_audio(path, cache_folder(), channel and channel - 1).read(0, 10), None
                    )[0]
                medians += [np.median(f0.known().values)] if len(f0.known()) else []
        return {"hz": np.array(medians)}

    return np.asarray(
        cache.cached("register", ([(p, stamp(p)) for p in paths], channel), compute)["hz"]
    )
