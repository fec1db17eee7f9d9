"""Which recording each TextGrid in a folder is for."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path
from typing import TypeVar

from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.errors import file_error

Item = TypeVar("Item")


def returned_files(
    recordings: Sequence[RecordingFiles], folder: Path
) -> tuple[dict[RecordingFiles, Path], list[Path]]:
    """The TextGrid in the folder for each recording that has one, and those that are for none.

    Names are compared from their ends, since a colleague may return fewer folders, or more.
    """
    if not folder.is_dir():
        raise file_error(folder, "no such folder")
    paths = sorted(
        path
        for path in folder.rglob("*")
        if path.suffix.lower() == ".textgrid" and path.is_file()
        if not any(part.startswith(".") for part in path.relative_to(folder).parts)
    )
    by_stem: dict[str, list[RecordingFiles]] = defaultdict(list)
    for recording in recordings:
        by_stem[_parts(recording.name)[0]].append(recording)
    offers: dict[RecordingFiles, list[tuple[tuple[bool, int], Path]]] = defaultdict(list)
    for path in paths:
        name = path.relative_to(folder).with_suffix("").as_posix()
        ranked = [(_likeness(name, r.name), r) for r in by_stem.get(_parts(name)[0], ())]
        if (best := _best(ranked)) is not None:
            offers[best].append((_likeness(name, best.name), path))
    found = {r: file for r, own in offers.items() if (file := _best(own)) is not None}
    return found, sorted(set(paths) - set(found.values()))


def _parts(name: str) -> list[str]:
    return unicodedata.normalize("NFC", name).casefold().split("/")[::-1]


def _likeness(one: str, other: str) -> tuple[bool, int]:
    pairs = list(zip(_parts(one), _parts(other), strict=False))
    return one == other, sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs))


def _best(ranked: Sequence[tuple[tuple[bool, int], Item]]) -> Item | None:
    top = max((rank for rank, _ in ranked), default=None)
    best = [item for rank, item in ranked if rank == top]
    return best[0] if len(best) == 1 else None
