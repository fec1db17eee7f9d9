"""Gathering examples from each recording, for training and evaluation."""

from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from prosody_studio.analyses.analysis import Model
from prosody_studio.errors import ProsodyError, Skipped
from prosody_studio.language.profiles import UNDETERMINED
from prosody_studio.phrasing.adaptation import Trial
from prosody_studio.reading.batches import Failure, over_corpus
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.runtime.workers import Progress

Value = TypeVar("Value")


def collect_one(
    read: Callable[[LoadedRecording], Value], recording: LoadedRecording
) -> tuple[Value, str] | None:
    """What `read` finds in the recording, and its language; None if it has nothing to give."""
    try:
        value = read(recording)
    except Skipped:
        return None
    return (value, recording.language) if value else None


@dataclass
class Examples(Generic[Value]):
    values: list[Value] = field(default_factory=list)
    languages: Counter[str] = field(default_factory=Counter)

    def add(self, found: tuple[Value, str] | None) -> None:
        if found is not None:
            self.values.append(found[0])
            self.languages[found[1]] += 1

    @property
    def language(self) -> str:
        return max(self.languages, key=self.languages.__getitem__, default=UNDETERMINED)


class Trained(NamedTuple):
    model: Model
    trial: Trial | None = None


Steps = Iterator[Progress | Failure | Trained]


def collected(
    jobs: Sequence[Job], read: Callable[[LoadedRecording], Value], needed: str
) -> Generator[Progress | Failure, None, Examples[Value]]:
    examples: Examples[Value] = Examples()
    for step in over_corpus("Reading", jobs, lambda job: collect_one(read, LoadedRecording(job))):
        if isinstance(step, Progress | Failure):
            yield step
        else:
            examples.add(step)
    if not examples.values:
        raise ProsodyError(f"There is nothing to train on: no recording has {needed}.")
    return examples
