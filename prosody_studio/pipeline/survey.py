"""Tasks over a whole corpus, which the window has a worker run: surveying, searching, accepting."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from prosody_studio.corpus.corpus import merged_document
from prosody_studio.corpus.edits import Corrections, Edit, combined
from prosody_studio.corpus.recordings import Recording
from prosody_studio.errors import explain
from prosody_studio.formats.praat import readable
from prosody_studio.pipeline import cache
from prosody_studio.pipeline.findings import Finding, sfc_fits, to_review
from prosody_studio.pipeline.job import Job
from prosody_studio.pipeline.material import Material
from prosody_studio.pipeline.outputs import named
from prosody_studio.pipeline.stepwise import analyse
from prosody_studio.pipeline.workers import Progress

Value = TypeVar("Value")
SURVEYED = ("momel", "events", "sfc")


class Failure(NamedTuple):
    recording: Recording
    reason: str


class Summary(NamedTuple):
    recording: Recording
    to_review: list[Finding]
    sfc_fits: list[Finding]


def over_corpus(
    title: str, jobs: Sequence[Job], each: Callable[[Job], Value]
) -> Iterator[Progress | Failure | Value]:
    for done, job in enumerate(jobs):
        yield Progress(title, done, len(jobs))
        try:
            yield each(job)
        except Exception as error:
            yield Failure(job.recording, named(job.recording, explain(error)))


def survey(work: Sequence[tuple[Job, Corrections | None]]) -> Iterator[Summary | Failure]:
    """Each job comes with the corrections of the annotator who is overlaid, if one is."""
    rivals = {job.recording: rival for job, rival in work}
    steps = over_corpus(
        "", [job for job, _ in work], lambda job: _summarise(job, rivals[job.recording])
    )
    yield from (step for step in steps if not isinstance(step, Progress))


def _summarise(job: Job, rival: Corrections | None) -> Summary:
    def compute() -> cache.Arrays:
        material = Material(job)
        annotated = analyse(material)
        if rival is not None:
            annotated = replace(annotated, rival=merged_document(material.source.grid, rival))
        lists = (to_review(annotated, job.recording), sfc_fits(annotated, job.recording))
        return {"json": json.dumps([[finding[:-1] for finding in found] for found in lists])}

    lists = json.loads(str(cache.cached("survey", (job.fingerprint(), rival), compute)["json"]))
    return Summary(
        job.recording, *([Finding._make([*row, job.recording]) for row in rows] for rows in lists)
    )


def search(query: str, whole: bool, job: Job) -> list[Finding]:
    """Labels of any tier, and notes. Case counts only if the query has a capital, as FM and Fm do."""

    def plain(text: str) -> str:
        text = unicodedata.normalize("NFC", readable(text)).replace("’", "'").strip()
        return text if query != query.lower() else text.casefold()

    wanted, document, found = plain(query), Material(job).document, []
    for key, tier in document.tiers.items():
        labels = {entry.label for entry in tier.entries}
        hits = {
            label
            for label in labels
            if (plain(label) == wanted if whole else wanted in plain(label))
        }
        lane = f"tier {key.occurrence} {key.name}"
        found += [
            Finding(
                0,
                start,
                end,
                "match",
                lane,
                f"{' '.join(readable(label).split())[:80]}  ({key.name})",
                job.recording,
            )
            for start, end, label in (tier.entries if hits else ())
            if label in hits
        ]
    if wanted in plain(note := document.corrections.settings.get("note", "")):
        start = document.source.start
        found.append(
            Finding(
                0, start, start, "match", "", f"note: {' '.join(note.split())[:80]}", job.recording
            )
        )
    return sorted(found, key=lambda finding: finding.start)


def acceptance(least_confidence: float, job: Job) -> tuple[Recording, Edit, int]:
    """The edit that accepts the predictions of at least this confidence, and how many they are."""
    edits, count = [], 0
    for events in analyse(Material(job)).events:
        if events.decoding is not None:
            sure = events.open_to_proposals & (events.decoding.confidence >= least_confidence)
            edits.append(events.accept_units(indices := np.flatnonzero(sure[events.rows])))
            count += len(indices)
    return job.recording, combined("Accept confident predictions", edits), count
