"""The `check` command."""

from functools import lru_cache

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


def check(reading: Reading) -> None:
    """Say what was found, how it was read, and what is odd in it."""
    inputs = Inputs(reading, whoever=True)
    if not reading.annotator and len(names := inputs.corpus.annotators()) == 1:
        inputs.corpus = Corpus(inputs.corpus.recordings, names[0])
    work = list(map(inputs.job, inputs.corpus.recordings))
    odd = unread = 0
    for job, found in zip(work, each(checkup.check, work, "Checking", reading.jobs), strict=True):
        lines, errors = ([], [str(found)]) if isinstance(found, ProsodyError) else found
        print(job.recording.name)
        for name, text in lines:
            print(f"  {name:<14}{text}")
        if making := _making(job.recording):
            print(f"  {'made by':<14}{making}")
        for error in errors:
            print(f"  {'unreadable':<14}{error}")
            inputs.fail(named(job.recording, error))
        odd += any(name == "odd" for name, _ in lines)
        unread += bool(errors)
    for name in inputs.corpus.annotators():
        try:
            for message in store_reports(Corpus(inputs.corpus.recordings, name)):
                print(f"corrections     {message}")
        except ProsodyError as error:
            inputs.fail(str(error))
    print(f"{len(work)} recordings: {odd} with oddities, {unread} with a file that cannot be read")
    inputs.finish()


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
