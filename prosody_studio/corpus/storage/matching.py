"""Finding the recording that each record of a store belongs to. Where in doubt, none."""

import os
import unicodedata
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.corpus.storage.identity import (
    Digests,
    Identity,
    Traits,
    grid_file,
    has_same_words,
    is_same_take,
    sound_file,
    traits_of,
)


class Sought(NamedTuple):
    """A record. In format 1 it has only a name: its recording's path from `home`."""

    home: Path
    name: str
    identity: Identity | None

    def file(self, relative: str) -> str:
        return os.path.normpath(self.home / relative) if relative else ""

    @property
    def stems(self) -> list[str]:
        """Where its files were, without their extensions."""
        if self.identity is None:
            return [_folded(self.file(self.name))]
        return [_stem(self.file(file)) for file in self.identity[1:3] if file]


class Matcher:
    """Each step is tried on all the records before the next, and less sure, one."""

    def __init__(self, recordings: Sequence[RecordingFiles], digests: Digests) -> None:
        self._recordings = recordings
        self._digest = digests.of
        self._claims: dict[RecordingFiles, list[Sought]] = {}

    def match(self, records: Sequence[Sought]) -> dict[int, RecordingFiles | None]:
        """By place in `records`. None is a recording that exists, and is not among ours."""
        found: dict[int, RecordingFiles | None] = {}
        for step in (self._in_place, self._moved, self._changed, self._moved_and_realigned):
            fresh = {
                number: fitting[0]
                for number, record in enumerate(records)
                if number not in found and len(fitting := step(record)) == 1
            }
            for number, recording in fresh.items():
                if recording is not None:
                    self._claims.setdefault(recording, []).append(records[number])
            found |= fresh
        return found

    def _in_place(self, record: Sought) -> Sequence[RecordingFiles | None]:
        known = record.identity
        if known is None:
            return []
        sound, grid = record.file(known.sound_file), record.file(known.grid_file)
        if not known.sound:
            return [self._by_file.get(grid)] if self._digest(grid) == known.grid else []
        if self._digest(sound) != known.sound:
            return []
        if (recording := self._by_file.get(sound)) is None:
            alone = self._by_file.get(grid)  # The TextGrids' folder was opened without the sounds'.
            return [alone if alone and not sound_file(alone) else None]
        if known.grid and self._digest(grid_file(recording)) not in ("", known.grid):
            # One sound may serve several TextGrids, which may have changed places.
            traits = self._traits(recording)
            if traits and not has_same_words(known, traits):
                twins = self._by_sound.get(known.sound, [])
                return [r for r in twins if self._digest(grid_file(r)) == known.grid] or [recording]
        return [recording]

    def _moved(self, record: Sought) -> Sequence[RecordingFiles]:
        known = record.identity
        if known is None:
            return []
        same_grid = self._by_grid.get(known.grid, [])
        fitting = self._by_sound.get(known.sound) or [
            r for r in same_grid if not (known.sound and sound_file(r))
        ]
        free = [r for r in fitting if r not in self._claims]
        # One that is taken may be this one, edited on another machine before it was renamed.
        fitting = free or [
            r
            for r in fitting
            if r in same_grid or not known.grid
            if all(claim.home == record.home for claim in self._claims[r])
        ]
        name = Path(record.stems[0]).name
        preferences: tuple[Callable[[RecordingFiles], bool], ...] = (
            same_grid.__contains__,
            lambda r: r.main_path.stem.casefold() == name,
            lambda r: r.main_path.is_relative_to(record.home),
        )
        for is_better in preferences:
            fitting = list(filter(is_better, fitting)) or fitting
        return fitting

    def _changed(self, record: Sought) -> Sequence[RecordingFiles]:
        known = record.identity
        there = list(dict.fromkeys(r for stem in record.stems for r in self._by_stem.get(stem, ())))
        if known is None:
            path = unicodedata.normalize("NFC", record.file(record.name))
            exact = [r for r in there if path in (_stem(f, str) for f in r.paths.values())]
            return exact or there
        return [r for r in there if r not in self._claims and self._is_revision(known, r)]

    def _is_revision(self, known: Identity, recording: RecordingFiles) -> bool:
        """Whether the TextGrid vouches for a recording whose sound does not."""
        if not known.grid or not grid_file(recording):
            return False
        if self._digest(grid_file(recording)) == known.grid:
            return True
        traits, has_other_sound = self._traits(recording), known.sound and sound_file(recording)
        if traits is None:  # It cannot be opened or exported either, until it is mended.
            return not has_other_sound
        return has_same_words(known, traits) and is_same_take(known, traits, not has_other_sound)

    def _moved_and_realigned(self, record: Sought) -> Sequence[RecordingFiles]:
        known = record.identity
        if known is None or known.sound or not known.words:
            return []
        return [
            recording
            for recording in self._recordings
            if recording not in self._claims and (traits := self._traits(recording))
            if has_same_words(known, traits, 0.9)
            and is_same_take(known, traits, len(known.words) > 12)
        ]

    def _traits(self, recording: RecordingFiles) -> Traits | None:
        file = grid_file(recording)
        if file not in self._read:
            self._read[file] = traits_of(file, self._digest(file)) if file else None
        return self._read[file]

    @cached_property
    def _read(self) -> dict[str, Traits | None]:
        return {}

    @cached_property
    def _by_file(self) -> dict[str, RecordingFiles]:
        return {file: r for r in self._recordings for file in r.paths.values()}

    @cached_property
    def _by_stem(self) -> dict[str, list[RecordingFiles]]:
        return self._grouped(lambda r: {_stem(f) for f in (sound_file(r), grid_file(r)) if f})

    @cached_property
    def _by_sound(self) -> dict[str, list[RecordingFiles]]:
        return self._grouped(lambda r: {self._digest(sound_file(r))})

    @cached_property
    def _by_grid(self) -> dict[str, list[RecordingFiles]]:
        return self._grouped(lambda r: {self._digest(grid_file(r))})

    def _grouped(
        self, keys: Callable[[RecordingFiles], set[str]]
    ) -> dict[str, list[RecordingFiles]]:
        groups: dict[str, list[RecordingFiles]] = {}
        for recording in self._recordings:
            for key in keys(recording) - {""}:
                groups.setdefault(key, []).append(recording)
        return groups


def _folded(path: str) -> str:
    return unicodedata.normalize("NFC", storable(path)).casefold()


def _stem(file: str, fold: Callable[[str], str] = str.casefold) -> str:
    return fold(unicodedata.normalize("NFC", storable(file).rpartition(".")[0]))


def storable(text: str) -> str:
    """File names need not be valid Unicode; SQLite's text must be."""
    return text.encode(errors="backslashreplace").decode()
