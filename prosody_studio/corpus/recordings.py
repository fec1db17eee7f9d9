"""Excerpt recordings: the files that share a name."""

import os
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from prosody_studio.errors import file_error
from prosody_studio.formats.audio import SUPPORTED, UNSUPPORTED

STORE_FOLDER = ".prosody-studio"

_KINDS = {
    **dict.fromkeys(SUPPORTED + UNSUPPORTED, "audio"),
    ".textgrid": "textgrid",
    ".txt": "transcript",
    ".lab": "transcript",
    ".conllu": "conllu",
    ".pitchtier": "pitch",
    ".intensitytier": "intensity",
}
_PREFERENCE = {suffix: rank for rank, suffix in enumerate(_KINDS)}


@dataclass(frozen=True)
class RecordingFiles:
    """Where a recording's files are. Nothing has been read yet."""

    name: str
    """Its path from what the user opened, without extension; output folders mirror it."""
    home: Path
    """The folder whose store holds its corrections."""
    key: str
    """Its name in that store: its path from `home`, so that the folder can move."""
    paths: dict[str, str] = field(default_factory=dict, compare=False)

    def path(self, kind: str) -> Path | None:
        """The audio, textgrid, transcript, conllu, pitch or intensity file."""
        return Path(self.paths[kind]) if kind in self.paths else None

    @property
    def main_path(self) -> Path:
        return Path(self.paths.get("textgrid") or self.paths["audio"])


def find_recordings(path: Path, skip: Path | None = None) -> list[RecordingFiles]:
    """The recording of a file, or all those under a folder except under `skip`, by name."""
    path = Path(os.path.normpath(path.absolute()))
    if not path.exists():
        raise file_error(path, "no such file or folder")
    root = path if path.is_dir() else path.parent
    homes = {"": corpus_home(root)}
    groups: dict[str, dict[str, str]] = defaultdict(dict)
    for folder, names in _walk(root, path.is_dir(), skip):
        prefix = "" if folder == str(root) else _nfc(Path(folder).relative_to(root)) + "/"
        if prefix and STORE_FOLDER in names:
            homes[prefix] = Path(folder)
        parts = [(name, *name.rpartition(".")) for name in names if not name.startswith(".")]
        ranked = [(_PREFERENCE.get(f".{s.lower()}"), n, stem, s) for n, stem, _, s in parts if stem]
        for _, name, stem, suffix in sorted(entry for entry in ranked if entry[0] is not None):
            kind = _KINDS[f".{suffix.lower()}"]
            groups[prefix + _nfc(stem)].setdefault(kind, f"{folder}{os.sep}{name}")
    if not path.is_dir():
        if path.suffix.lower() not in _KINDS:
            raise file_error(path, "not a recording's file: give audio, a TextGrid or a folder")
        stem = _nfc(path.stem)
        groups = {stem: groups[stem] | {_KINDS[path.suffix.lower()]: str(path)}}
    _join_parallel_folders(groups)
    above = "" if homes[""] == root else _nfc(root.relative_to(homes[""])) + "/"
    recordings = []
    for name, files in sorted(groups.items()):
        if "audio" in files or "textgrid" in files:
            prefix = max((prefix for prefix in homes if name.startswith(prefix)), key=len)
            key = name.removeprefix(prefix) if prefix else above + name
            recordings.append(RecordingFiles(name, homes[prefix], key, files))
    if not recordings:
        raise file_error(path, "no audio or TextGrid found")
    return recordings


def corpus_home(folder: Path) -> Path:
    """The nearest folder with a store, so that part of a corpus opens with its corrections."""
    return next((f for f in (folder, *folder.parents) if (f / STORE_FOLDER).is_dir()), folder)


def _walk(root: Path, deep: bool, skip: Path | None) -> Iterator[tuple[str, list[str]]]:
    seen = {skip.resolve()} - {root.resolve()} if skip else set()
    for folder, subfolders, names in os.walk(root, followlinks=True):
        real = Path(folder).resolve()
        if real not in seen:
            yield folder, names + [name for name in subfolders if name == STORE_FOLDER]
        descend = deep and real not in seen
        subfolders[:] = sorted(name for name in subfolders if descend and name[0] != ".")
        seen.add(real)


def _nfc(name: str | Path) -> str:
    """macOS spells accents decomposed, and the files of one recording may disagree."""
    return unicodedata.normalize("NFC", name if isinstance(name, str) else name.as_posix())


def _join_parallel_folders(groups: dict[str, dict[str, str]]) -> None:
    """Pair `wav/anna/1.wav` with `grids/anna/1.TextGrid`, where only one pairing is possible.

    Two names are parallel if they differ in one folder, or if one has one folder more.
    """
    for wanted, anchor in (("audio", "textgrid"), *((kind, None) for kind in _KINDS.values())):
        if anchor is None and wanted in ("audio", "textgrid"):
            continue
        givers = [
            name
            for name, files in groups.items()
            if wanted in files and "textgrid" not in files and (anchor or "audio" not in files)
        ]
        if not givers:
            continue
        takers: dict[str, set[str]] = defaultdict(set)
        for name, files in groups.items():
            if wanted not in files and ("textgrid" in files or (not anchor and "audio" in files)):
                for pattern in _patterns(name):
                    takers[pattern].add(name)
        offers: dict[str, list[str]] = defaultdict(list)
        for giver in givers:
            fitting = {taker for pattern in _patterns(giver) for taker in takers.get(pattern, ())}
            if len(fitting) == 1:
                offers[fitting.pop()].append(giver)
        for taker, (giver, *rivals) in offers.items():
            if not rivals:
                groups[taker] = groups.pop(giver) | groups[taker]


def _patterns(name: str) -> list[str]:
    parts = name.split("/")
    patterns = []
    for i in range(len(parts)):
        patterns.append("/".join([*parts[:i], "*", *parts[i:]]))
        if i < len(parts) - 1:
            patterns.append("/".join([*parts[:i], "*", *parts[i + 1 :]]))
    return patterns
