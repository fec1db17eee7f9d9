"""Where a recording's functions come from: function tiers, its text, its events, and any labels."""

from collections.abc import Sequence
from typing import NamedTuple

from prosody_studio.analyses.sfc.decomposition import SEGMENTS
from prosody_studio.annotation.speech import Speech
from prosody_studio.annotation.tiers import AUTO, TextGrid, Tier
from prosody_studio.annotation.tracks import Ints
from prosody_studio.corpus.edits import TierKey
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.sfc.derivation import DERIVED, derive, labelled, segmental
from prosody_studio.sfc.model import SfcModel
from prosody_studio.sfc.scopes import EDGE, Levels, Scope, in_levels, is_function_tier, read_scopes

_OURS = "sfc-"
_FROM = "from-"
Named = dict[str, tuple[TierKey | None, list[Scope]]]
"""By level: the user's function tier if there is one, and the scopes."""


class FunctionSources(NamedTuple):
    tiers: bool = True
    """The user's function tiers, where there are any."""
    events: bool = False
    segments: bool = True
    labelled: tuple[str, ...] = ()
    """Tiers, each label of which is a function."""


def scopes_of(
    recording: LoadedRecording,
    index: int,
    sources: FunctionSources,
    events: Ints | None,
    model: SfcModel | None = None,
) -> Named:
    """The user's function tiers replace all derived ones; a corrected level replaces itself.

    A label over a whole utterance is its modality, unless the `model` has yet to learn it.
    """
    speech: Speech = recording.speeches[index]
    ours = speech.prefix + _OURS
    own: Named = {
        key.name + "'" * key.occurrence: (key, read_scopes(tier, speech))
        for key, tier in recording.document.tiers.items()
        if sources.tiers and tier.points and not key.name.endswith(AUTO)
        if key.name.startswith(ours) or is_function_tier(tier)
        if key.name.startswith(speech.prefix) or len(recording.speeches) == 1
    }
    levels = _from_labels(recording, index, sources.labelled)
    if all(name.startswith(ours) for name in own):
        tunes = {
            (s.start, s.end)
            for level in levels.values()
            for s in level
            if not model or model.knows(s.function)
        }
        derived = derive(*recording.parsed[index], events)
        derived["modality"] = [s for s in derived["modality"] if (s.start, s.end) not in tunes]
        levels |= derived | ({SEGMENTS: segmental(speech)} if sources.segments else {})
    named: Named = {ours + name: (None, scopes) for name, scopes in levels.items() if scopes}
    return named | own


def tier_of(recording: LoadedRecording, speech: Speech, name: str) -> Tier | None:
    """The speaker's own tier of this name, or else the common one, with the annotator's verdicts."""
    grid = recording.once(_corrected)
    return grid.find(speech.prefix + name) or grid.find(name)


def _corrected(recording: LoadedRecording) -> TextGrid:
    return recording.grid


def _from_labels(recording: LoadedRecording, index: int, names: Sequence[str]) -> Levels:
    levels: Levels = {}
    for place, name in enumerate(names):
        if tier := tier_of(recording, recording.speeches[index], name):
            texts = ((entry, " ".join(entry.label.split())) for entry in tier.entries)
            entries = (
                entry._replace(label=_function(text, name, place)) for entry, text in texts if text
            )
            levels |= in_levels(
                _FROM + name.removesuffix(AUTO), labelled(*recording.parsed[index], entries)
            )
    return levels


def _function(label: str, tier: str, place: int) -> str:
    """The label itself, unless it could be taken for another function."""
    is_plain = not place and label not in DERIVED and f":{label}" != EDGE and label[0] != ":"
    return label if is_plain else f"{tier}:{label}"


def is_labelled(level: str) -> bool:
    return _OURS + _FROM in level
