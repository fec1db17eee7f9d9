"""The undo history, read from the store, so that it lasts as long as the corrections do."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.corpus.storage.journal import Row


class UndoStep(NamedTuple):
    rows: list[tuple[RecordingFiles, Row]]

    @property
    def id(self) -> str:
        return self.rows[0][1].step

    @property
    def title(self) -> str:
        """A body starts with it, and may be long."""
        return str(json.JSONDecoder().raw_decode(self.rows[0][1].body, len('{"title": '))[0])

    @property
    def view(self) -> dict[str, Any]:
        """Where the annotator was."""
        return dict(json.loads(self.rows[0][1].body).get("view", {}))


class History:
    def __init__(self, rows: Iterable[tuple[RecordingFiles, Row]] = ()) -> None:
        self.done: list[UndoStep] = []
        self.undone: list[UndoStep] = []
        """The next to redo is the last."""
        for recording, row in sorted(rows, key=lambda pair: (pair[1].at, pair[1].id)):
            self.note(recording, row)

    def note(self, recording: RecordingFiles, row: Row) -> None:
        if row.kind == "edit":
            self.undone.clear()
            _put(self.done, recording, row)
        elif row.kind in ("undo", "redo"):
            origin, to = (
                (self.done, self.undone) if row.kind == "undo" else (self.undone, self.done)
            )
            if edit := _take(origin, recording, row.step):
                _put(to, recording, edit)

    def drop(self, name: str) -> None:
        """Pass over a step that no longer fits."""
        for steps in (self.done, self.undone):
            steps[:] = [step for step in steps if step.id != name]


def _put(steps: list[UndoStep], recording: RecordingFiles, row: Row) -> None:
    if not steps or steps[-1].id != row.step:
        steps.append(UndoStep([]))
    steps[-1].rows.append((recording, row))


def _take(steps: list[UndoStep], recording: RecordingFiles, name: str) -> Row | None:
    for place in reversed(range(len(steps))):
        rows = steps[place].rows
        for index in reversed(range(len(rows))):
            if rows[index][1].id == name and rows[index][0] == recording:
                row = rows.pop(index)[1]
                steps[place : place + 1] = [steps[place]] * bool(rows)
                return row
    return None
