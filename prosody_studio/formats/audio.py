"""Audio files, read a stretch at a time so that an hour costs no more memory than a minute.

libsndfile seeks in the lossless formats, where its samples equal Praat's. Everything else is
decoded once into the cache. MP3 goes through Parselmouth, since decoders disagree by about 34 ms
and the TextGrid was made in Praat.
"""

import hashlib
import os
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import soundfile

from prosody_studio.annotation.tracks import Audio, Samples
from prosody_studio.errors import ProsodyError, file_error
from prosody_studio.formats import praat
from prosody_studio.formats.files import one_at_a_time, replacing, stamp

MAX_SECONDS = 24 * 3600
_KEPT_SAMPLES = 2**21
"""A file no longer than this is decoded once for all its analyses."""
SUPPORTED = (
    ".wav .flac .aiff .aif .aifc .nist .sph .au .rf64 .w64 .caf .mp3 .ogg .oga .opus".split()
)
"""In order of preference, when a recording comes in several."""
UNSUPPORTED = ".m4a .aac .wma .mp4 .mov .webm .amr".split()


@dataclass(frozen=True)
class AudioFile:
    """An open sound. `path` is the file that is read: the source, or its decoded copy."""

    path: Path
    rate: int
    frames: int
    channels: int
    channel: int | None = None
    """The channel to use, from 0; None averages them, as Praat does."""
    cancels: bool = False
    """Whether its channels are in opposite phase, so that the first stands for their mix."""

    @property
    def duration(self) -> float:
        return self.frames / self.rate

    def read(self, start: float = 0.0, end: float = MAX_SECONDS) -> Audio:
        """The samples between two times, cut to the length of the file."""
        first, last = (min(self.frames, max(0, round(t * self.rate))) for t in (start, end))
        if self.frames * self.channels <= _KEPT_SAMPLES:
            block = _whole(self.path, stamp(self.path))[first:last]
        else:
            block = _block(self.path, first, last)
        if self.channel is None and self.channels > 1 and not self.cancels:
            samples = block.mean(axis=1)
        else:
            samples = block[:, min(self.channel or 0, self.channels - 1)]
        return Audio(np.nan_to_num(samples, posinf=0, neginf=0), self.rate, first / self.rate)


def _block(path: Path, first: int, last: int) -> Samples:
    try:
        with soundfile.SoundFile(_named(path)) as file:
            file.seek(first)
            return np.asarray(file.read(max(0, last - first), dtype="float32", always_2d=True))
    except soundfile.LibsndfileError as error:
        raise _unreadable(path) from error


@lru_cache(maxsize=2)
def _whole(path: Path, _stamp: object) -> Samples:
    return _block(path, 0, _KEPT_SAMPLES)


def open_audio(path: Path, cache: Path, channel: int | None = None) -> AudioFile:
    direct = open_if_ready(path, cache, channel)
    if direct is not None:
        return direct
    copy = _decoded_path(path, cache)
    with one_at_a_time(copy.with_suffix(".lock")):  # Windows could not replace a copy that is open.
        if not copy.exists():
            _decode(path, copy)
    return _open(copy, channel)


def open_if_ready(path: Path, cache: Path, channel: int | None = None) -> AudioFile | None:
    """The sound, unless it has yet to be decoded, which takes time."""
    if (copy := _decoded_path(path, cache)).exists():
        return _open(copy, channel)
    if _container(path) in (None, "MP3", "OGG"):
        return None
    sound = _open(path, channel)
    try:
        sound.read(sound.duration - 0.01)
    except ProsodyError:
        return None
    return sound


def _named(path: Path) -> str | bytes:
    """soundfile cannot encode a name that is not valid Unicode, as on a disk written in Latin-1."""
    return str(path) if os.name == "nt" else os.fsencode(path)


def _container(path: Path) -> str | None:
    try:
        with path.open("rb") as raw:
            head = raw.read(3)
            if head == b"ID3" or head[:1] == b"\xff":
                return "MP3"
        return str(soundfile.info(_named(path)).format)
    except soundfile.LibsndfileError:
        return None
    except OSError as error:
        raise file_error(path, error) from error


