"""What a study of an SFC model has found of each function. It is kept in the model's file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Floats
from prosody_studio.formats.model_file import require
from prosody_studio.sfc.generator import PARAMETERS


class Loss(NamedTuple):
    """By how much the held-out RMS error grows on a function's own syllables without it.

    Each is an estimate, and the two ends of its 95% interval.
    """

    f0: Sequence[float]
    """In semitones, from each utterance's mean."""
    lengthening: Sequence[float]
    """In natural logarithms."""


@dataclass(frozen=True, eq=False)
class Findings:
    held_out: str
    """Speakers or utterances. The bootstrap draws the same."""
    losses: Mapping[str, Loss]
    """When the model is trained again without the function, so that the others may take over."""
    silenced: Mapping[str, Loss]
    """When its contour is only taken out."""
    resampled: Mapping[str, Floats]
    """Each function's generator, a row for each bootstrap sample."""
    by_speaker: Mapping[str, Mapping[str, Floats]]
    """The generators of the functions that each speaker uses, fitted to them alone."""

    def ranked(self, rhythm: bool = False) -> list[str]:
        """The functions by what is lost when they are silenced; last, those that could not be tested."""
        return sorted(
            self.silenced, key=lambda name: -np.nan_to_num(self.silenced[name][rhythm][0], nan=-9e9)
        )

    @classmethod
    def from_fields(cls, stored: Mapping[str, Any]) -> "Findings":
        losses, silenced = (
            {
                name: Loss(*np.array(own, dtype=float).reshape(2, 3).tolist())
                for name, own in stored[kind].items()
            }
            for kind in ("losses", "silenced")
        )
        found = cls(
            str(stored["held_out"]), losses, silenced, stored["resampled"], stored["by_speaker"]
        )
        for generators in (found.resampled, *found.by_speaker.values()):
            require(
                all(own.shape[-1] == PARAMETERS for own in generators.values()),
                "a generator is cut short",
            )
        return found
