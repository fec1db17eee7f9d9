"""What a worker is told: which recording, with whose corrections, under which options."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from prosody_studio.annotation.schemes import LabelRow
from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.edits import Corrections
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.files import stamp
from prosody_studio.formats.model_file import Stored, read_model
from prosody_studio.formats.scheme_file import read_scheme, scheme_path
from prosody_studio.intonation.model import Method
from prosody_studio.language.conventions import USUAL, Conventions
from prosody_studio.phrasing.model import Evidence
from prosody_studio.pitch.tracking import PitchRange

Tracker = Literal["robust", "praat", "pitchtier"]
Stylisation = Literal["refined", "classic"]


@dataclass(frozen=True)
class Options:
    """None leaves the choice to the corpus's settings, and then to the analysis."""

    only: tuple[str, ...] | None = None
    evidence: Evidence | None = None
    models: tuple[Path, ...] = ()
    language: str | None = None
    parser: str | None = None
    ignore_conllu: bool = False
    gamma: float | None = None
    tiers: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    stylisation: Stylisation | None = None
    intonation: Method | None = None
    pitch_range: PitchRange | None = None
    conventions: Conventions = USUAL
    scheme: str | None = None
    """A bundled scheme's name, or a file."""
    pitch: Tracker | None = None
    channel: int | None = None
    """From 1."""
    speakers: str | None = None
    """A regular expression for the part of a recording's name that names its speaker."""
    functions_from: tuple[str, ...] = ()
    """Tiers whose labels are SFC functions, besides those that the model knows."""

    def rows(self) -> list[LabelRow]:
        """Those of the scheme, then those that the models have learnt."""
        learnt = (row for path in self.models for row in _rows_in(path, stamp(path)))
        return [*(read_scheme(self.scheme).rows if self.scheme else ()), *learnt]

    def over(self, settings: Mapping[str, Any]) -> Options:
        """These options, completed by what the corpus remembers."""
        remembered = tuple(map(Path, (settings.get("models") or {}).values()))
        return replace(
            self,
            evidence=self.evidence or settings.get("evidence"),
            models=remembered + self.models,
            language=self.language or settings.get("language"),
            parser=self.parser or settings.get("parser"),
            gamma=settings.get("gamma") if self.gamma is None else self.gamma,
            tiers={**(settings.get("tiers") or {}), **self.tiers},
            conventions=Conventions.of(
                settings.get("conventions"), json.loads(self.conventions.own)
            ),
            scheme=self.scheme or settings.get("scheme"),
            speakers=self.speakers or settings.get("speakers"),
            functions_from=self.functions_from or tuple(settings.get("functions_from") or ()),
            pitch=self.pitch or settings.get("pitch"),
            intonation=self.intonation or settings.get("intonation"),
            encoding=self.encoding or settings.get("encoding"),
            stylisation=self.stylisation or settings.get("stylisation"),
        )


@lru_cache(maxsize=32)
def _rows_in(model: Path, _: object) -> list[LabelRow]:
    def rows(stored: Stored) -> list[LabelRow]:
        return [LabelRow.from_json(own["row"]) for own in stored.fields.get("rows", ())]

    try:
        return read_model(model, rows)
    except ProsodyError:
        return []  # The analyses that use it report the cause.


@dataclass(frozen=True)
class Job:
    recording: RecordingFiles
    corrections: Corrections = field(default_factory=Corrections)
    options: Options = field(default_factory=Options)
    annotator: str = ""

    @classmethod
    def of(cls, corpus: Corpus, recording: RecordingFiles, options: Options) -> Job:
        settled = options.over(corpus.settings(recording))
        return cls(
            recording, corpus.corrections(recording), settled, corpus.annotator_of(recording)
        )

    def fingerprint(self) -> str:
        """Changes whenever anything that a result depends on does, its neighbours aside."""
        paths = [*map(Path, self.recording.paths.values()), *self.options.models]
        paths += [scheme_path(self.options.scheme)] if self.options.scheme else []
        changes = sorted(self.corrections.changes.values())
        own = (
            changes,
            self.corrections.settings,
            sorted(self.corrections.verdicts),
            self.corrections.held,
        )
        return repr(([(p, stamp(p)) for p in paths], own, self.options))
