"""Training on the open corpus, as tasks that the window has a worker run."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

from prosody_studio.errors import ProsodyError
from prosody_studio.intonation import training as intonation_training
from prosody_studio.phrasing.adaptation import Trial, adapt, try_adapting
from prosody_studio.phrasing.model import EventModel
from prosody_studio.phrasing.sample import Sample, together
from prosody_studio.pipeline import event_analysis, intonation_analysis, sfc_analysis
from prosody_studio.pipeline.collection import Collection, collect_one
from prosody_studio.pipeline.events import Events, Phrased
from prosody_studio.pipeline.job import Job
from prosody_studio.pipeline.material import Material
from prosody_studio.pipeline.models import Model, bundled_model
from prosody_studio.pipeline.survey import Failure, over_corpus
from prosody_studio.pipeline.workers import Progress
from prosody_studio.sfc import training as sfc_training

Value = TypeVar("Value")


class Trained(NamedTuple):
    model: Model
    trial: Trial | None = None


Steps = Iterator[Progress | Failure | Trained]


def train_sfc(
    jobs: Sequence[Job], sources: sfc_analysis.Sources, recipe: sfc_training.Recipe
) -> Steps:
    found = yield from _collected(
        jobs, partial(sfc_analysis.examples, sources=sources), "a tier of phones"
    )
    pool = sfc_training.Pool([example for own in found.values for example in own])
    yield Progress("Training", 0, 0)
    for model in sfc_training.training(pool, recipe):
        yield Progress(
            f"Pass {len(model.learning_curve)}: {model.learning_curve[-1, 0]:.2f} st", 0, 0
        )
    source = f"Trained on {pool.size:,} syllables of this corpus"
    yield Trained(
        replace(model, uses_events=sources.events, language=found.language, source=source)
    )


def train_intonation(jobs: Sequence[Job]) -> Steps:
    found = yield from _collected(jobs, intonation_analysis.examples, "words and F0")
    yield Progress("Training", 0, 0)
    model = intonation_training.train(
        intonation_training.cast([e for own in found.values for e in own])
    )
    source = f"Trained on {len(found.values)} recordings of this corpus"
    yield Trained(replace(model, language=found.language, source=source))


def learn_from_corrections(jobs: Sequence[Job]) -> Steps:
    """Always from the bundled model, so that nothing it is scored on has been seen before."""
    found = yield from _collected(jobs, _reviewed, "reviewed events")
    names = [name for own in found.values for name, _ in own]
    start: EventModel = bundled_model(max(names, key=names.count))
    recordings = [[sample for _, sample in own] for own in found.values]
    yield Progress("Scoring on held-out corrections", 0, 0)
    trial = try_adapting(start.predictors[jobs[0].options.evidence or "all"], recordings)
    yield Progress("Training", 0, 0)
    whole = together([sample for samples in recordings for sample in samples])
    predictors = {kind: adapt(predictor, whole) for kind, predictor in start.predictors.items()}
    source = f"{start.source}; then on {whole.known.sum():,} reviewed syllables of this corpus"
    yield Trained(replace(start, predictors=predictors, source=source), trial)


def _reviewed(material: Material) -> list[tuple[str, Sample]]:
    """Each sample with the name of its bundled model, if the annotator has a verdict in it.

    The source's own labels come along. Verdicts are sought where the model disagrees with those,
    and alone they would teach it that it is always wrong.
    """
    events = [Events(material.document, Phrased(speech)) for speech in material.speeches]
    samples = event_analysis.labelled_samples(
        material, [own.annotated if own.confirmed.any() else own.verdicts for own in events]
    )
    return [(event_analysis.bundled_name(*material.parsed[0]), sample) for sample in samples]


def _collected(
    jobs: Sequence[Job], read: Callable[[Material], Value], needed: str
) -> Generator[Progress | Failure, None, Collection[Value]]:
    collection: Collection[Value] = Collection()
    for step in over_corpus("Reading", jobs, partial(collect_one, read)):
        if isinstance(step, Progress | Failure):
            yield step
        else:
            collection.add(step)
    if not collection.values:
        raise ProsodyError(f"There is nothing to train on: no recording has {needed}.")
    return collection
