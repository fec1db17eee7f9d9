"""The analyses that there are. A new built-in one needs one line here."""

from collections.abc import Iterable
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any

from prosody_studio.analyses import alignment, intonation, prominence, syllables
from prosody_studio.analyses.analysis import Model
from prosody_studio.analyses.events import prediction as events
from prosody_studio.analyses.labels import prediction as labels
from prosody_studio.analyses.melody import stylisation
from prosody_studio.analyses.models import kind_in, model_in
from prosody_studio.analyses.sfc import prediction as sfc
from prosody_studio.errors import ProsodyError, file_error
from prosody_studio.formats.model_file import Stored, write_model

BUILT_IN = {
    analysis.name: analysis
    for analysis in (
        stylisation.MOMEL,
        stylisation.INTSINT,
        alignment.ALIGNMENT,
        syllables.SYLLABLES,
        events.EVENTS,
        sfc.SFC,
        intonation.INTONATION,
        prominence.PROMINENCE,
        labels.LABELS,
    )
}
"""In running order, which is that of their tiers."""


@cache
def plugins() -> dict[str, EntryPoint]:
    """By name. None is imported until it runs."""
    found = sorted(entry_points(group="prosody_studio.analyses"), key=lambda entry: entry.name)
    return {entry.name: entry for entry in found if entry.name not in BUILT_IN}


def available() -> list[str]:
    return [*BUILT_IN, *plugins()]


def checked_names(names: Iterable[str]) -> tuple[str, ...]:
    chosen = tuple(name.strip() for name in names)
    if unknown := [name for name in chosen if name not in available()]:
        raise ProsodyError(f"no analysis {unknown[0]!r}; there are {', '.join(available())}")
    return chosen


def kind_of(model: Model) -> str:
    return next(name for name, analysis in BUILT_IN.items() if analysis.model is type(model))


def load_model(path: Path) -> Any:
    """A model of any kind."""
    kind = kind_in(path)
    if kind not in BUILT_IN or BUILT_IN[kind].model is None:
        raise file_error(path, "not a Prosody Studio model: its kind is unknown; train it again")
    return model_in(path, BUILT_IN[kind])


def save_model(model: Model, path: Path) -> None:
    write_model(Stored(kind_of(model), model.to_fields()), path)
