"""Loading trained models: the user's own, else the ones that ship with the program."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from prosody_studio.errors import Skipped
from prosody_studio.formats.files import stamp
from prosody_studio.formats.model_file import Stored, read_model, write_model
from prosody_studio.intonation.model import IntonationModel
from prosody_studio.phrasing.model import EventModel
from prosody_studio.sfc.model import SfcModel

BUNDLED = Path(__file__).resolve().parent.parent / "models"

Model = EventModel | SfcModel | IntonationModel
_CLASSES: dict[str, type[Model]] = {
    "events": EventModel,
    "sfc": SfcModel,
    "intonation": IntonationModel,
}


def kind_of(model: Model) -> str:
    return next(kind for kind, known in _CLASSES.items() if isinstance(model, known))


def load_model(path: Path) -> Model:
    return _load(path, stamp(path))


@lru_cache(maxsize=8)
def _load(path: Path, _: object) -> Model:
    return read_model(path, lambda stored: _CLASSES[stored.kind].from_fields(stored.fields))


def save_model(model: Model, path: Path) -> None:
    write_model(Stored(kind_of(model), model.to_fields()), path)


def chosen_model(kind: str, paths: Sequence[Path]) -> Any:
    """The last of the user's models that is of this kind; None if there is none."""
    return next((m for m in map(load_model, reversed(paths)) if kind_of(m) == kind), None)


def bundled_model(name: str) -> Any:
    return load_model(BUNDLED / f"{name}.npz")


def model_for(kind: str, paths: Sequence[Path], language: str) -> tuple[Any, bool]:
    """The user's model or the one bundled for the language, and whether it is the bundled one."""
    if chosen := chosen_model(kind, paths):
        return chosen, False
    if not (BUNDLED / f"{kind}-{language}.npz").exists():
        spoken = (
            "an undetermined language (set it with --language)"
            if language == "und"
            else repr(language)
        )
        raise Skipped(f"no model is bundled for {spoken}; train one on this corpus")
    return bundled_model(f"{kind}-{language}"), True
