"""The correction store: one annotator's edits, in an SQLite journal that only grows.

An undo is one more row. Every row has a unique id, so the journals in the corpus folder and in the
user's data folder, or the rows of two windows, join by plain union.
"""

import json
import re
import sqlite3
import time
import uuid
from collections import defaultdict
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from prosody_studio.corpus.edits import Corrections, Edit, combined
from prosody_studio.corpus.store_folders import StoreFolders
from prosody_studio.errors import ProsodyError, explain, file_error
from prosody_studio.formats.settings import too_new

FORMAT_VERSION = 1
_APPLICATION_ID = 0x50725374
_TABLE = """CREATE TABLE IF NOT EXISTS edits (
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    recording TEXT NOT NULL,
    at REAL NOT NULL,
    body TEXT NOT NULL
)"""


class NotSaved(ProsodyError):
    """Edits could not be written anywhere. They are held, and written by the next `flush`."""


class _Row(NamedTuple):
    id: str
    recording: str
    at: float
    body: str


class Store:
    """Nothing is created on disk until the first edit."""

    def __init__(self, folders: StoreFolders, annotator: str) -> None:
        self.folders = folders
        self.file_name = f"{checked_annotator(annotator)}.sqlite"
        self._rows: dict[str, dict[str, _Row]] = defaultdict(dict)
        self._read_up_to: dict[Path, int] = {}
        self._latest = 0.0
        self._unsaved: list[_Row] = []
        self._only_in_fallback: dict[str, _Row] = {}
        self.refresh()

    @property
    def unsaved(self) -> int:
        return len(self._unsaved)

    def refresh(self) -> set[str]:
        """Read what other windows have written; return the recordings concerned."""
        changed = set()
        for folder in (self.folders.local, self.folders.fallback):
            for row in self._new_rows(folder / self.file_name):
                if row.id not in self._rows[row.recording]:
                    changed.add(row.recording)
                    self._keep(row)
                    if folder == self.folders.fallback:
                        self._only_in_fallback[row.id] = row
        return changed

    def revision(self, key: str) -> int:
        """How many edits the recording has had."""
        return len(self._rows.get(_storable(key), ()))

    def corrections(self, key: str) -> Corrections:
        rows = sorted(self._rows.get(_storable(key), {}).values(), key=lambda row: row.at)
        try:
            edits = [Edit.from_json(json.loads(row.body)) for row in rows]
            return Corrections().after(combined("", edits))
        except (ValueError, KeyError, TypeError) as error:
            cause = f"an edit of {key} is damaged; restore the store from a backup"
            raise file_error(self.folders.local / self.file_name, cause) from error

    def add(self, key: str, edit: Edit, once: bool = False) -> None:
        """Hold an edit for `flush`. With `once`, two windows that both add it write one row."""
        body = json.dumps(edit.to_json())
        identity = f"{_storable(key)} {self.revision(key)} {body}"
        row_id = uuid.uuid5(uuid.NAMESPACE_OID, identity) if once else uuid.uuid4()
        # Later edits must sort later even if the clock is set back.
        row = _Row(row_id.hex, _storable(key), max(time.time(), self._latest + 1e-6), body)
        self._keep(row)
        self._unsaved.append(row)

    def flush(self) -> None:
        """Write the held edits in one transaction, and return once they are on the disk."""
        if not self._unsaved:
            return
        failures = []
        for folder in self.folders.writable():
            path, is_local = folder / self.file_name, folder == self.folders.local
            strays = list(self._only_in_fallback.values()) if is_local else []
            try:
                self.folders.create(folder)
                self._write(path, strays + self._unsaved)
            except (OSError, sqlite3.Error, ProsodyError) as error:
                is_sqlite = isinstance(error, sqlite3.Error)
                failures.append(f"{path}: {error}" if is_sqlite else explain(error))
                continue
            if is_local:
                self._only_in_fallback.clear()
            else:
                self._only_in_fallback |= {row.id: row for row in self._unsaved}
            self._unsaved = []
            return
        raise NotSaved(
            f"Edits cannot be saved ({failures[0]}). They are kept while this window stays open: "
            "free some space, or export to another disk."
        )

    def _keep(self, row: _Row) -> None:
        self._rows[row.recording][row.id] = row
        self._latest = max(self._latest, row.at)

    def _new_rows(self, path: Path) -> list[_Row]:
        if not path.exists():
            return []
        query = "SELECT seq, id, recording, at, body FROM edits WHERE seq > ? ORDER BY seq"
        try:
            with closing(_connect(path)) as database:
                if not _has_journal(database, path):
                    return []
                rows = database.execute(query, (self._read_up_to.get(path, 0),)).fetchall()
        except sqlite3.Error as error:
            raise file_error(path, f"the correction store cannot be read: {error}") from error
        if rows:
            self._read_up_to[path] = rows[-1][0]
        return [_Row(*row[1:]) for row in rows]

    def _write(self, path: Path, rows: list[_Row]) -> None:
        with closing(_connect(path)) as database:
            database.execute("PRAGMA synchronous = FULL")
            database.execute("BEGIN IMMEDIATE")
            if not _has_journal(database, path):
                database.execute(_TABLE)
                database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
                # The file is new, or was deleted under us: give it everything that we know.
                rows = [row for known in self._rows.values() for row in known.values()]
                self._read_up_to.pop(path, None)
            insert = "INSERT OR IGNORE INTO edits (id, recording, at, body) VALUES (?, ?, ?, ?)"
            database.executemany(insert, rows)
            database.execute("COMMIT")


def checked_annotator(name: str) -> str:
    if not re.fullmatch(r"\w[\w .'@-]{0,59}", name):
        raise ProsodyError(
            f"{name!r} cannot be an annotator's name, since it names a file: "
            "use up to 60 letters, digits, spaces, dots and hyphens"
        )
    return name


def login_name() -> str:
    import getpass

    with suppress(OSError, KeyError, ImportError, ProsodyError):
        return checked_annotator(getpass.getuser())
    return "annotator"


def _connect(path: Path) -> sqlite3.Connection:
    """SQLite's default rollback journal is kept: WAL is not safe on network drives."""
    return sqlite3.connect(path, timeout=5, isolation_level=None)


def _has_journal(database: sqlite3.Connection, path: Path) -> bool:
    """False for an empty database; an error for one that is not ours to touch."""
    # One statement, so that another window cannot create the journal between the questions.
    version, application, tables = database.execute(
        "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_user_version, pragma_application_id"
    ).fetchone()
    if version > FORMAT_VERSION:
        raise too_new(path)
    if tables and application != _APPLICATION_ID:
        raise file_error(path, "not a Prosody Studio correction store; move it away")
    return bool(tables)


def _storable(key: str) -> str:
    """File names need not be valid Unicode; SQLite's text must be."""
    return key.encode(errors="backslashreplace").decode()
