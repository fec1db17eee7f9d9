"""One annotator's rows for the recordings that are open, from every store that has any.

A recording's edits are written to the store of its `home`. Stores above and below it are read too,
and what they hold of the recording is copied there, so that it travels with the opened folder.
"""

import json
import time
import uuid
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.corpus.storage.folders import StoreFolders
from prosody_studio.corpus.storage.identity import (
    Digests,
    Identity,
    grid_file,
    identity_of,
    sound_file,
)
from prosody_studio.corpus.storage.journal import Row, RowKind
from prosody_studio.corpus.storage.matching import Matcher, Sought
from prosody_studio.corpus.storage.store import Store
from prosody_studio.errors import ProsodyError, file_error
from prosody_studio.formats.files import file_state


class Record(NamedTuple):
    store: Store
    id: str

    @property
    def rows(self) -> dict[str, Row]:
        return self.store.records[self.id]

    @property
    def identity(self) -> Identity | None:
        row = self.store.identities.get(self.id)
        try:
            return Identity(*json.loads(row.body)["identity"]) if row else None
        except (ValueError, KeyError, TypeError) as error:
            raise damaged(self.store.path) from error

    @property
    def name(self) -> str:
        """Of its recording, when that was last seen."""
        return identity.name if (identity := self.identity) else self.id

    @property
    def is_dismissed(self) -> bool:
        row = self.store.identities.get(self.id)
        return bool(row and json.loads(row.body).get("dismissed"))


def damaged(path: Path) -> ProsodyError:
    return file_error(path, "an edit is damaged; restore the store from a backup")


class Ledger:
    def __init__(self, annotator: str) -> None:
        self.annotator = annotator
        self.stores: dict[Path, Store] = {}
        self.attached: dict[RecordingFiles, list[Record]] = {}
        self.unattached: list[Record] = []
        """Those whose recording was in what is open, and is not found."""
        self.generation = 0
        """Grows whenever rows come from anywhere but `add`."""
        self._recordings: Sequence[RecordingFiles] = ()
        self._states: dict[RecordingFiles, object] = {}

    def look_at(
        self, recordings: Sequence[RecordingFiles], folders: Iterable[StoreFolders]
    ) -> None:
        for own in folders:
            if own.home not in self.stores:
                self.stores[own.home] = Store(own, self.annotator)
        self._recordings = recordings
        self._digests = Digests(recordings[0].home if recordings else Path())
        self._attach()

    def rows(self, recording: RecordingFiles) -> list[Row]:
        """The oldest first."""
        found = {i: row for record in self.records(recording) for i, row in record.rows.items()}
        return sorted(found.values(), key=lambda row: (row.at, row.id))

    def records(self, recording: RecordingFiles) -> list[Record]:
        """A recording's files may have been swapped for another's since it was matched."""
        if recording in self._states and self._states[recording] != _state(recording):
            self._attach()
        return self.attached.get(recording, [])

    def add(self, recording: RecordingFiles, name: str, body: str, kind: RowKind, step: str) -> Row:
        """Hold a row for `flush`."""
        own = self._own(recording)
        own.store.add([row := Row(name, own.id, self._now(), body, kind, step)])
        return row

    def settle(self) -> None:
        """Note where each recording is now, and bring its rows into the store of its home."""
        for recording in list(self.attached):
            if self.records(recording):
                self._own(recording)
        self._digests.save()

    def attach(self, record: Record, recording: RecordingFiles) -> None:
        if not self._note(record, recording):
            raise file_error(recording.main_path, "cannot be read, so nothing is attached to it")
        self._attach()
        self._own(recording)

    def dismiss(self, record: Record) -> None:
        """Stop reporting it. Its rows stay, and come back if its recording does."""
        unknown = Identity(record.name, "", "", "", "?", 0, [], [])
        self._write_identity(record, record.identity or unknown, dismissed=True)
        self._attach()

    def refresh(self) -> None:
        if [store for store in self.stores.values() if store.refresh()]:
            self._attach()

    def flush(self) -> None:
        self.refresh()
        homes = {recording.home for recording in self._recordings}
        for home, store in self.stores.items():
            if home in homes or store.has_held_rows:
                store.flush()

    def _own(self, recording: RecordingFiles) -> Record:
        """The recording's record in the store of its home, which gets the rows of its others."""
        store, records = self.stores[recording.home], self.records(recording)
        own = next((record for record in records if record.store is store), None)
        if own is None:
            own = Record(store, uuid.uuid4().hex)
            store.records[own.id] = {}
            self.attached[recording] = records = [*records, own]
            self._states[recording] = _state(recording)
        for record in records:
            self._note(record, recording)
            if record.store is not store:
                store.add(replace(row, record=own.id) for row in record.rows.values())
        return own

    def _note(self, record: Record, recording: RecordingFiles) -> bool:
        known, home = record.identity, record.store.folders.home
        files = sound_file(recording), grid_file(recording)
        sought = Sought(home, record.id, known)
        if known and all(
            not file or (file == sought.file(old) and self._digests.of(file) == digest)
            for file, old, digest in zip(files, known[1:3], known[3:5], strict=True)
        ):
            return True
        if identity := identity_of(recording, home, self._digests):
            self._write_identity(record, identity)
        return identity is not None

    def _write_identity(self, record: Record, identity: Identity, **more: bool) -> None:
        body = json.dumps({"identity": identity, **more})
        record.store.add([Row(uuid.uuid4().hex, record.id, self._now(), body, "identity")])

    def _now(self) -> float:
        """Later edits must sort later even if the clock is set back."""
        return max(time.time(), *(store.latest + 1e-5 for store in self.stores.values()))

    def _attach(self) -> None:
        records = [Record(s, name) for s in self.stores.values() for name in s.records]
        records = [record for record in records if record.rows]
        sought = [Sought(r.store.folders.home, r.id, r.identity) for r in records]
        found = Matcher(self._recordings, self._digests).match(sought)
        self.attached = {}
        for number, recording in found.items():
            if recording is not None:
                self.attached.setdefault(recording, []).append(records[number])
        self._states = {recording: _state(recording) for recording in self.attached}
        placed = {row for number in found for row in records[number].rows}
        opened = {recording.opened for recording in self._recordings}
        self.unattached = [
            record
            for number, record in enumerate(records)
            if not record.rows.keys() <= placed and not record.is_dismissed
            if any(each.holds(sought[number].file(record.name)) for each in opened)
        ]
        self.generation += 1
        self._digests.save()


def _state(recording: RecordingFiles) -> object:
    return file_state(sound_file(recording)), file_state(grid_file(recording))
