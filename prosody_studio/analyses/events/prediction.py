"""Predicting events for a recording, and reading its annotated ones for training."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from prosody_studio.analyses.analysis import Analysis, Edited
from prosody_studio.analyses.events.overlay import EventCarriers, Events
from prosody_studio.analyses.hearing import event_features
from prosody_studio.analyses.models import model_for
from prosody_studio.analyses.prominence import prominence_odds
from prosody_studio.analyses.result import Result
from prosody_studio.annotation.event_labels import NONE, UNKNOWN
from prosody_studio.annotation.speech import Speech, Syntax
from prosody_studio.annotation.tracks import Ints
from prosody_studio.phrasing.label_map import Rule, mapped_events
from prosody_studio.phrasing.model import PROMINENT, EventModel
from prosody_studio.phrasing.proposal import Proposal
from prosody_studio.phrasing.sample import Sample
from prosody_studio.reading.recording import LoadedRecording


def _run(recording: LoadedRecording) -> Result:
    """The tiers depend on gamma, so the overlays make them from the detail."""
    if any(row.name == "events" for row in recording.rows):
        return Result(detail=[])  # The scheme has taken the tier over, and `labels` fills it.
    return Result(detail=recording.once(predicted_events))


def predicted_events(recording: LoadedRecording) -> list[EventCarriers]:
    found = []
    for index, (speech, syntax) in enumerate(recording.parsed):
        model: EventModel = model_for(EVENTS, recording, bundled_variety(speech, syntax))[0]
        predictor = model.predictors[recording.options.evidence or "all"]
        proposal = Proposal.of(predictor, sample_of(recording, index, predictor.borrows_prominence))
        proposal.decode(gamma=recording.options.gamma)
        keys = next(tiers.keys for tiers in recording.tier_sets if tiers.prefix == speech.prefix)
        source = f"{model.source}; syntax from {syntax.source}"
        carriers = EventCarriers.of(speech, recording)
        found.append(
            replace(carriers, proposal=proposal, source=source, cut_by=keys.get(speech.origin))
        )
    return found


def bundled_variety(speech: Speech, syntax: Syntax) -> str:
    if speech.language == "fr":
        return "fr-chunks" if syntax.source == "chunks" else "fr"
    return "en" if speech.language == "en" else "neutral"


def sample_of(recording: LoadedRecording, index: int, with_prominence: bool = False) -> Sample:
    features = recording.once(event_features)[index]
    if with_prominence:
        features = features | {PROMINENT: recording.once(prominence_odds)[index]}
    return Sample.described(recording.parsed[index][0], features)


def annotated_samples(recording: LoadedRecording, rules: Sequence[Rule] = ()) -> list[Sample]:
    """The samples that people have labelled. A prediction that nobody reviewed is never one."""
    return labelled_samples(
        recording, [_annotated(recording, speech, rules) for speech in recording.speeches]
    )


def labelled_samples(recording: LoadedRecording, labelled: Sequence[Ints]) -> list[Sample]:
    """Those of the speeches that have any of these labels; with none, nothing is even parsed."""
    samples = []
    if all((labels == UNKNOWN).all() for labels in labelled):
        return []
    for index, labels in enumerate(labelled):
        sample = sample_of(recording, index, recording.language != "fr")
        possible = sample.possible[np.arange(len(labels)), labels] | (labels == UNKNOWN)
        if (labels != UNKNOWN).any():
            samples.append(replace(sample, events=np.where(possible, labels, NONE)))
    return samples


def _annotated(recording: LoadedRecording, speech: Speech, rules: Sequence[Rule]) -> Ints:
    document = recording.document
    if not rules:
        return Events(document, EventCarriers.of(speech, recording)).annotated
    mapped = mapped_events(speech, document.grid().tiers, rules)
    return np.full(len(speech.syllables), UNKNOWN) if mapped is None else mapped


def _overlays(found: list[EventCarriers] | None, edited: Edited) -> list[Events]:
    return [Events(edited.document, own, edited.gamma, edited.rival) for own in found or ()]


EVENTS = Analysis(
    "events",
    _run,
    needs=("alignment", "syllables"),
    model=EventModel,
    overlays=_overlays,
    follows=("events",),
    when_blind=lambda result: Result(detail=[own.without_proposal for own in result.detail]),
)
