"""Predicting events for a recording, and reading its annotated ones for training."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from prosody_studio.annotation.events import NONE, UNKNOWN
from prosody_studio.annotation.speech import Speech, Syntax
from prosody_studio.annotation.tracks import Ints
from prosody_studio.phrasing.label_map import Rule, mapped_events
from prosody_studio.phrasing.model import EventModel
from prosody_studio.phrasing.proposal import Proposal
from prosody_studio.phrasing.sample import Sample
from prosody_studio.pipeline.events import Events, Phrased
from prosody_studio.pipeline.material import Material
from prosody_studio.pipeline.models import bundled_model, chosen_model
from prosody_studio.pipeline.result import Result


def events(material: Material) -> Result:
    """The tiers follow the annotator's verdicts, so `Annotated` makes them from the detail."""
    return Result(detail=material.once(phrased))


def phrased(material: Material) -> list[Phrased]:
    found = []
    for speech, syntax in material.parsed:
        model: EventModel = chosen_model("events", material.options.models) or bundled_model(
            bundled_name(speech, syntax)
        )
        predictor = model.predictors[material.options.evidence or "all"]
        proposal = Proposal.of(predictor, sample_of(material, speech, syntax))
        proposal.decode(gamma=material.options.gamma)
        keys = next(tiers.keys for tiers in material.tier_sets if tiers.prefix == speech.prefix)
        source = f"{model.source}; syntax from {syntax.source}"
        found.append(Phrased(speech, proposal, source, keys.get(speech.origin)))
    return found


def bundled_name(speech: Speech, syntax: Syntax) -> str:
    return (
        "events-fr" if speech.language == "fr" and syntax.source != "chunks" else "events-neutral"
    )


def sample_of(material: Material, speech: Speech, syntax: Syntax) -> Sample:
    if material.options.evidence == "text":
        return Sample.of(speech, syntax, None, None)
    pitch = material.pitch
    return Sample.of(speech, syntax, pitch.measured if pitch else None, material.intensity)


def annotated_samples(material: Material, rules: Sequence[Rule] = ()) -> list[Sample]:
    """The samples that people have labelled. A prediction that nobody reviewed is never one."""
    return labelled_samples(
        material, [_annotated(material, speech, rules) for speech in material.speeches]
    )


def labelled_samples(material: Material, labelled: Sequence[Ints]) -> list[Sample]:
    """Those of the speeches that have any of these labels; with none, nothing is even parsed."""
    samples = []
    if all((labels == UNKNOWN).all() for labels in labelled):
        return []
    for (speech, syntax), labels in zip(material.parsed, labelled, strict=True):
        sample = sample_of(material, speech, syntax)
        possible = sample.possible[np.arange(len(labels)), labels] | (labels == UNKNOWN)
        if (labels != UNKNOWN).any():
            samples.append(replace(sample, events=np.where(possible, labels, NONE)))
    return samples


def _annotated(material: Material, speech: Speech, rules: Sequence[Rule]) -> Ints:
    document = material.document
    if not rules:
        return Events(document, Phrased(speech)).annotated
    mapped = mapped_events(speech, document.tiers.values(), rules)
    return np.full(len(speech.syllables), UNKNOWN) if mapped is None else mapped