def _open(path: Path, channel: int | None) -> AudioFile:
    info = soundfile.info(_named(path))
    if info.frames > MAX_SECONDS * info.samplerate:
        raise file_error(path, f"its header gives a length over {MAX_SECONDS // 3600} hours")
    sound = AudioFile(path, info.samplerate, info.frames, info.channels, channel)
    return replace(sound, cancels=True) if info.channels == 2 and _cancel(sound) else sound


def _cancel(sound: AudioFile) -> bool:
    with suppress(ProsodyError):
        starts = (sound.frames * part // 6 for part in range(6))
        left, right = np.vstack([_block(sound.path, at, at + sound.rate // 2) for at in starts]).T
        return bool(np.nansum((left + right) ** 2) < 0.5 * np.nansum(left**2 + right**2))
    return False


def _decoded_path(path: Path, cache: Path) -> Path:
    key = hashlib.sha256(repr((path.resolve(), stamp(path))).encode()).hexdigest()[:32]
    return cache / "audio" / f"{key}.rf64"


def _decode(path: Path, copy: Path) -> None:
    with replacing(copy, durable=False) as scratch:
        try:
            if _container(path) in (None, "MP3"):
                sound = praat.read_object(path)
                if sound.class_name != "Sound":
                    raise ProsodyError("not a sound")
                rate = round(sound.sampling_frequency)
                soundfile.write(scratch, sound.values.T, rate, "FLOAT", format="RF64")
            else:
                _copy_blocks(path, scratch)
        except (ProsodyError, soundfile.LibsndfileError) as error:
            raise _unreadable(path) from error


def _copy_blocks(path: Path, copy: Path) -> None:
    """Decode in blocks. A truncated file gives what it has, as in Praat."""
    with (
        soundfile.SoundFile(_named(path)) as source,
        soundfile.SoundFile(
            copy, "w", source.samplerate, source.channels, "FLOAT", format="RF64"
        ) as target,
    ):
        try:
            while len(block := source.read(4096, dtype="float32")):
                target.write(block)
        except soundfile.LibsndfileError:
            if not target.frames:
                raise


def _unreadable(path: Path) -> ProsodyError:
    if not stamp(path)[0]:
        return file_error(path, "the audio file is empty, or has gone")
    return file_error(
        path,
        "the audio is damaged or in an unsupported format; convert it to WAV, for example with: "
        f'ffmpeg -i "{path.name}" "{path.stem}-converted.wav"',
    )


def is_cut_short(path: Path) -> bool:
    """Whether libsndfile finds less data than the header promises."""
    try:
        return "should be" in soundfile.info(_named(path)).extra_info
    except soundfile.LibsndfileError:
        return False


def write_wav(audio: Audio, path: Path, exact: bool = False) -> None:
    """In 16 bits, which any player takes, unless it must be `exact`."""
    with replacing(path) as scratch, scratch.open("wb") as raw:
        soundfile.write(
            raw,
            audio.samples if exact else audio.samples.clip(-1, 1),
            audio.rate,
            "FLOAT" if exact else "PCM_16",
            format="WAV",
        )


def sound_digest(path: Path) -> str:
    """From a few short stretches, so that it is quick. A lossless conversion does not change it."""
    digest, places = hashlib.sha256(), [(2 * part + 1) / 12 for part in range(6)]
    with suppress(soundfile.LibsndfileError):
        if _container(path) not in (None, "MP3", "OGG"):
            with soundfile.SoundFile(_named(path)) as file:
                digest.update(str(file.frames).encode())
                for place in places:
                    file.seek(int(place * file.frames))
                    digest.update((file.read(4096, "float32") * 2**15).round().astype("<i4"))
            return digest.hexdigest()
    with path.open("rb") as raw:
        size = path.stat().st_size
        for place in places:
            raw.seek(int(place * size))
            digest.update(raw.read(16384))
    return digest.hexdigest()
