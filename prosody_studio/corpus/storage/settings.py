"""A corpus's settings, and when a subfolder shares those of the folder above it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from prosody_studio.corpus.recordings import kind_of_file
from prosody_studio.corpus.storage.folders import StoreFolders

SUBFOLDERS = "subfolders"
"""The setting that lists the subfolders that were part of the corpus when it was last set up."""


def settings_of(home: Path, folders: Mapping[Path, StoreFolders]) -> dict[str, Any]:
    """Its own, over those of the corpora that it is a part of. Paths come out whole."""
    found: dict[str, Any] = {}
    for above in (*reversed(home.parents), home):
        own = folders[above].settings() if above in folders else {}
        if own and (above == home or _is_part(home, above, own)):
            models = {kind: str(above / path) for kind, path in (own.get("models") or {}).items()}
            found |= own | ({"models": models} if "models" in own else {})
            if str(own.get("scheme")).endswith(".toml"):
                found["scheme"] = str(above / own["scheme"])
    return found


def _is_part(home: Path, above: Path, settings: Mapping[str, Any]) -> bool:
    """Someone who once edited a file on their Desktop has not made a corpus of all that is on it."""
    if SUBFOLDERS in settings:
        return home.relative_to(above).parts[0] in settings[SUBFOLDERS]
    # Format 1 does not say, but a corpus that is sorted into subfolders has no loose recordings.
    return not any(kind_of_file(path.name) in ("audio", "textgrid") for path in above.iterdir())
