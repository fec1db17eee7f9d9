"""How far the work on a recording has got."""

from typing import NamedTuple

from prosody_studio.annotation.tiers import Interval, joined
from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.edits import PRIVATE
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.corpus.sources import read_source
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.scheme_file import read_scheme


class Status(NamedTuple):
    edited: bool = False
    reviewed: float = 0.0
    """The share of its length on which the annotator has passed a verdict; in a scheme, on each row."""
    done: bool = False
    flagged: bool = False
    note: str = ""


def _scheme_rows(scheme: str | None) -> list[str]:
    try:
        return [row.name for row in read_scheme(scheme).rows] if scheme else []
    except ProsodyError:
        return []  # The analyses report the cause.


def status_of(corpus: Corpus, recording: RecordingFiles, seconds: float | None = None) -> Status:
    """The file is read only if something in it was reviewed and its length is not given."""
    corrections = corpus.corrections(recording)
    spans = [
        span
        for key, change in corrections.changes.items()
        if key.occurrence == PRIVATE
        for span in change.added
    ]
    spans += [
        Interval(*v.covers) for v in corrections.verdicts.values() if v.standing == "confirmed"
    ]
    if spans and seconds is None:
        grid = read_source(recording, corpus.settings(recording).get("encoding"))
        seconds = grid.end - grid.start
    settings = corrections.settings
    rows = _scheme_rows(corpus.settings(recording).get("scheme"))
    judged = map(corrections.verdicts_on, rows)
    by_row = [
        [Interval(*v.covers) for v in own if v.standing == "confirmed"] for own in judged
    ] or [spans]
    covered = sum(span.duration for own in by_row for span in joined(own)) / len(by_row)
    reviewed = min(covered / seconds, 1) if seconds else 0
    return Status(
        bool(corrections.changes or corrections.verdicts),
        reviewed,
        bool(settings.get("done")),
        bool(settings.get("flag")),
        settings.get("note", ""),
    )
