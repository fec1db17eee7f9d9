"""A document with its predictions: what the window shows, and what `annotate` writes."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from prosody_studio.annotation.tiers import TextGrid, Tier
from prosody_studio.annotation.tracks import Track
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.edits import Edit, combined
from prosody_studio.pipeline.decomposition import Decomposition
from prosody_studio.pipeline.events import Events
from prosody_studio.pipeline.measures import Pitch
from prosody_studio.pipeline.melody import Melody
from prosody_studio.pipeline.result import Absence, Outcome, Result


@dataclass(frozen=True)
class Annotated:
    document: Document
    outcomes: Mapping[str, Outcome] = field(default_factory=dict)
    pitch: Pitch | None = None
    gamma: float | None = None
    """In place of the event model's own."""
    rival: Document | None = None
    """Another annotator's document, which is then overlaid in place of the predictions."""

    def blind(self) -> Annotated:
        """Without any prediction. The syllables stay, since labels need somewhere to go."""
        outcomes: dict[str, Outcome] = dict.fromkeys(
            self.outcomes, Absence("hidden in blind mode", failed=False)
        )
        outcomes |= {
            name: self.results[name] for name in ("alignment", "syllables") if name in self.results
        }
        if self.detail("events"):
            outcomes["events"] = Result(
                detail=[phrased.without_proposal for phrased in self.detail("events")]
            )
        return Annotated(self.document, outcomes, self.pitch)

    @cached_property
    def results(self) -> dict[str, Result]:
        return {name: o for name, o in self.outcomes.items() if isinstance(o, Result)}

    def detail(self, analysis: str) -> Any:
        return self.results[analysis].detail if analysis in self.results else None

    @property
    def f0(self) -> Track:
        return self.pitch.frames if self.pitch else Track()

    @cached_property
    def melody(self) -> Melody:
        stylised = self.detail("momel")
        if stylised and self.rival:
            theirs = Melody(self.rival, None)
            stylised = replace(
                stylised, targets=theirs.targets, tones=self.rival.tier(theirs.intsint_key)
            )
        return Melody(self.document, stylised)

    @cached_property
    def automatic_tiers(self) -> list[Tier]:
        """All but the events, which follow the annotator's verdicts."""
        return [tier for result in self.results.values() for tier in result.tiers]

    @cached_property
    def events(self) -> list[Events]:
        """One for each set of tiers."""
        return [
            Events(self.document, found, self.gamma, self.rival)
            for found in self.detail("events") or ()
        ]

    @property
    def decompositions(self) -> list[Decomposition]:
        return list(self.detail("sfc") or ())

    @property
    def contours(self) -> dict[str, Track]:
        return {k: v for result in self.results.values() for k, v in result.contours.items()}

    def grid(self) -> TextGrid:
        """The corrected tiers, then the `-auto` ones, which replace those of an earlier run."""
        grid = self.document.grid()
        automatic = [*self.automatic_tiers, *(events.automatic_tier for events in self.events)]
        fresh = {tier.name for tier in automatic}
        kept = (tier for tier in grid.tiers if tier.name not in fresh)
        return replace(grid, tiers=(*kept, *automatic))

    def accept(self, start: float, end: float, but: Collection[str] = ()) -> Edit:
        """Accept every proposal in a stretch, `but` for the melody or the events named there."""
        parts: dict[str, Melody | Events] = {"melody": self.melody}
        parts |= {events.name: events for events in self.events}
        return combined("Accept", (p.accept(start, end) for n, p in parts.items() if n not in but))

    def needs_analysis(self, edit: Edit) -> bool:
        """Whether the edit touches what analyses read. Verdicts on their output follow live."""
        live = ["momel", "intsint"]
        if not any(decomposition.model.uses_events for decomposition in self.decompositions):
            live.append("events")
        return any(not c.tier.name.lower().endswith(tuple(live)) for c in edit.changes) or any(
            setting.name in ("pitch_range", "channel") for setting in edit.settings
        )
