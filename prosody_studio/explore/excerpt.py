"""A stretch of a recording that a list leads to: a search hit, or an item of the review queue."""

from typing import Literal, NamedTuple

from prosody_studio.corpus.recordings import RecordingFiles

Kind = Literal["doubt", "disagreement", "foreign", "f0", "sfc", "match", "outlier"]


class Excerpt(NamedTuple):
    rank: float
    """The lowest is the most pressing."""
    start: float
    end: float
    kind: Kind
    lane: str
    text: str
    recording: RecordingFiles

    @property
    def place(self) -> tuple[RecordingFiles, float, str]:
        """What stays the same when predictions around it are revised."""
        return self.recording, self.start, self.lane
