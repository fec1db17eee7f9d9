"""The syllables that the analyses of speech build on, shown where they had to be made."""

from prosody_studio.analyses.analysis import Analysis, unchanged
from prosody_studio.analyses.result import Result
from prosody_studio.annotation.tiers import gapless_tier
from prosody_studio.errors import Skipped
from prosody_studio.reading.recording import LoadedRecording


def _run(recording: LoadedRecording) -> Result:
    grid = recording.document.source
    if not recording.speeches:
        raise Skipped("there is no tier of words, syllables or phones")
    tiers = [
        gapless_tier(f"{s.prefix}syllables", grid.start, grid.end, (x.span for x in s.syllables))
        for s in recording.speeches
        if s.origin in ("phones", "sound")
    ]
    return Result(tiers)


SYLLABLES = Analysis("syllables", _run, needs=("alignment",), when_blind=unchanged)
