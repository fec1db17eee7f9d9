"""What an analysis gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from prosody_studio.annotation.tiers import Tier
from prosody_studio.annotation.tracks import Track


@dataclass(frozen=True)
class Result:
    """Tiers and contours, shown in the window and written by `annotate`.

    Each tier's name gets the suffix `-auto` if it lacks it. Each contour is in Hz, and is written
    as `NAME.<its key>.PitchTier`.
    """

    tiers: Sequence[Tier] = ()
    contours: Mapping[str, Track] = field(default_factory=dict)
    remarks: Sequence[str] = ()
    detail: Any = None
    """What the analysis's own lane needs beyond that. Plugins leave it alone."""


class Absence(NamedTuple):
    """Why an analysis gave nothing: it did not apply, or it `failed`."""

    reason: str
    failed: bool


Outcome = Result | Absence
