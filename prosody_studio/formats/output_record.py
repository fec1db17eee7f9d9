"""The record in an output folder: which files we wrote there, from what, and how.

It has a line of JSON for each file. Lines are added as files are written, and the last one counts.
"""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from prosody_studio.errors import ProsodyError
from prosody_studio.formats.files import digest_of, write_text

RECORD_NAME = ".prosody-studio-record.jsonl"
Entry = dict[str, Any]
"""`file` and `source` are paths from the folder; `sha256` is of the file as it was written."""


def read_record(folder: Path) -> dict[str, Entry]:
    """By file. A line that is lost only costs a backup, so damage is passed over."""
    entries = {}
    with suppress(OSError):
        for line in (folder / RECORD_NAME).read_bytes().splitlines():
            with suppress(ValueError, KeyError, TypeError, RecursionError):
                entry = json.loads(line)
                entries[str(entry["file"])] = entry | {"sha256": entry["sha256"]}
    return entries


def add_to_record(folder: Path, entries: Iterable[Entry]) -> None:
    if lines := _lines(entries):
        with suppress(OSError), (folder / RECORD_NAME).open("a", newline="\n") as record:
            record.write("\n" + lines)


def tidy_record(folder: Path) -> None:
    """One line for each file that is still there, in order of name."""
    entries = read_record(folder)
    if kept := [entry for name, entry in sorted(entries.items()) if (folder / name).exists()]:
        with suppress(ProsodyError):
            write_text(folder / RECORD_NAME, _lines(kept))


def unchanged_outputs(folder: Path, corpus: Path) -> set[str]:
    """The TextGrids here that only repeat what the corpus holds, and so are not recordings of it."""
    found = set()
    for name, entry in read_record(folder).items():
        source = Path(os.path.normpath(folder / str(entry.get("source", ""))))
        if (
            name.endswith((".TextGrid", ".eaf"))
            and source.is_relative_to(corpus)
            and source.is_file()
        ):
            with suppress(OSError):
                if digest_of(folder / name) == entry["sha256"]:
                    found.add(str(folder / name))
    return found


def _lines(entries: Iterable[Entry]) -> str:
    return "".join(json.dumps(entry) + "\n" for entry in entries)
