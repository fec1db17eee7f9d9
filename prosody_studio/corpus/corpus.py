"""A set of recordings as one annotator sees them."""

import json
import uuid
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from prosody_studio.annotation.tiers import TextGrid
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.edits import Corrections, Edit
from prosody_studio.corpus.merging import MERGE, reconcile
from prosody_studio.corpus.recordings import STORE_FOLDER, Opened, RecordingFiles
from prosody_studio.corpus.restating import UPGRADE, needs_upgrade
from prosody_studio.corpus.storage.folders import StoreFolders, origins
from prosody_studio.corpus.storage.history import History, UndoStep
from prosody_studio.corpus.storage.journal import Row, RowKind
from prosody_studio.corpus.storage.ledger import Ledger, Record, damaged
from prosody_studio.corpus.storage.preferences import own_name
from prosody_studio.corpus.storage.settings import SUBFOLDERS, settings_of
from prosody_studio.corpus.storage.store import Store
from prosody_studio.errors import ProsodyError

Step = Sequence[tuple[RecordingFiles, Edit]]


class Corpus:
    """With no `annotator`, each corpus folder gives the user's own corrections, or its only ones."""

    def __init__(self, recordings: Sequence[RecordingFiles], annotator: str | None = None) -> None:
        self.annotator = annotator
        self.folders: dict[Path, StoreFolders] = {}
        self._ledgers: dict[str, Ledger] = {}
        self._ledger_of: dict[Path, Ledger] = {}
        self._folded: dict[RecordingFiles, tuple[object, Corrections]] = {}
        self._merges: dict[RecordingFiles, list[Edit]] = {}
        self._history: tuple[object, History] = (None, History())
        self._orphans: tuple[object, list[Record]] = (None, [])
        self._passed_over: set[str] = set()
        self.relist(recordings)

    def relist(self, recordings: Sequence[RecordingFiles]) -> None:
        """Look at these recordings from now on. Edits that are not saved yet stay held."""
        self.recordings = list(recordings)
        homes = dict.fromkeys(recording.home for recording in recordings)
        opened = {recording.opened for recording in recordings}
        for home in homes.keys() - self.folders.keys():
            self.folders[home] = StoreFolders(home)
        for home, fallback in _other_homes(opened).items():
            if home not in self.folders:
                self.folders[home] = StoreFolders(home, fallback)
        self._settings = {home: settings_of(home, self.folders) for home in homes}
        for ledger in self._ledgers.values():
            ledger.look_at(self.recordings, self.folders.values())
        self._ledger_of |= {
            home: self.ledger(self.annotator or self._usual(home)) for home in homes
        }

    def ledger(self, annotator: str) -> Ledger:
        if annotator not in self._ledgers:
            ledger = Ledger(annotator)
            ledger.look_at(self.recordings, self.folders.values())
            self._ledgers[annotator] = ledger
        return self._ledgers[annotator]

    def annotator_of(self, recording: RecordingFiles) -> str:
        return self._ledger_of[recording.home].annotator

    def annotators(self, homes: Collection[Path] | None = None) -> list[str]:
        """Those with a store in the corpus, or with corrections of it in a store elsewhere."""
        homes = self._settings if homes is None else homes
        names = {name for home in homes for name in self.folders[home].annotators()}
        for home, folders in self.folders.items():
            for name in () if home in self._settings else set(folders.annotators()) - names:
                with suppress(ProsodyError):
                    if any(recording.home in homes for recording in self.ledger(name).attached):
                        names.add(name)
        return sorted(names)

    def settings(self, recording: RecordingFiles) -> dict[str, Any]:
        return self._settings.get(recording.home, {})

    def remember(self, **changes: Any) -> None:
        for home, known in self._settings.items() if changes else ():
            paths = (r.main_path.parent for r in self.recordings)
            inside = (p.relative_to(home).parts for p in paths if p.is_relative_to(home))
            folders = self.folders[home]
            listed = set(folders.settings().get(SUBFOLDERS, ()))
            parts = listed | {each[0] for each in inside if each}
            wanted = {k: v for k, v in changes.items() if known.get(k) != v}
            if wanted.get("models"):  # By their places in the corpus, so that it can move.
                wanted["models"] = {k: _from(home, Path(p)) for k, p in wanted["models"].items()}
            if str(wanted.get("scheme")).endswith(".toml"):
                wanted["scheme"] = _from(home, Path(wanted["scheme"]))
            if wanted or (parts != listed and folders.settings()):
                folders.remember(**wanted, **{SUBFOLDERS: sorted(parts)})
        self._settings = {home: settings_of(home, self.folders) for home in self._settings}

    def revision(self, recording: RecordingFiles) -> object:
        """Changes whenever the recording's corrections may have."""
        records = self._ledger_of[recording.home].records(recording)
        return [(record.store.path, record.id, len(record.rows)) for record in records]

    def corrections(self, recording: RecordingFiles) -> Corrections:
        revision = self.revision(recording)
        if not revision:
            return Corrections()
        if recording not in self._folded or self._folded[recording][0] != revision:
            rows = self._ledger_of[recording.home].rows(recording)
            self._folded[recording] = (revision, _folded(rows, recording.home))
        return self._folded[recording][1]

    def as_given(self, recording: RecordingFiles) -> Corrections:
        """What the annotator did, also where it has since been saved into the source."""
        rows = self._ledger_of[recording.home].rows(recording)
        edits = (_edit(row, recording.home) for row in rows)
        return Corrections().after(*(edit for edit in edits if edit.title != MERGE))

    def open(self, recording: RecordingFiles, source: TextGrid) -> Document:
        """The document to edit. Its merge with a changed source is stored with its next edit."""
        corrections = self.corrections(recording)
        self._merges[recording] = merges = reconcile(Document(source, corrections))
        return Document(source, corrections.after(*merges))

    def record(self, step: Step, view: Mapping[str, Any] | None = None) -> None:
        """Store one undo step. If this raises `NotSaved`, the step is still held."""
        name = uuid.uuid4().hex
        for recording, edit in step:
            self._add(recording, edit, "edit", name, view)
        self.flush()

    def record_quietly(self, recording: RecordingFiles, edit: Edit) -> None:
        """Store an edit that is not the annotator's own act, and cannot be undone."""
        self._add(recording, edit, "merge" if edit.title == UPGRADE else "quiet")
        self.flush()

    @property
    def history(self) -> History:
        if self._history[0] != (now := self.generation):
            rows = (
                (recording, row)
                for recording, ledger in self._edited()
                for row in ledger.rows(recording)
            )
            self._history = (now, History(rows))
            for name in self._passed_over:
                self._history[1].drop(name)
        return self._history[1]

    def edits_of(self, step: UndoStep, undoing: bool) -> Step:
        edits = [(recording, _edit(row, recording.home)) for recording, row in step.rows]
        return [(r, edit.inverse()) for r, edit in reversed(edits)] if undoing else edits

    def replay(self, step: UndoStep, undoing: bool) -> None:
        """Store the undoing, or the redoing, of a step."""
        names = [row.id for _, row in (reversed(step.rows) if undoing else step.rows)]
        for (recording, edit), name in zip(self.edits_of(step, undoing), names, strict=True):
            self._add(recording, edit, "undo" if undoing else "redo", name)
        self.flush()

    def pass_over(self, step: UndoStep) -> None:
        self._passed_over.add(step.id)
        self.history.drop(step.id)

    def orphans(self) -> list[Record]:
        """The records that hold corrections, and whose recording is not found."""
        if self._orphans[0] != self.generation:
            ledgers = dict.fromkeys(self._ledger_of.values())
            lost = [record for ledger in ledgers for record in ledger.unattached]
            self._orphans = (self.generation, list(filter(corrections_in, lost)))
        return self._orphans[1]

    def settle(self) -> None:
        """Bring the stores up to date with where the recordings are. Only editing does this."""
        for ledger in set(self._ledger_of.values()):
            ledger.settle()
        self.flush()

    def flush(self) -> None:
        for ledger in set(self._ledger_of.values()):
            ledger.flush()

    @property
    def stores(self) -> list[Store]:
        ledgers = dict.fromkeys(self._ledger_of.values())
        return [store for ledger in ledgers for store in ledger.stores.values()]

    @property
    def unsaved(self) -> int:
        return sum(store.unsaved for store in self.stores)

    @property
    def generation(self) -> list[int]:
        """Changes when rows come from elsewhere, or recordings are matched anew."""
        return [ledger.generation for ledger in dict.fromkeys(self._ledger_of.values())]

    def has_old_labels(self, recording: RecordingFiles) -> bool:
        """Rows of format 1 are `quiet`, so most recordings need not be read to tell."""
        rows = self._ledger_of[recording.home].rows(recording)
        return any(row.kind == "quiet" for row in rows) and needs_upgrade(
            self.corrections(recording)
        )

    def edited(self) -> list[RecordingFiles]:
        return [recording for recording, _ in self._edited()]

    def _edited(self) -> list[tuple[RecordingFiles, Ledger]]:
        pairs = ((recording, self._ledger_of[recording.home]) for recording in self.recordings)
        return [(recording, ledger) for recording, ledger in pairs if recording in ledger.attached]

    def _add(
        self,
        recording: RecordingFiles,
        edit: Edit,
        kind: RowKind,
        step: str = "",
        view: Mapping[str, Any] | None = None,
    ) -> None:
        ledger, history = self._ledger_of[recording.home], self.history
        merges, before = self._merges.pop(recording, []), self.corrections(recording)
        earlier = Counter(row.body for row in ledger.rows(recording)) if merges else Counter()
        parts: list[tuple[Edit, RowKind]] = [*((merge, "merge") for merge in merges), (edit, kind)]
        for part, its_kind in parts:
            body = json.dumps(part.to_json() | ({"view": view} if view and part is edit else {}))
            # Whoever makes the same merge writes the same row.
            same = uuid.uuid5(uuid.NAMESPACE_OID, f"{earlier[body]} {body}")
            earlier[body] += 1
            name = (same if its_kind == "merge" else uuid.uuid4()).hex
            row = ledger.add(recording, name, body, its_kind, step if part is edit else "")
        history.note(recording, row)
        self._folded[recording] = (self.revision(recording), before.after(*merges, edit))

    def _usual(self, home: Path) -> str:
        names, own = self.annotators([home]), own_name()
        if own in names or not names:
            return own
        if len(names) > 1:
            raise ProsodyError(
                f"{home} has corrections by {', '.join(names)}: choose with --annotator"
            )
        return names[0]


