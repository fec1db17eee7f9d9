"""Decomposing a recording with an SFC model, and reading it as an example to train one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from prosody_studio.analyses.analysis import Analysis
from prosody_studio.analyses.events.overlay import EventCarriers, Events
from prosody_studio.analyses.events.prediction import predicted_events
from prosody_studio.analyses.examples import Steps, Trained, collected
from prosody_studio.analyses.models import model_for
from prosody_studio.analyses.result import Result
from prosody_studio.analyses.sfc.decomposition import SEGMENTS, Decomposition, Level
from prosody_studio.annotation.event_labels import UNKNOWN
from prosody_studio.annotation.speech import Speech
from prosody_studio.annotation.tiers import AUTO
from prosody_studio.annotation.tracks import Floats, Ints, Track
from prosody_studio.corpus.edits import TierKey
from prosody_studio.errors import Skipped
from prosody_studio.learning.fit import known_mean
from prosody_studio.learning.voices import matching_voice
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.runtime.workers import Progress
from prosody_studio.sfc import training
from prosody_studio.sfc.derivation import derive, segmental
from prosody_studio.sfc.model import SfcModel, gradience, summed
from prosody_studio.sfc.scopes import Scope, is_function_tier, read_scopes, scope_tier
from prosody_studio.sfc.skeleton import Skeleton
from prosody_studio.sfc.training import Example

_OURS = "sfc-"


class FunctionSources(NamedTuple):
    """Where functions come from."""

    tiers: bool = True
    """The user's function tiers, where there are any."""
    events: bool = False
    segments: bool = True


def skeletons(recording: LoadedRecording) -> list[Skeleton]:
    pairs = ((speech, recording.pitch_of(speech)) for speech in recording.speeches)
    return [Skeleton.measure(speech, pitch.frames if pitch else Track()) for speech, pitch in pairs]


def _run(recording: LoadedRecording) -> Result:
    wanted = _with_nuclei(recording)
    model, is_bundled = model_for(SFC, recording)
    grid, found, tiers = recording.document.source, [], []
    for index in wanted:
        skeleton = recording.once(skeletons)[index]
        events = _best_events(recording, index) if model.uses_events else None
        scopes = _scopes(recording, index, FunctionSources(), events)
        found.append(decomposition := _decompose(skeleton, scopes, model, is_bundled))
        decomposition.predicted()  # Here in the worker, so that the window need not.
        tiers += [
            scope_tier(level.name, level.scopes, skeleton.speech, grid.start, grid.end)
            for level in decomposition.levels
            if level.own is None and not level.name.endswith(SEGMENTS)
        ]
    tagged = {s.function for d in found for level in d.levels if level.own for s in level.scopes}
    unknown = ", ".join(sorted(name for name in tagged if not model.knows(name)))
    remarks = (
        [f"the SFC model has not learnt {unknown}; train one on this corpus"] if unknown else []
    )
    return Result(tiers, remarks=remarks, detail=found)


def examples(recording: LoadedRecording, sources: FunctionSources) -> list[Example]:
    """Only annotated events become functions here: a prediction is never training data."""
    found = []
    for index in _with_nuclei(recording):
        speech = recording.speeches[index]
        events = (
            Events(recording.document, EventCarriers.of(speech, recording)).annotated
            if sources.events
            else None
        )
        scopes = [
            scope for _, own in _scopes(recording, index, sources, events).values() for scope in own
        ]
        found.append(
            Example(recording.once(skeletons)[index], scopes, str(recording.files.main_path.parent))
        )
    return found


def _with_nuclei(recording: LoadedRecording) -> list[int]:
    if recording.misfit:
        raise Skipped(recording.misfit)
    wanted = [index for index, speech in enumerate(recording.speeches) if speech.phones]
    if not wanted:
        raise Skipped("there is no tier of phones, and no sound in which to find the vowels")
    return wanted


def _best_events(recording: LoadedRecording, index: int) -> Ints:
    events = Events(
        recording.document, recording.once(predicted_events)[index], recording.options.gamma
    )
    assert events.decoding is not None
    return np.where(events.annotated == UNKNOWN, events.decoding.events, events.annotated)


def _scopes(
    recording: LoadedRecording, index: int, sources: FunctionSources, events: Ints | None
) -> dict[str, tuple[TierKey | None, list[Scope]]]:
    """By level. The user's own tiers replace all derived ones; a corrected level replaces itself."""
    speech: Speech = recording.speeches[index]
    ours = speech.prefix + _OURS
    levels: dict[str, tuple[TierKey | None, list[Scope]]] = {
        key.name + "'" * key.occurrence: (key, read_scopes(tier, speech))
        for key, tier in recording.document.tiers.items()
        if sources.tiers and tier.points and not key.name.endswith(AUTO)
        if key.name.startswith(ours) or is_function_tier(tier)
        if key.name.startswith(speech.prefix) or len(recording.speeches) == 1
    }
    if any(not name.startswith(ours) for name in levels):
        return levels
    derived = derive(*recording.parsed[index], events) | (
        {SEGMENTS: segmental(speech)} if sources.segments else {}
    )
    return {ours + name: (None, scopes) for name, scopes in derived.items()} | levels


def _decompose(
    skeleton: Skeleton,
    named: dict[str, tuple[TierKey | None, list[Scope]]],
    model: SfcModel,
    is_bundled: bool,
) -> Decomposition:
    scopes = [scope for _, own in named.values() for scope in own]
    contours, values = model.contours(scopes), model.rhythm.values(skeleton)
    predicted = summed(scopes, contours, len(values))
    means, foreign = np.empty_like(values), is_bundled
    for rows in skeleton.speech.speakers:
        left: Floats = (values - predicted)[rows]
        usual = model.speakers.mean(axis=0)
        own = np.array([known_mean(left[:, :3], usual[0])] * 3 + [known_mean(left[:, 3], usual[3])])
        voice = None if is_bundled else matching_voice(model.speakers[:, 0], own[0])
        means[rows] = own if voice is None else model.speakers[voice]
        foreign |= voice is None
    weighted = iter(gradience(scopes, contours, values - means - predicted))
    plain = iter(contours)
    levels = [
        Level(name, key, own, [next(plain) for _ in own], [next(weighted) for _ in own])
        for name, (key, own) in named.items()
    ]
    return Decomposition(skeleton, model, levels, means, values - means, foreign)


SFC = Analysis(
    "sfc",
    _run,
    needs=("alignment", "syllables"),
    model=SfcModel,
    reads=lambda found: ("events",) * any(own.model.uses_events for own in found),
)


def train_on_corpus(
    jobs: Sequence[Job], sources: FunctionSources, recipe: training.Recipe
) -> Steps:
    found = yield from collected(
        jobs, partial(examples, sources=sources), "phones, or words with their sound"
    )
    pool = training.Pool([example for own in found.values for example in own])
    yield Progress("Training", 0, 0)
    for model in training.training(pool, recipe):
        yield Progress(
            f"Pass {len(model.learning_curve)}: {model.learning_curve[-1, 0]:.2f} st", 0, 0
        )
    source = f"Trained on {pool.size:,} syllables of this corpus"
    yield Trained(
        replace(model, uses_events=sources.events, language=found.language, source=source)
    )
