"""The `check` command."""

from functools import lru_cache
from typing import Any

from prosody_studio.cli import arguments as shared
from prosody_studio.cli.console import print_json, warn
from prosody_studio.cli.gathering import each
from prosody_studio.cli.inputs import Inputs, Reading
from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.corpus.reports import store_reports
from prosody_studio.errors import ProsodyError
from prosody_studio.export.provenance import describe_making
from prosody_studio.formats.files import digest_of
from prosody_studio.formats.output_record import read_record
from prosody_studio.reading import checkup
from prosody_studio.reading.batches import named


def check(reading: Reading, as_json: shared.Json = False) -> None:
    """Say what was found, how it was read, and what is doubtful or odd in it."""
    inputs = Inputs(reading, whoever=True)
    if not reading.annotator and len(names := inputs.corpus.annotators()) == 1:
        inputs.corpus = Corpus(inputs.corpus.recordings, names[0])
    work, checkups = list(map(inputs.job, inputs.corpus.recordings)), []
    for job, found in zip(work, each(checkup.check, work, "Checking", reading.jobs), strict=True):
        if isinstance(found, ProsodyError):
            found = checkup.Checkup([], [str(found)], [], {})
        found.lines.extend([("made by", making)] if (making := _making(job.recording)) else [])
        checkups.append((job.recording, found))
        inputs.doubts[job.recording.name] = found.doubts
        for error in found.errors:
            inputs.fail(named(job.recording, error))
    stored = []
    for name in inputs.corpus.annotators():
        try:
            stored += store_reports(Corpus(inputs.corpus.recordings, name))
        except ProsodyError as error:
            inputs.fail(str(error))
    if as_json:
        print_json([_as_json(recording, found) for recording, found in checkups])
        for message in stored:
            warn(f"warning: {message}")
    else:
        _print(checkups, stored)
    inputs.finish()


def _as_json(recording: RecordingFiles, found: checkup.Checkup) -> dict[str, Any]:
    def lines(*kinds: str) -> list[str]:
        return [text for kind, text in found.lines if kind in kinds]

    told = {
        "warnings": lines("doubt", "conflict"),
        "oddities": lines("odd"),
        "errors": found.errors,
    }
    return {
        "name": recording.name,
        "files": recording.paths,
        **checkup.NO_FACTS,
        **found.facts,
        **told,
    }


def _print(checkups: list[tuple[RecordingFiles, checkup.Checkup]], stored: list[str]) -> None:
    for recording, found in checkups:
        print(recording.name)
        for name, text in (*found.lines, *(("unreadable", error) for error in found.errors)):
            print(f"  {name:<14}{text}")
    for message in stored:
        print(f"corrections     {message}")
    doubtful, odd = (
        sum(any(name == kind for name, _ in found.lines) for _, found in checkups)
        for kind in ("doubt", "odd")
    )
    unread = sum(bool(found.errors) for _, found in checkups)
    print(
        f"{len(checkups)} recordings: {doubtful} with doubts, {odd} with oddities, "
        f"{unread} with a file that cannot be read"
    )


def _making(recording: RecordingFiles) -> str:
    """What the record says of a TextGrid that we wrote."""
    path, root = recording.main_path, recording.opened.root
    for folder in (above for above in path.parents if above.is_relative_to(root)):
        if entry := _record(folder).get(path.relative_to(folder).as_posix()):
            return describe_making(entry) + "; changed since" * bool(
                digest_of(path) != entry["sha256"]
            )
    return ""


_record = lru_cache(maxsize=16)(read_record)