def _from(home: Path, path: Path) -> str:
    return (path.relative_to(home) if path.is_relative_to(home) else path).as_posix()


def corrections_in(record: Record) -> Corrections:
    return _folded(sorted(record.rows.values(), key=lambda row: row.at), record.store.folders.home)


def _folded(rows: Iterable[Row], home: Path) -> Corrections:
    return Corrections().after(*(_edit(row, home) for row in rows))


def _edit(row: Row, home: Path) -> Edit:
    try:
        return Edit.from_json(json.loads(row.body))
    except (ValueError, KeyError, TypeError) as error:
        raise damaged(home / STORE_FOLDER) from error


def _other_homes(opened: Collection[Opened]) -> dict[Path, Path | None]:
    """The folders with a store above and below what is open, each with its stand-in if that is known.

    A stand-in whose corpus has gone counts too: this may be where it went.
    """
    found: dict[Path, Path | None] = {}
    for each in opened:
        found |= {home: None for home in each.root.parents if (home / STORE_FOLDER).is_dir()}
        found |= dict.fromkeys(each.stores)
    for folder, known in origins().items() if opened else ():
        home = Path(known.get("path", "."))
        roots = [each.root.resolve() for each in opened]
        is_kin = any(home.is_relative_to(root) or root.is_relative_to(home) for root in roots)
        if (is_kin and home not in roots) or not home.exists():
            found[home] = folder
    return found
