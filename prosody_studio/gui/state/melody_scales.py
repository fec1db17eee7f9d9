"""The scales at which each speaker's melody is drawn in every recording."""

from collections.abc import Mapping
from typing import Any

from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.reading.pitch import Pitch
from prosody_studio.reading.speakers import default_speaker

SETTING = "melody_scales"


def speakers_of(
    recording: RecordingFiles, settings: Mapping[str, Any], pitch: Pitch | None
) -> list[str]:
    """One whom the tiers name goes by that name in all recordings."""
    default = default_speaker(recording, settings.get("speakers"))
    return [name or default for name in (pitch.ranges if pitch else [""])]


def fixed_scale(
    recording: RecordingFiles, settings: Mapping[str, Any], pitch: Pitch | None
) -> tuple[float, float] | None:
    """Wide enough for all who speak here and have one."""
    known = settings.get(SETTING) or {}
    scales = (
        [known[name] for name in speakers_of(recording, settings, pitch) if name in known]
        if known
        else []
    )
    return (min(low for low, _ in scales), max(high for _, high in scales)) if scales else None
