"""Adapting the models of events and of prominence to an annotator's verdicts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from prosody_studio.analyses.events.overlay import EventCarriers, Events
from prosody_studio.analyses.events.prediction import EVENTS, bundled_variety, labelled_samples
from prosody_studio.analyses.examples import Steps, Trained, collected
from prosody_studio.analyses.hearing import syllable_features
from prosody_studio.analyses.models import bundled_model
from prosody_studio.analyses.prominence import PROMINENCE, variety_of
from prosody_studio.analyses.unit_labels import Offer, UnitLabels
from prosody_studio.annotation.event_labels import UNKNOWN
from prosody_studio.annotation.schemes import PROMINENCE_ROW
from prosody_studio.annotation.tracks import Ints
from prosody_studio.errors import ProsodyError
from prosody_studio.labelling.prominence import ProminenceModel
from prosody_studio.learning.columns import Features, rows_of, stacked
from prosody_studio.learning.scoring import confusions
from prosody_studio.phrasing.adaptation import Trial, adapt, try_adapting
from prosody_studio.phrasing.model import EventModel
from prosody_studio.phrasing.sample import Sample, together
from prosody_studio.phrasing.training import LEAST_SYLLABLES
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.runtime.workers import Progress


def learn_from_corrections(jobs: Sequence[Job]) -> Steps:
    """Always from the bundled model, so that nothing it is scored on has been seen before."""
    found = yield from collected(jobs, _reviewed, "reviewed events")
    names = [name for own in found.values for name, _ in own]
    start: EventModel = bundled_model(EVENTS, max(names, key=names.count))
    recordings = [[sample for _, sample in own] for own in found.values]
    yield Progress("Scoring on held-out corrections", 0, 0)
    trial = try_adapting(start.predictors[jobs[0].options.evidence or "all"], recordings)
    yield Progress("Training", 0, 0)
    whole = together([sample for samples in recordings for sample in samples])
    predictors = {kind: adapt(predictor, whole) for kind, predictor in start.predictors.items()}
    source = f"{start.source}; then on {whole.known.sum():,} reviewed syllables of this corpus"
    yield Trained(replace(start, predictors=predictors, source=source), trial)


def _reviewed(recording: LoadedRecording) -> list[tuple[str, Sample]]:
    """Each sample with the name of its bundled model, if the annotator has a verdict in it.

    The source's own labels come along. Verdicts are sought where the model disagrees with those,
    and alone they would teach it that it is always wrong.
    """
    events = [
        Events(recording.document, EventCarriers.of(speech, recording))
        for speech in recording.speeches
    ]
    samples = labelled_samples(
        recording, [own.annotated if own.confirmed.any() else own.verdicts for own in events]
    )
    return [(bundled_variety(*recording.parsed[0]), sample) for sample in samples]


def learn_prominence(jobs: Sequence[Job]) -> Steps:
    found = yield from collected(jobs, _prominences, "reviewed prominences")
    start: ProminenceModel = bundled_model(PROMINENCE, variety_of(found.language))
    parts = [part for own in found.values for part in own]
    features, truth = (
        stacked([part[0] for part in parts]),
        np.concatenate([part[1] for part in parts]),
    )
    if len(truth) < LEAST_SYLLABLES:
        raise ProsodyError(
            f"Only {len(truth)} syllables are reviewed; at least {LEAST_SYLLABLES} are needed."
        )
    folds, chances = np.arange(len(truth)) * 3 // len(truth), np.zeros(len(truth))
    for rows in (folds == fold for fold in range(3)):
        chances[rows] = start.adapted(rows_of(features, ~rows), truth[~rows]).chances(
            rows_of(features, rows)
        )
    before, after = (
        confusions(truth, (own >= start.threshold) * 1, 2)
        for own in (start.chances(features), chances)
    )
    source = f"{start.source}; then on {len(truth):,} reviewed syllables of this corpus"
    yield Trained(replace(start.adapted(features, truth), source=source), Trial(before, after))


def _prominences(recording: LoadedRecording) -> list[tuple[Features, Ints]]:
    found = []
    for index, speech in enumerate(recording.speeches):
        units = recording.units[name := speech.prefix + PROMINENCE_ROW.name]
        labels = UnitLabels(recording.document, Offer(name, units), PROMINENCE_ROW)
        if (
            units.row is PROMINENCE_ROW
            and speech.origin != "words"
            and labels.judged.confirmed.any()
        ):
            rows = labels.given != UNKNOWN
            found.append(
                (rows_of(recording.once(syllable_features)[index], rows), labels.given[rows])
            )
    return found
