"""Calling the Praat inside Parselmouth, which is imported on first use to keep start-up short.

Praat is not thread-safe: only the main thread of a process may come here.
"""

import tempfile
import warnings
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from prosody_studio.annotation.tracks import Audio
from prosody_studio.errors import ProsodyError, file_error


def call(*arguments: Any) -> Any:
    """Run one Praat command. Arguments are passed as values, never pasted into a script."""
    import parselmouth

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", parselmouth.PraatWarning)
            return parselmouth.praat.call(*arguments)
    except parselmouth.PraatError as error:
        raise ProsodyError(str(error).strip().splitlines()[0]) from error


def read_object(path: Path) -> Any:
    try:
        found = call("Read from file", str(path.resolve()))
    except ProsodyError as error:
        raise file_error(path, str(error)) from error
    return found[0] if isinstance(found, list) else found


def object_text(praat_object: Any) -> bytes:
    """The object as Praat would save it, which is far quicker than querying each entry."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "object")
        call(praat_object, "Save as short text file", str(path))
        return path.read_bytes()


def text_object(text: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "object")
        path.write_bytes(text.encode("utf-16"))
        return read_object(path)


def to_sound(audio: Audio) -> Any:
    import parselmouth

    return parselmouth.Sound(audio.samples.astype(float), audio.rate, audio.start)


def from_sound(sound: Any) -> Audio:
    samples = np.asarray(sound.values).mean(axis=0).astype(np.float32)
    return Audio(samples, round(sound.sampling_frequency), sound.xmin)


def readable(label: str) -> str:
    """A label with Praat's backslash trigraphs as the characters they stand for."""
    return _without_trigraphs(label) if "\\" in label else label


@lru_cache(maxsize=65536)
def _without_trigraphs(label: str) -> str:
    grid = call("Create TextGrid", 0, 1, "labels", "")
    call(grid, "Set interval text", 1, 1, label)
    call(grid, "Convert to Unicode")
    return str(call(grid, "Get label of interval", 1, 1))
