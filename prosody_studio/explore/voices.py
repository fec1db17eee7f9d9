"""The speakers of a corpus, and the median F0 of each."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from prosody_studio.annotation.tracks import Floats
from prosody_studio.explore.index import Index
from prosody_studio.learning.voices import Stretch, same_voices


class Voices:
    """A speaker whom the tiers name is measured in each recording apart, since `A` may be anyone.

    Otherwise all recordings with one default speaker are pooled, unless they are clearly several voices.
    """

    def __init__(self, indexes: Sequence[Index]) -> None:
        self.remarks: list[str] = []
        self._pooled: dict[Index, tuple[str, float]] = {}
        groups: dict[str, list[Index]] = defaultdict(list)
        for index in indexes:
            if "" in index.channels:
                groups[index.default_speaker].append(index)
        for name, members in groups.items():
            voices = same_voices([Stretch(name, index.level) for index in members])
            parts = [
                [members[i] for i in np.flatnonzero(voices == voice)]
                for voice in range(voices.max() + 1)
            ]
            medians = [
                _median(np.concatenate([index.channels[""].usual for index in part]))
                for part in parts
            ]
            for number, place in enumerate(np.argsort(medians).tolist(), 1):
                title = f"{name} voice {number}" if len(parts) > 1 else name
                self._pooled |= dict.fromkeys(parts[place], (title, medians[place]))
            if len(parts) > 1:
                self.remarks.append(
                    f"{name} seems to hold several speakers, and is taken as {len(parts)} by F0; "
                    "name them with --speakers, or in the corpus settings"
                )

    def of(self, index: Index, speaker: str) -> tuple[str, float]:
        """The name to show, and the median in Hz."""
        return (speaker, _median(index.channels[speaker].usual)) if speaker else self._pooled[index]


def _median(values: Floats) -> float:
    return float(np.median(values)) if len(values) else np.nan
