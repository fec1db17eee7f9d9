"""The draft alignment, for a recording that has only audio and a transcript."""

from prosody_studio.analyses.analysis import Analysis, unchanged
from prosody_studio.analyses.result import Result
from prosody_studio.reading.recording import LoadedRecording


def _run(recording: LoadedRecording) -> Result:
    tiers, missed = recording.draft
    return Result(tiers, remarks=[f"{missed} utterances could not be aligned"] * bool(missed))


ALIGNMENT = Analysis("alignment", _run, when_blind=unchanged)
