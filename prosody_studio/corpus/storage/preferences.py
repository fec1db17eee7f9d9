"""What belongs to the person rather than to a corpus: their name, layout and recent corpora."""

from typing import Any

from prosody_studio.corpus.storage.annotators import login_name
from prosody_studio.formats.folders import config_folder
from prosody_studio.formats.settings import read_settings, update_settings


def preferences() -> dict[str, Any]:
    return read_settings(config_folder() / "preferences.json")


def prefer(**changes: Any) -> None:
    update_settings(config_folder() / "preferences.json", **changes)


def own_name() -> str:
    return str(preferences().get("annotator") or login_name())
