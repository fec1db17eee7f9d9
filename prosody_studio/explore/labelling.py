"""Giving labels to many hits at once: a person's, or the machine's clusters."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from prosody_studio.analyses.unit_labels import Offer, UnitLabels
from prosody_studio.annotation.schemes import EVENT_ROW, Unit
from prosody_studio.annotation.tiers import AUTO, Interval, gapless_tier
from prosody_studio.corpus.edits import Edit, TierKey, combined, difference
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.corpus.tier_layout import are_points, label_spans
from prosody_studio.errors import ProsodyError
from prosody_studio.explore.hits import TIER, Hits, Placed
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording

Spans = Mapping[RecordingFiles, Sequence[Placed]]


def label_hits(spans: Spans, name: str, job: Job) -> tuple[RecordingFiles, Edit, int]:
    """`name` is a row of labels, which gets verdicts, or else a tier, which is made if need be."""
    recording, edits, count = LoadedRecording(job), [], 0
    document = recording.document.on(recording.units)
    for prefix, own in _by_speaker(recording, spans[job.recording]).items():
        if units := recording.units.get(prefix + name):
            labels = UnitLabels(document, Offer(prefix + name, units), units.row or EVENT_ROW)
            given = {index: span.label for span in own if (index := units.holder(span)) is not None}
            if unknown := set(given.values()) - set(labels.row.texts):
                raise ProsodyError(f"“{unknown.pop()}” is no label of {name}")
            edit, done = (
                labels.settle("", list(given), list(map(labels.row.texts.index, given.values()))),
                len(given),
            )
        else:
            edit, done = (
                label_spans(
                    document, prefix + name if document.source.find(name) is None else name, own
                ),
                len(own),
            )
        document, count = document.apply(edit), count + done
        edits.append(edit)
    return job.recording, combined("Label hits", edits), count


def write_clusters(spans: Spans, name: str, job: Job) -> tuple[RecordingFiles, Edit, int]:
    """As the machine's tier, in place of any earlier clusters of this name."""
    recording = LoadedRecording(job)
    own, document = _by_speaker(recording, spans.get(job.recording, ())), recording.edited
    changes, grid = [], document.source
    for prefix in {*own, *(tiers.prefix for tiers in recording.tier_sets)}:
        key, wanted = TierKey(prefix + name + AUTO), own.get(prefix, [])
        before = document.tier(key, points := are_points(wanted))
        entries = (
            tuple(dict.fromkeys(wanted))
            if points
            else gapless_tier("", grid.start, grid.end, wanted).entries
        )
        if wanted or key in document.corrections.changes:
            changes.append(
                difference(
                    key, before, replace(before, entries=entries if wanted else (), points=points)
                )
            )
    return job.recording, Edit("Write clusters", tuple(changes)), sum(map(len, own.values()))


def _by_speaker(recording: LoadedRecording, spans: Sequence[Placed]) -> dict[str, list[Interval]]:
    sets, found = recording.tier_sets, dict[str, list[Interval]]()
    for span, speaker in spans:
        whose = next((own for own in sets if own.speaker == speaker), sets[0])
        found.setdefault(whose.prefix, []).append(span)
    return found


def unit_of(hits: Hits) -> Unit:
    """What the hits are most like."""
    if np.nan_to_num(hits.columns["syllables"]).max() <= 1:
        return "syllables"
    words = hits.columns.get(TIER + "words", hits.columns["label"])
    return "words" if np.mean([len(text.split()) <= 1 for text in words]) > 0.9 else "utterances"
