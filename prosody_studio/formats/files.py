"""Reading bytes within a limit, and writing files whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from prosody_studio.errors import file_error

MAX_FILE_BYTES = 256 * 2**20
"""For anything but audio. An hour of speech, aligned on ten tiers, takes about 10 MB."""


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise file_error(path, f"larger than the limit of {MAX_FILE_BYTES >> 20} MB; split it")
        return path.read_bytes()
    except OSError as error:
        raise file_error(path, error) from error


@contextmanager
def replacing(path: Path, durable: bool = True) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` if the block ends without error."""
    scratch = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if durable:
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
        if path.exists():
            scratch.chmod(path.stat().st_mode)
        scratch.replace(path)
    except OSError as error:
        raise file_error(path, f"cannot be written: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 atomically, with line ends as they are in `text`."""
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())


def stamp(path: Path | None) -> tuple[int, int]:
    """Size and modification time: what changes when a file does."""
    with suppress(OSError):
        if path is not None:
            status = path.stat()
            return status.st_size, status.st_mtime_ns
    return 0, 0


def is_writable(folder: Path) -> bool:
    """The mode is asked too, since root may write where the owner said not to."""
    return os.access(folder, os.W_OK) and bool(folder.stat().st_mode & 0o222)
