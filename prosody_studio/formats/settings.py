"""Settings files: a JSON object with a format version. Keys that we do not know are kept."""

import json
from pathlib import Path
from typing import Any

from prosody_studio.errors import ProsodyError, file_error
from prosody_studio.formats.files import write_text
from prosody_studio.formats.text import read_text

FORMAT_VERSION = 1


def read_settings(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {}
    try:
        settings = json.loads(read_text(path).content)
    except (ValueError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise file_error(path, "not valid JSON; mend the file or delete it", line) from error
    if not isinstance(settings, dict) or not isinstance(settings.get("format"), int):
        raise file_error(path, "not a Prosody Studio settings file; delete it")
    if settings["format"] > FORMAT_VERSION:
        raise too_new(path)
    return settings


def update_settings(path: Path, /, **changes: Any) -> None:
    settings = {**read_settings(path), **changes, "format": FORMAT_VERSION}
    write_text(path, json.dumps(settings, indent=1) + "\n")


def too_new(path: Path) -> ProsodyError:
    return file_error(path, "made by a newer Prosody Studio and left untouched; upgrade to open it")
