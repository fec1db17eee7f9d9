"""Reading a corpus as examples for an SFC model, and training one beside the model in use."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from prosody_studio.analyses.events.overlay import EventCarriers, Events
from prosody_studio.analyses.examples import collected
from prosody_studio.analyses.sfc.functions import FunctionSources, Named, scopes_of, tier_of
from prosody_studio.analyses.sfc.prediction import scopes_for, skeletons, with_nuclei
from prosody_studio.annotation.tiers import AUTO
from prosody_studio.errors import ProsodyError, counted
from prosody_studio.reading.batches import Failure
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.reading.speakers import default_speaker, named_speaker
from prosody_studio.runtime.workers import Progress
from prosody_studio.sfc.evaluation import (
    mean_scores,
    score_finished,
    score_split,
    splits,
    usual_hold_out,
)
from prosody_studio.sfc.model import SfcModel
from prosody_studio.sfc.pool import Example, Pool
from prosody_studio.sfc.study import Study
from prosody_studio.sfc.training import Recipe, training

_MOST_LABELS = 60


class Read(NamedTuple):
    """What one recording gives."""

    examples: list[Example]
    labels: dict[str, set[str]]
    """Of each tier that was asked for, if it is there."""
    as_now: list[Example]
    """The same skeletons, with the functions that the model in use gives them."""


class Comparison(NamedTuple):
    """Scores on what was held out, as `Judge.scores` gives them."""

    held_out: str
    new: dict[str, Any] | None
    in_use: dict[str, Any] | None
    notes: list[str]


def examples(recording: LoadedRecording, sources: FunctionSources) -> list[Example]:
    """Only annotated events become functions here: a prediction is never training data."""
    found = []
    for index in with_nuclei(recording):
        speech = recording.speeches[index]
        events = (
            Events(recording.document, EventCarriers.of(speech, recording)).annotated
            if sources.events
            else None
        )
        found.append(_example(recording, index, scopes_of(recording, index, sources, events)))
    return found


def _example(recording: LoadedRecording, index: int, named: Named) -> Example:
    is_named = named_speaker(recording.files.main_path, recording.options.speakers)
    place = "" if is_named else str(recording.files.main_path.parent)
    scopes = [scope for _, own in named.values() for scope in own]
    return Example(
        recording.once(skeletons)[index],
        scopes,
        default_speaker(recording.files, recording.options.speakers),
        place,
    )


def read(
    recording: LoadedRecording, sources: FunctionSources, in_use: SfcModel | None = None
) -> Read:
    found, labels = examples(recording, sources), dict[str, set[str]]()
    for speech, name in product(recording.speeches, sources.labelled):
        if tier := tier_of(recording, speech, name):
            labels.setdefault(name, set()).update(
                e.label.strip() for e in tier.entries if e.label.strip()
            )
    as_now = (
        [_example(recording, i, scopes_for(recording, i, in_use)) for i in with_nuclei(recording)]
        if in_use
        else []
    )
    return Read(found, labels, as_now)


def pooled(found: Sequence[Read], sources: FunctionSources) -> tuple[Pool, list[str]]:
    """With what the user should know of the tiers that they chose."""
    notes = []
    for name in sources.labelled:
        there = [own.labels[name] for own in found if name in own.labels]
        if not (labels := set().union(*there)):
            raise ProsodyError(
                f"no recording has a label on a tier {name!r}, to take functions from"
            )
        if len(labels) > _MOST_LABELS:
            raise ProsodyError(
                f"the tier {name!r} has {len(labels):,} different labels; "
                f"functions come from a closed set, of {_MOST_LABELS} at most"
            )
        if len(there) < len(found):
            notes.append(
                f"{len(found) - len(there)} of {len(found)} recordings have no tier {name!r}"
            )
        if name.endswith(AUTO):
            notes.append(
                f"the machine made {name!r} from this speech, so even held-out scores flatter it"
            )
    pool = Pool([example for own in found for example in own.examples])
    if len(set(pool.names)) < len(pool.names):
        notes.append(
            "some speakers were told apart by F0 alone; name them with --speakers, or in the corpus settings"
        )
    return pool, notes


def signed(
    model: SfcModel, pool: Pool, sources: FunctionSources, language: str, title: str
) -> SfcModel:
    source = f"{title} on {pool.size:,} syllables of {counted(pool.utterances, 'utterance')}"
    return replace(
        model,
        uses_events=sources.events,
        functions_from=sources.labelled,
        language=language,
        source=source,
    )


def train_on_corpus(
    jobs: Sequence[Job],
    sources: FunctionSources,
    recipe: Recipe,
    in_use: SfcModel | None,
    studied: bool,
) -> Iterator[Progress | Failure | tuple[SfcModel, Comparison]]:
    found = yield from collected(
        jobs, partial(read, sources=sources, in_use=in_use), "phones, or words with their sound"
    )
    pool, notes = pooled(found.values, sources)
    yield Progress("Training", 0, 0)
    for model in training(pool, recipe):
        yield Progress(
            f"Pass {len(model.learning_curve)}: {model.learning_curve[-1, 0]:.2f} st", 0, 0
        )
    model, hold_out = (
        signed(model, pool, sources, found.language, "Trained in this corpus"),
        usual_hold_out(pool),
    )
    new, old, scored = None, None, []
    try:
        every = splits(pool, hold_out, recipe.seed)
        for split in enumerate(every):
            yield Progress("Scoring what is held out", split[0], len(every))
            scored.append(score_split(pool, recipe, split)["test"])
        new = mean_scores(scored)
        if in_use:
            old = score_finished(
                Pool([example for own in found.values for example in own.as_now]), in_use, every
            )
            notes += [
                "the model in use was trained on these speakers, so its scores may not be held out"
            ] * bool(set(in_use.names) & set(pool.names))
        if studied:
            study, results = Study(pool, recipe, model, hold_out), list[Any]()
            for trial in study.trials:
                yield Progress("Testing each function", len(results), len(study.trials))
                results.append(study.run(trial))
            model = replace(model, findings=study.findings(results))
    except ProsodyError as error:
        notes.append(f"nothing could be held out: {error}")
    yield model, Comparison(hold_out, new, old, notes)
