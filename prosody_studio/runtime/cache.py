"""Arrays kept in the user's cache folder. A missing, damaged or full cache only costs time."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from prosody_studio.errors import ProsodyError
from prosody_studio.formats.files import replacing, stamp
from prosody_studio.formats.folders import cache_folder

Arrays = dict[str, Any]


def cached(kind: str, key: object, compute: Callable[[], Arrays]) -> Arrays:
    arrays = recall(kind, key)
    if arrays is None:
        keep(kind, key, arrays := compute())
    return arrays


def recall(kind: str, key: object) -> Arrays | None:
    try:
        with np.load(_path(kind, key), allow_pickle=False) as stored:
            return dict(stored)
    except (OSError, ValueError, EOFError, BadZipFile):
        return None


def keep(kind: str, key: object, arrays: Arrays) -> None:
    with (
        suppress(ProsodyError),
        replacing(_path(kind, key), durable=False) as scratch,
        scratch.open("wb") as file,
    ):
        np.savez(file, **arrays)


def _path(kind: str, key: object) -> Path:
    digest = hashlib.sha256(ascii((_code_stamp(), key)).encode()).hexdigest()
    return cache_folder() / kind / digest[:2] / f"{digest[2:34]}.npz"


@cache
def _code_stamp() -> list[tuple[int, ...]]:
    """Results of other code or other bundled models are not ours, whatever its version number."""
    package = Path(__file__).resolve().parent.parent
    return sorted(stamp(path)[:2] for kind in ("py", "npz") for path in package.rglob(f"*.{kind}"))
