"""Where a corpus keeps its stores and settings: in its folder, else in the user's data folder."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from prosody_studio.corpus.recordings import STORE_FOLDER
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.files import is_writable
from prosody_studio.formats.folders import data_folder
from prosody_studio.formats.settings import read_settings, update_settings


class StoreFolders:
    """The two folders of one corpus. Both are read; the first that can be written is written."""

    def __init__(self, home: Path) -> None:
        self.home = home
        self.local = home / STORE_FOLDER
        self.fallback = _fallback(home)

    def writable(self) -> list[Path]:
        """The folders to try, best first."""
        existing = self.local if self.local.exists() else self.home
        return [self.local, self.fallback] if is_writable(existing) else [self.fallback]

    def create(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        if folder == self.fallback and not (folder / "origin.json").exists():
            _note_origin(folder, self.home)

    def annotators(self) -> list[str]:
        folders = (self.local, self.fallback)
        return sorted({path.stem for folder in folders for path in folder.glob("*.sqlite")})

    def settings(self) -> dict[str, Any]:
        """What all annotators of the corpus share: language, tier roles, encoding, models."""
        paths = [folder / "settings.json" for folder in (self.local, self.fallback)]
        by_age = sorted(filter(Path.exists, paths), key=lambda path: path.stat().st_mtime_ns)
        return {key: value for path in by_age for key, value in read_settings(path).items()}

    def remember(self, **changes: Any) -> None:
        folder = self.writable()[0]
        self.create(folder)
        update_settings(folder / "settings.json", **self.settings() | changes)


def _fallback(home: Path) -> Path:
    """Named after the corpus's path; a corpus that has moved is recognised by what it holds."""
    parent = data_folder() / "corpora"
    own = parent / f"{home.name[:40]}-{_digest(str(home.resolve()))}"
    origins = {}
    for origin in sorted(parent.glob("*/origin.json")):
        with suppress(ProsodyError):
            origins[origin.parent] = read_settings(origin)
    for folder, known in origins.items():
        if known.get("path") == str(home.resolve()):
            return folder
    for folder, known in origins.items():
        if not Path(known.get("path", ".")).exists() and known.get("contents") == _contents(home):
            with suppress(ProsodyError):
                _note_origin(folder, home)
            return folder
    while own in origins:
        own = own.with_name(own.name + "+")
    return own


def _note_origin(folder: Path, home: Path) -> None:
    update_settings(folder / "origin.json", path=str(home.resolve()), contents=_contents(home))


def _contents(home: Path) -> str:
    entries = (entry for entry in os.scandir(home) if entry.name[0] != ".")
    return _digest(repr(sorted((e.name, e.is_file() and e.stat().st_size) for e in entries)))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:12]
