"""Adapting the event model to an annotator's verdicts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from prosody_studio.analyses.events.overlay import EventCarriers, Events
from prosody_studio.analyses.events.prediction import EVENTS, bundled_variety, labelled_samples
from prosody_studio.analyses.examples import Steps, Trained, collected
from prosody_studio.analyses.models import bundled_model
from prosody_studio.phrasing.adaptation import adapt, try_adapting
from prosody_studio.phrasing.model import EventModel
from prosody_studio.phrasing.sample import Sample, together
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
