"""Collecting one thing from each recording, for training and evaluation."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from prosody_studio.errors import Skipped
from prosody_studio.language.lexicon import UNDETERMINED
from prosody_studio.pipeline.job import Job
from prosody_studio.pipeline.material import Material

Value = TypeVar("Value")


def collect_one(read: Callable[[Material], Value], job: Job) -> tuple[Value, str] | None:
    """What `read` finds in the recording, and its language; None if it has nothing to give."""
    material = Material(job)
    try:
        value = read(material)
    except Skipped:
        return None
    return (value, material.language) if value else None


@dataclass
class Collection(Generic[Value]):
    values: list[Value] = field(default_factory=list)
    languages: Counter[str] = field(default_factory=Counter)

    def add(self, found: tuple[Value, str] | None) -> None:
        if found is not None:
            self.values.append(found[0])
            self.languages[found[1]] += 1

    @property
    def language(self) -> str:
        return max(self.languages, key=self.languages.__getitem__, default=UNDETERMINED)
