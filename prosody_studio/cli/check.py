"""The `check` command."""

from prosody_studio.cli.gathering import each
from prosody_studio.cli.inputs import Inputs, Reading
from prosody_studio.errors import ProsodyError
from prosody_studio.reading import checkup
from prosody_studio.reading.batches import named


def check(reading: Reading) -> None:
    """Say what was found, how it was read, and what is odd in it."""
    inputs = Inputs(reading, whoever=True)
    work = list(map(inputs.job, inputs.corpus.recordings))
    odd = unread = 0
    for job, found in zip(work, each(checkup.check, work, "Checking", reading.jobs), strict=True):
        lines, errors = ([], [str(found)]) if isinstance(found, ProsodyError) else found
        print(job.recording.name)
        for name, text in lines:
            print(f"  {name:<14}{text}")
        for error in errors:
            print(f"  {'unreadable':<14}{error}")
            inputs.fail(named(job.recording, error))
        odd += any(name == "odd" for name, _ in lines)
        unread += bool(errors)
    print(f"{len(work)} recordings: {odd} with oddities, {unread} with a file that cannot be read")
    inputs.finish()
