"""One store file: an SQLite table of rows that only grows. Every row has a unique id."""

import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from prosody_studio.errors import file_error
from prosody_studio.formats.files import replacing
from prosody_studio.formats.settings import too_new

FORMAT_VERSION = 2
_APPLICATION_ID = 0x50725374
_COLUMNS = "id, recording, at, body, kind, step"
_TABLE = """CREATE TABLE rows (
    id TEXT NOT NULL,
    recording TEXT NOT NULL,
    at REAL NOT NULL,
    body TEXT NOT NULL,
    kind TEXT NOT NULL,
    step TEXT NOT NULL,
    UNIQUE (recording, id)
)"""
_FORMAT_1 = "SELECT id, recording, at, body, 'quiet', '' FROM edits ORDER BY seq"

RowKind = Literal["edit", "undo", "redo", "merge", "quiet", "identity"]
"""Only an `edit` can be undone. An `identity` says which recording the rows are of."""
Signature = tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Row:
    """Known by its id and record: two machines may write the same row at different times."""

    id: str
    record: str
    """Shared by the rows of one recording. In format 1, its path without the extension."""
    at: float = field(compare=False)
    body: str = field(compare=False)
    kind: RowKind = field(compare=False)
    step: str = field(default="", compare=False)
    """Shared by the edits of one undo step. In an undo or a redo, the id of the edit."""


def signature(path: Path) -> Signature:
    """Changes when the file is written or swapped. It ends in the number of rows."""
    try:
        status = path.stat()
        with closing(_connect(path, 0)) as database:
            count = database.execute("SELECT max(rowid) FROM rows").fetchone()[0] or 0
    except sqlite3.Error:
        count = -1
    except OSError:
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, count


def read_rows(path: Path, patience: float = 5) -> list[Row]:
    with _reading(path, patience) as database:
        version = _version(database, path)
        query = _FORMAT_1 if version == 1 else f"SELECT {_COLUMNS} FROM rows ORDER BY rowid"
        return [Row(*row) for row in database.execute(query)] if version else []


def owner(path: Path) -> str | None:
    """The annotator for whom the file was made, whatever it is called now. Format 1 does not say."""
    with _reading(path, 1) as database:
        if _version(database, path) < 2:
            return None
        return str(database.execute("SELECT annotator FROM about").fetchone()[0])


def append(path: Path, annotator: str, rows: Iterable[Row], patience: float) -> int:
    """In one transaction, which is on the disk on return. Returns how many rows the file holds."""
    with closing(_connect(path, patience)) as database:
        database.execute("PRAGMA synchronous = FULL")
        if _version(database, path) == 1:
            with replacing(path.with_name(f"{path.name}.format-1.bak")) as scratch:
                shutil.copyfile(path, scratch)
        database.execute("BEGIN IMMEDIATE")
        if (version := _version(database, path)) < FORMAT_VERSION:
            database.execute(_TABLE)
            database.execute("CREATE TABLE about (annotator TEXT NOT NULL)")
            database.execute("INSERT INTO about VALUES (?)", (annotator,))
            if version:
                database.execute(f"INSERT INTO rows {_FORMAT_1}")
                database.execute("DROP TABLE edits")
            database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        database.executemany(
            "INSERT OR IGNORE INTO rows VALUES (?, ?, ?, ?, ?, ?)",
            ((r.id, r.record, r.at, r.body, r.kind, r.step) for r in rows),
        )
        count = database.execute("SELECT max(rowid) FROM rows").fetchone()[0]
        database.execute("COMMIT")
    return int(count or 0)


@contextmanager
def _reading(path: Path, patience: float) -> Iterator[sqlite3.Connection]:
    try:
        with closing(_connect(path, patience)) as database:
            database.execute("BEGIN")
            yield database
    except sqlite3.Error as error:
        raise file_error(path, f"the correction store cannot be read: {error}") from error


def _connect(path: Path, patience: float) -> sqlite3.Connection:
    """SQLite's default rollback journal is kept: WAL is not safe on network drives."""
    return sqlite3.connect(path, timeout=patience, isolation_level=None)


def _version(database: sqlite3.Connection, path: Path) -> int:
    """0 for an empty database; an error for one that is not ours to touch."""
    # One statement, so that another window cannot create the journal between the questions.
    version, application, tables = database.execute(
        "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_user_version, pragma_application_id"
    ).fetchone()
    if version > FORMAT_VERSION:
        raise too_new(path)
    if tables and application != _APPLICATION_ID:
        raise file_error(path, "not a Prosody Studio correction store; move it away")
    return int(version) if tables else 0
