"""Loading trained models: the user's own, else the ones that ship with the program."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from prosody_studio.analyses.analysis import Analysis
from prosody_studio.errors import Skipped
from prosody_studio.formats.files import stamp
from prosody_studio.formats.model_file import read_model

BUNDLED = Path(__file__).resolve().parent.parent / "models"


def kind_in(path: Path) -> str:
    """The name of the analysis that the file is for."""
    return _kind(path, stamp(path))


def model_in(path: Path, analysis: Analysis) -> Any:
    return _load(path, analysis.model, stamp(path))


@lru_cache(maxsize=32)
def _kind(path: Path, _: object) -> str:
    return read_model(path, lambda stored: str(stored.kind))


@lru_cache(maxsize=8)
def _load(path: Path, kind: Any, _: object) -> Any:
    return read_model(path, lambda stored: kind.from_fields(stored.fields))


def chosen_model(analysis: Analysis, paths: Sequence[Path]) -> Any:
    """The last of the user's models that is for this analysis; None if there is none."""
    own = (path for path in reversed(paths) if kind_in(path) == analysis.name)
    return next((model_in(path, analysis) for path in own), None)


def bundled_model(analysis: Analysis, variety: str) -> Any:
    return model_in(BUNDLED / f"{analysis.name}-{variety}.npz", analysis)


def model_for(analysis: Analysis, paths: Sequence[Path], language: str) -> tuple[Any, bool]:
    """The user's model or the one bundled for the language, and whether it is the bundled one."""
    if chosen := chosen_model(analysis, paths):
        return chosen, False
    if not (BUNDLED / f"{analysis.name}-{language}.npz").exists():
        spoken = (
            "an undetermined language (set it with --language)"
            if language == "und"
            else repr(language)
        )
        raise Skipped(f"no model is bundled for {spoken}; train one on this corpus")
    return bundled_model(analysis, language), True
