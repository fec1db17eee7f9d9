"""The analysis `labels`: each row's proposals, from its model, or else drafted from the events."""

import numpy as np

from prosody_studio.analyses.analysis import Analysis
from prosody_studio.analyses.events.prediction import predicted_events
from prosody_studio.analyses.hearing import syllable_features
from prosody_studio.analyses.labels.examples import described
from prosody_studio.analyses.labels.model import LabelModel, RowModel
from prosody_studio.analyses.models import kind_in, model_in
from prosody_studio.analyses.prominence import overlays_of, prominence_odds, without_proposals
from prosody_studio.analyses.result import Result
from prosody_studio.analyses.unit_labels import Offer, Proposed
from prosody_studio.annotation.event_labels import LABELS as EVENT_LABELS
from prosody_studio.annotation.event_labels import MINOR
from prosody_studio.annotation.schemes import PROMINENCE_ROW, LabelRow
from prosody_studio.annotation.tiers import AUTO
from prosody_studio.corpus.edits import TierKey
from prosody_studio.errors import Skipped
from prosody_studio.labelling.classifier import ANY_LABEL, choose
from prosody_studio.labelling.prominence import THRESHOLD
from prosody_studio.reading.recording import LoadedRecording

_RISING = 0.8
"""Of the feature `F.slope`."""


def _run(recording: LoadedRecording) -> Result:
    rows, models = (
        [row for row in recording.rows if row is not PROMINENCE_ROW],
        dict[str, RowModel](),
    )
    if not rows and recording.options.only == ("labels",):
        raise Skipped("there is no scheme and no model of labels; see `train labels`")
    for path in (path for path in recording.options.models if kind_in(path) == LABELS.name):
        models |= {own.row.name: own for own in model_in(path, LABELS).rows}
        recording.models_used[path] = None
    if rows and recording.parsed and models and recording.misfit:
        raise Skipped(recording.misfit)
    offers = [
        offer
        for row in rows
        for offer in _clustered(recording, row)
        or (
            _learnt(recording, row, models[row.name])
            if _serves(models, row)
            else _drafted(recording, row)
        )
    ]
    return Result(detail=offers)


def _serves(models: dict[str, RowModel], row: LabelRow) -> bool:
    return row.name in models and models[row.name].row.unit == row.unit


def _clustered(recording: LoadedRecording, row: LabelRow) -> list[Offer]:
    """Where clusters have been written to the row's machine tier, they are its proposals."""
    edited, offers = recording.edited, []
    keys = [TierKey(speech.prefix + row.tier + AUTO) for speech in recording.speeches]
    if not any(key in edited.corrections.changes for key in keys):
        return []
    for speech, key in zip(recording.speeches, keys, strict=True):
        units, tier = recording.units[name := speech.prefix + row.name], edited.tier(key)
        choices = np.zeros(len(units), np.intp)
        for entry in tier.entries:
            if (
                entry.label
                and entry.label in row.texts
                and (index := units.holder(entry)) is not None
            ):
                choices[index] = row.texts.index(entry.label)
        proposed = Proposed(choices, np.eye(len(row.texts))[choices])
        offers.append(
            Offer(name, units, proposed, "the clusters of the Explore view", is_draft=True)
        )
    return offers


def _learnt(recording: LoadedRecording, row: LabelRow, model: RowModel) -> list[Offer]:
    """The scheme may have gained or lost labels since the model was trained."""
    into = np.array([[old == new for new in row.texts] for old in model.row.texts], dtype=float)
    source = f"learnt from {model.examples:,} {row.unit}; {model.accuracy:.0%} right when held out"
    rule, offers = f"the likeliest label, if one is {ANY_LABEL:.0%} likely at all", []
    for own in described(recording, row):
        chances = model.chances(own.features, own.ends_turn) @ into + 1e-9
        chances /= chances.sum(axis=1, keepdims=True)
        offers.append(
            Offer(
                own.name,
                recording.units[own.name],
                Proposed(choose(chances), chances),
                source,
                rule,
            )
        )
    return offers


def _drafted(recording: LoadedRecording, row: LabelRow) -> list[Offer]:
    offers = []
    for index, speech in enumerate(recording.speeches):
        name, proposed = speech.prefix + row.name, None
        if any(label.draft for label in row.labels):
            choices = np.array(
                [_draft(row, *seen) for seen in _events(recording, index, row)], np.intp
            )
            proposed = Proposed(choices, np.eye(len(row.texts))[choices])
        source = (
            "the predicted breaks and prominences; label some, and a model of its own takes over"
        )
        offers.append(
            Offer(name, recording.units[name], proposed, source, is_draft=proposed is not None)
        )
    return offers


def _events(recording: LoadedRecording, index: int, row: LabelRow) -> list[tuple[str, bool, bool]]:
    """For each unit: the break after it, whether F0 rises there, and whether it holds a prominence."""
    proposal, (firsts, lasts) = (
        recording.once(predicted_events)[index].proposal,
        recording.speeches[index].groups(row.unit),
    )
    assert proposal is not None
    events = proposal.decode(gamma=recording.options.gamma).events[lasts].tolist()
    odds = np.maximum.reduceat(recording.once(prominence_odds)[index], firsts)
    rises = recording.once(syllable_features)[index]["F.slope"][lasts] > _RISING
    breaks = [EVENT_LABELS[event] if event >= MINOR else "none" for event in events]
    return list(
        zip(breaks, rises.tolist(), (1 / (1 + np.exp(-odds)) >= THRESHOLD).tolist(), strict=True)
    )


def _draft(row: LabelRow, after: str, rises: bool, is_prominent: bool) -> int:
    drafts = [(code, label.draft.split()) for code, label in enumerate(row.labels, 1)][::-1]
    fitting = [
        (code, "rising" in own)
        for code, own in drafts
        if after in own or (is_prominent and "P" in own)
    ]
    exact = (code for code, is_rising in fitting if is_rising == rises)
    return next(exact, next((code for code, is_rising in fitting if not is_rising), 0))


LABELS = Analysis(
    "labels",
    _run,
    needs=("alignment", "syllables"),
    model=LabelModel,
    overlays=overlays_of,
    when_blind=without_proposals,
)
