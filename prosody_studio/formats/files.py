"""Reading bytes within a limit, and writing files whole or not at all."""

import hashlib
import os
import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import datetime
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


def stamp(path: Path | None) -> tuple[int, ...]:
    """Size, then modification time, then what changes when another file takes its name."""
    return tuple(file_state(str(path)) if path else ()) or (0, 0)


def is_writable(folder: Path) -> bool:
    """By trying: Windows calls a folder with a custom icon read-only, though it can be written."""
    probe = folder / f".{secrets.token_hex(6)}.part"
    try:
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return False
    return True


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def back_up(path: Path) -> Path:
    """Keep a dated copy beside a file that is about to be replaced."""
    backup = path.with_name(f"{path.name}.{datetime.now():%Y%m%d-%H%M%S-%f}.bak")
    with replacing(backup) as scratch:
        shutil.copyfile(path, scratch)
    return backup


def file_state(path: str) -> list[int]:
    """What changes when a file is written, or another takes its name."""
    try:
        status = os.stat(path)  # noqa: PTH116
    except (OSError, ValueError):
        return []
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]


@contextmanager
def one_at_a_time(lock: Path) -> Iterator[None]:
    """Among processes. SQLite's lock works on every system, and ends with the process that holds it."""
    with ExitStack() as held:
        with suppress(OSError, sqlite3.Error):  # The work is then only done twice.
            lock.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(closing(sqlite3.connect(lock, timeout=3600))).execute(
                "BEGIN EXCLUSIVE"
            )
        yield
