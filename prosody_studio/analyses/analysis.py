"""What a built-in analysis tells the rest of the program about itself."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from prosody_studio.analyses.result import Result
from prosody_studio.annotation.tiers import Tier
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.edits import Edit
from prosody_studio.reading.recording import LoadedRecording


class Model(Protocol):
    """What an analysis learns. It is kept in a model file, under the analysis's name."""

    def to_fields(self) -> dict[str, Any]: ...

    @classmethod
    def from_fields(cls, fields: Mapping[str, Any]) -> Model: ...


class Overlay(Protocol):
    """A result laid over a person's edits. It follows a verdict at once, with no new analysis."""

    @property
    def name(self) -> str:
        """That of its lane."""

    @property
    def automatic_tiers(self) -> Sequence[Tier]:
        """Those that its `Result` does not hold."""

    def accept(self, start: float, end: float) -> Edit: ...


class Edited(NamedTuple):
    """What a result is laid over."""

    document: Document
    gamma: float | None
    rival: Document | None


@dataclass(frozen=True)
class Analysis:
    name: str
    run: Callable[[LoadedRecording], Result]
    needs: tuple[str, ...] = ()
    """The analyses that run, unasked, for its sake."""
    model: type[Model] | None = None
    overlays: Callable[[Any, Edited], Sequence[Overlay]] = lambda detail, edited: ()
    """From its result's `detail`, which is None while there is no result."""
    follows: tuple[str, ...] = ()
    """The tiers whose edits its overlays follow."""
    reads: Callable[[Any], tuple[str, ...]] = lambda detail: ()
    """Of the tiers that overlays follow, those on which this result depends."""
    when_blind: Callable[[Result], Result | None] = lambda result: None
    """What is left of its result when predictions are hidden."""


def unchanged(result: Result) -> Result:
    """For a result that stays in blind mode, since labels need somewhere to go."""
    return result
