"""Work spread over processes, with a progress bar, and results in a fixed order."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from prosody_studio.cli.arguments import Inputs
from prosody_studio.cli.console import warn, with_progress
from prosody_studio.errors import ProsodyError
from prosody_studio.pipeline.collection import Collection, collect_one
from prosody_studio.pipeline.job import Job, Options
from prosody_studio.pipeline.material import Material
from prosody_studio.pipeline.outputs import named
from prosody_studio.pipeline.workers import in_workers

Item = TypeVar("Item")
Value = TypeVar("Value")


def gathered(
    inputs: Inputs, options: Options, read: Callable[[Material], Value], jobs: int
) -> Collection[Value]:
    """A recording that fails is reported, and the others go on."""
    recordings = inputs.corpus.recordings
    work = [Job.of(inputs.corpus, recording, options) for recording in recordings]
    collection: Collection[Value] = Collection()
    unused = 0
    for recording, found in zip(
        recordings, each(partial(collect_one, read), work, "Reading", jobs), strict=True
    ):
        if isinstance(found, ProsodyError):
            inputs.fail(named(recording, str(found)))
        else:
            collection.add(found)
            unused += found is None
    if unused and collection.values:
        warn(
            f"warning: {unused} of {len(recordings)} recordings lack what this needs, and are not used"
        )
    return collection


def computed(
    function: Callable[[Item], Value], items: Sequence[Item], title: str, jobs: int
) -> list[Value]:
    """Any failure ends the command."""
    values = []
    for value in each(function, items, title, jobs):
        if isinstance(value, ProsodyError):
            raise value
        values.append(value)
    return values


def each(
    function: Callable[[Item], Value], items: Sequence[Item], title: str, jobs: int
) -> list[Value | ProsodyError]:
    finished = with_progress(in_workers(function, items, jobs), title, len(items))
    values = {id(item): value for item, value in finished}
    return [values[id(item)] for item in items]
