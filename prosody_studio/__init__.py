"""Prosody Studio: correct automatic prosodic annotation.

The names in `__all__`, as `docs/python.md` describes them, are the public API. Every submodule is
private and may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from prosody_studio.analyses.result import Recording, Result
    from prosody_studio.annotation.tiers import Interval, TextGrid, Tier
    from prosody_studio.annotation.tracks import Track
    from prosody_studio.api import (
        Annotation,
        annotate,
        find,
        from_parselmouth,
        from_textgrid_package,
        read_textgrid,
        to_parselmouth,
        to_textgrid_package,
        write_textgrid,
    )
    from prosody_studio.errors import ProsodyError, Skipped

__all__ = [
    "Annotation",
    "Interval",
    "ProsodyError",
    "Recording",
    "Result",
    "Skipped",
    "TextGrid",
    "Tier",
    "Track",
    "annotate",
    "find",
    "from_parselmouth",
    "from_textgrid_package",
    "read_textgrid",
    "to_parselmouth",
    "to_textgrid_package",
    "write_textgrid",
]


def __getattr__(name: str) -> Any:
    """Imported on first use, so that a worker process does not load what it does not need."""
    for module in ("errors", "analyses.result", "api") if name in __all__ else ():
        if hasattr(found := import_module(f"{__name__}.{module}"), name):
            return getattr(found, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
