"""Where a corpus keeps its stores and settings: in its folder, else in the user's data folder."""

import hashlib
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from prosody_studio.corpus.recordings import STORE_FOLDER
from prosody_studio.corpus.storage import journal
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.files import is_writable, stamp
from prosody_studio.formats.folders import data_folder
from prosody_studio.formats.settings import read_settings, update_settings

_COPY_MARKS = re.compile(r"[()]|conflict|\.sync-", re.IGNORECASE)


class StoreFolders:
    """The two folders of one corpus. Both are read; the first that can be written is written."""

    def __init__(self, home: Path, fallback: Path | None = None) -> None:
        self.home = home
        self.local = home / STORE_FOLDER
        self.fallback = fallback or _fallback(home)
        self._owners: dict[tuple[Path, object], str] = {}

    def writable(self) -> Path:
        """Created if need be."""
        usable = is_writable(self.local if self.local.exists() else self.home)
        self.create(folder := self.local if usable else self.fallback)
        return folder

    def create(self, folder: Path) -> None:
        """A corpus that has been moved away is not made again in its old place."""
        folder.mkdir(parents=folder == self.fallback, exist_ok=True)
        if folder == self.fallback and not (folder / "origin.json").exists():
            _note_origin(folder, self.home)

    def annotators(self) -> list[str]:
        return sorted({self._owner(path) for path in self._files("*.sqlite")})

    def copies(self, annotator: str) -> list[Path]:
        """The copies that a sync service has made of this annotator's store."""
        others = (p for p in self._files("*.sqlite") if p.stem != annotator)
        return [p for p in others if _extends(p.stem, annotator) and self._owner(p) == annotator]

    def settings(self) -> dict[str, Any]:
        """What all annotators of the corpus share: language, tier roles, encoding, models."""
        found: dict[str, Any] = {}
        for path in sorted(self._files("settings*.json"), key=lambda path: stamp(path)[1]):
            try:
                found |= read_settings(path)
            except ProsodyError:
                if path.name == "settings.json":  # A copy made by a sync may be half written.
                    raise
        return found

    def remember(self, **changes: Any) -> None:
        update_settings(self.writable() / "settings.json", **self.settings() | changes)

    def _files(self, pattern: str) -> list[Path]:
        found = (path for folder in (self.local, self.fallback) for path in folder.glob(pattern))
        return sorted(path for path in found if not path.name.startswith((".", "~")))

    def _owner(self, path: Path) -> str:
        """Sync services add to a file's name: `anna (1)`, `anna-LAPTOP`, `anna 2`."""
        if not re.search(r"[\W_]", path.stem):
            return path.stem
        if (key := (path, stamp(path))) not in self._owners:
            self._owners[key] = self._original(path) or path.stem
        return self._owners[key]

    def _original(self, path: Path) -> str | None:
        shorter = [p for p in self._files("*.sqlite") if _extends(path.stem, p.stem)]
        with suppress(ProsodyError):
            if made_for := journal.owner(path):
                return made_for if _extends(path.stem, made_for) else None
            rows = set(journal.read_rows(path))
            if kin := [p.stem for p in shorter if rows & set(journal.read_rows(p))]:
                return min(kin, key=len)
        if not _COPY_MARKS.search(path.stem):
            return None
        plain = [p.stem for p in shorter if not _COPY_MARKS.search(p.stem)]
        return max(plain, key=len, default=re.split(r" ?\(|\.sync-|_conflict", path.stem)[0])


def _extends(name: str, shorter: str) -> bool:
    return name.startswith(shorter) and name != shorter and not name[len(shorter)].isalnum()


def origins() -> dict[Path, dict[str, Any]]:
    """The folders that stand in for corpora in the user's data folder, and what each stands in for."""
    found = {}
    for origin in sorted(data_folder().glob("corpora/*/origin.json")):
        with suppress(ProsodyError):
            found[origin.parent] = read_settings(origin)
    return found


def _fallback(home: Path) -> Path:
    """Named after the corpus's path; a corpus that has moved is recognised by what it holds."""
    parent = data_folder() / "corpora"
    own = parent / f"{home.name[:40]}-{_digest(str(home.resolve()))}"
    noted = origins()
    for folder, known in noted.items():
        if known.get("path") == str(home.resolve()):
            return folder
    for folder, known in noted.items():
        if not Path(known.get("path", ".")).exists() and known.get("contents") == _contents(home):
            with suppress(ProsodyError):
                _note_origin(folder, home)
            return folder
    while own in noted:
        own = own.with_name(own.name + "+")
    return own


def _note_origin(folder: Path, home: Path) -> None:
    update_settings(folder / "origin.json", path=str(home.resolve()), contents=_contents(home))


def _contents(home: Path) -> str:
    if not home.is_dir():
        return ""
    entries = (entry for entry in os.scandir(home) if entry.name[0] != ".")
    return _digest(repr(sorted((e.name, e.is_file() and e.stat().st_size) for e in entries)))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:12]
