"""One annotator's rows in one corpus folder, wherever they have ended up.

They are the union of the store file, the copies that a sync service has made of it, and the file in
the user's data folder. `flush` gives the store file whatever it lacks.
"""

import sqlite3
from collections.abc import Iterable
from pathlib import Path

from prosody_studio.corpus.storage import journal
from prosody_studio.corpus.storage.annotators import checked_annotator
from prosody_studio.corpus.storage.folders import StoreFolders
from prosody_studio.corpus.storage.journal import Row
from prosody_studio.errors import ProsodyError, explain

_PATIENCE = 1.5
"""Seconds that an edit waits for a lock before it is saved in the data folder."""


class NotSaved(ProsodyError):
    """Edits could not be written anywhere. They are held, and written by the next `flush`."""


class Store:
    """Nothing is created on disk until the first edit."""

    def __init__(self, folders: StoreFolders, annotator: str) -> None:
        self.folders = folders
        self.annotator = checked_annotator(annotator)
        self.path = folders.local / f"{annotator}.sqlite"
        self.records: dict[str, dict[str, Row]] = {}
        """Each record's edits, by id."""
        self.identities: dict[str, Row] = {}
        """The latest of each record."""
        self.latest = 0.0
        self.diverted = ""
        """Why some edits are only in the data folder, while they are."""
        self.news: list[str] = []
        """What the user has yet to be told."""
        self._spare = folders.fallback / self.path.name
        self._known: set[Row] = set()
        self._lacking: set[Row] = set()
        """What the store file does not hold."""
        self._unsaved: set[Row] = set()
        self._signatures: dict[Path, journal.Signature] = {}
        self.refresh(first=True)

    @property
    def unsaved(self) -> int:
        return sum(row.kind != "identity" for row in self._unsaved)

    @property
    def has_held_rows(self) -> bool:
        return bool(self._unsaved)

    def refresh(self, first: bool = False) -> bool:
        """Read the files that have changed; say whether they had anything new."""
        count = len(self._known)
        for path in (self.path, self._spare, *self.folders.copies(self.annotator)):
            if (now := journal.signature(path)) == self._signatures.get(path, ()):
                continue
            try:
                rows = set(journal.read_rows(path, 5 if first else 0) if now else ())
            except ProsodyError as error:
                if first and path in (self.path, self._spare):
                    raise
                if first:
                    self.news.append(f"{error}; its edits are not included")
                continue  # It is locked, or a sync service is still writing it.
            self._signatures[path], fresh = now, rows - self._known
            self._keep(fresh)
            if path == self.path:
                # Rows that it has lost are only in memory, unless another file holds them too.
                self._unsaved = (self._unsaved | (self._known - self._lacking)) - rows
                self._lacking = self._known - rows
            elif fresh and path != self._spare:
                self.news.append(f"the edits in {path.name}, a copy made by a sync, are merged in")
        return len(self._known) > count

    def add(self, rows: Iterable[Row]) -> None:
        """Hold rows for `flush`."""
        fresh = set(rows) - self._known
        self._keep(fresh)
        self._unsaved.update(fresh)

    def flush(self) -> None:
        """Return once every row is on a disk."""
        self.refresh()
        if not self._lacking:
            self.diverted = ""
            return
        patience = _PATIENCE if self._unsaved and not self.diverted else 0
        if not (cause := self._write(self.path, self._lacking, patience)):
            self._lacking, self._unsaved, self.diverted = set(), set(), ""
            return
        if self._unsaved and self._write(self._spare, self._lacking, _PATIENCE):
            raise NotSaved(
                f"Edits cannot be saved ({cause}). They are kept while this window stays open: "
                "free some space, or export to another disk."
            )
        self._unsaved, self.diverted = set(), cause

    def _keep(self, rows: Iterable[Row]) -> None:
        for row in rows:
            self._known.add(row)
            self._lacking.add(row)
            self.latest = max(self.latest, row.at)
            edits = self.records.setdefault(row.record, {})
            if row.kind != "identity":
                edits[row.id] = row
            elif row.at >= self.identities.get(row.record, row).at:
                self.identities[row.record] = row

    def _write(self, path: Path, rows: set[Row], patience: float) -> str:
        """The cause of a failure; nothing on success."""
        before = self._signatures.get(path) or (0,)
        try:
            self.folders.create(path.parent)
            count = journal.append(path, self.annotator, sorted(rows, key=lambda r: r.at), patience)
        except sqlite3.Error as error:
            return f"{path}: {error}"
        except (OSError, ProsodyError) as error:
            return explain(error)
        now = journal.signature(path)
        if now and now[-1] == count == before[-1] + len(rows):  # Nobody else has written to it.
            self._signatures[path] = now
        return ""
