"""How a file was made, for the record in its folder and for a paper's methods section."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, lru_cache
from importlib.metadata import version
from pathlib import Path

from prosody_studio.analyses.result import Outcome, Result
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.files import digest_of, stamp
from prosody_studio.formats.model_file import BUNDLED
from prosody_studio.formats.output_record import Entry
from prosody_studio.reading.recording import LoadedRecording

_NOT_SETTINGS = ("only", "models", "conventions")


@cache
def program() -> Entry:
    return {"version": version("prosody-studio"), "parselmouth": version("praat-parselmouth")}


def provenance(recording: LoadedRecording, outcomes: Mapping[str, Outcome], folder: Path) -> Entry:
    results = {name: o for name, o in outcomes.items() if isinstance(o, Result)}
    settings = {k: v for k, v in vars(recording.options).items() if k not in _NOT_SETTINGS}
    settings |= json.loads(recording.options.conventions.own)
    own = recording.edited.corrections
    settings["pitch_range"] = own.settings.get("pitch_range", settings["pitch_range"])
    if recording.options.channel is None and "channel" in own.settings:
        settings["channel"] = own.settings["channel"] + 1
    if "momel" in results and recording.pitch is not None:
        settings["pitch"] = recording.pitch.source.lower()
    if results:
        with suppress(ProsodyError):
            settings["language"] = recording.language
    return {
        "source": _from(folder, recording.files.main_path),
        **program(),
        "annotator": recording.job.annotator if own else None,
        "analyses": list(results),
        "models": [_model(path) for path in recording.models_used] if results else [],
        "settings": {
            name: value
            for name, value in settings.items()
            if value not in (None, {}, ()) and value is not False
        },
    }


def describe_making(entry: Entry) -> str:
    models = [f"{model['file']} ({model['sha256'][:8]})" for model in entry.get("models", ())]
    parts = {
        "corrections by": [entry["annotator"]] if entry.get("annotator") else [],
        "analyses": entry.get("analyses", ()),
        "models": models,
        "settings": [f"{name}={value}" for name, value in entry.get("settings", {}).items()],
    }
    said = [f"{title} {', '.join(items)}" for title, items in parts.items() if items]
    return "; ".join([f"Prosody Studio {entry.get('version')}", *said])


def _from(folder: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # On another Windows drive.
        return path.as_posix()


def _model(path: Path) -> Entry:
    return {
        "file": path.name,
        "bundled": path.parent == BUNDLED,
        "sha256": _digest(path, stamp(path)),
    }


@lru_cache(maxsize=32)
def _digest(path: Path, _: object) -> str:
    return digest_of(path)
